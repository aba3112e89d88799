/* Arithmetic on ciphertexts, slot by slot.
 *
 * Each level has a standard scale. The everyday calls keep to it, and bring an operand from a
 * higher level down to the other's level and scale, so they need no bookkeeping from you.
 *
 * Calls that end in _lazy leave out relinearisation and the rescale, so that a sum of many products
 * pays for them once. Other scales come only from these calls, ckks_encode_scaled and
 * ckks_drop_level. They are tracked exactly, and a sum that cannot align them is refused. */
#ifndef CKKS_EVALUATE_H
#define CKKS_EVALUATE_H

#include <ckks/encryption.h>

CKKS_BEGIN_API

CKKS_MUST_USE ckks_status ckks_copy(ckks_evaluator *evaluator, ckks_ciphertext *out,
                                    const ckks_ciphertext *in);

/* These spend no level. */
CKKS_MUST_USE ckks_status ckks_add(ckks_evaluator *evaluator, ckks_ciphertext *out,
                                   const ckks_ciphertext *a, const ckks_ciphertext *b);
CKKS_MUST_USE ckks_status ckks_subtract(ckks_evaluator *evaluator, ckks_ciphertext *out,
                                        const ckks_ciphertext *a, const ckks_ciphertext *b);
CKKS_MUST_USE ckks_status ckks_add_plain(ckks_evaluator *evaluator, ckks_ciphertext *out,
                                         const ckks_ciphertext *a, const ckks_plaintext *b);
CKKS_MUST_USE ckks_status ckks_subtract_plain(ckks_evaluator *evaluator, ckks_ciphertext *out,
                                              const ckks_ciphertext *a, const ckks_plaintext *b);
CKKS_MUST_USE ckks_status ckks_add_constant(ckks_evaluator *evaluator, ckks_ciphertext *out,
                                            const ckks_ciphertext *in, double constant);
CKKS_MUST_USE ckks_status ckks_multiply_integer(ckks_evaluator *evaluator, ckks_ciphertext *out,
                                                const ckks_ciphertext *in, int32_t factor);
CKKS_MUST_USE ckks_status ckks_multiply_i(ckks_evaluator *evaluator, ckks_ciphertext *out,
                                          const ckks_ciphertext *in);

/* These spend one level: they multiply, relinearise where needed, and rescale. */
CKKS_MUST_USE ckks_status ckks_multiply(ckks_evaluator *evaluator, ckks_ciphertext *out,
                                        const ckks_ciphertext *a, const ckks_ciphertext *b);
CKKS_MUST_USE ckks_status ckks_multiply_plain(ckks_evaluator *evaluator, ckks_ciphertext *out,
                                              const ckks_ciphertext *a, const ckks_plaintext *b);
CKKS_MUST_USE ckks_status ckks_multiply_constant(ckks_evaluator *evaluator, ckks_ciphertext *out,
                                                 const ckks_ciphertext *in, double factor);

/* out[j] = in[j + step], modulo the slot count: a positive step moves left. */
CKKS_MUST_USE ckks_status ckks_rotate(ckks_evaluator *evaluator, ckks_ciphertext *out,
                                      const ckks_ciphertext *in, int32_t step);
/* Several rotations of one ciphertext, which share its decomposition. The outputs must differ. */
CKKS_MUST_USE ckks_status ckks_rotate_hoisted(ckks_evaluator *evaluator,
                                              ckks_ciphertext *const *outs,
                                              const ckks_ciphertext *in, const int32_t *steps,
                                              size_t count);
CKKS_MUST_USE ckks_status ckks_conjugate(ckks_evaluator *evaluator, ckks_ciphertext *out,
                                         const ckks_ciphertext *in);

/* The result has the product of the scales, and three parts if both factors are ciphertexts. */
CKKS_MUST_USE ckks_status ckks_multiply_lazy(ckks_evaluator *evaluator, ckks_ciphertext *out,
                                             const ckks_ciphertext *a, const ckks_ciphertext *b);
CKKS_MUST_USE ckks_status ckks_multiply_plain_lazy(ckks_evaluator *evaluator, ckks_ciphertext *out,
                                                   const ckks_ciphertext *a,
                                                   const ckks_plaintext *b);
/* out = addend + Σ a[k]·b[k], in one pass, at the lowest level among them. It aligns nothing: all
 * terms must have one scale. `addend` may be NULL. */
CKKS_MUST_USE ckks_status ckks_dot_lazy(ckks_evaluator *evaluator, ckks_ciphertext *out,
                                        const ckks_ciphertext *const *a,
                                        const ckks_ciphertext *const *b, size_t count,
                                        const ckks_ciphertext *addend);

/* Three parts to two. */
CKKS_MUST_USE ckks_status ckks_relinearize(ckks_evaluator *evaluator, ckks_ciphertext *out,
                                           const ckks_ciphertext *in);
/* Divides the ciphertext and its scale by the level's prime. */
CKKS_MUST_USE ckks_status ckks_rescale(ckks_evaluator *evaluator, ckks_ciphertext *out,
                                       const ckks_ciphertext *in);
/* Both, for the price of the first. */
CKKS_MUST_USE ckks_status ckks_relinearize_rescale(ckks_evaluator *evaluator, ckks_ciphertext *out,
                                                   const ckks_ciphertext *in);
/* The same values at a level that is no higher, and at `scale`; 0 is the standard one. */
CKKS_MUST_USE ckks_status ckks_align(ckks_evaluator *evaluator, ckks_ciphertext *out,
                                     const ckks_ciphertext *in, int32_t level, double scale);
/* Forgets primes and keeps the scale: free, where ckks_align costs a rescale. */
CKKS_MUST_USE ckks_status ckks_drop_level(ckks_evaluator *evaluator, ckks_ciphertext *out,
                                          const ckks_ciphertext *in, int32_t level);

CKKS_END_API

#endif
