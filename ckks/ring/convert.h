/* Base conversion: from the residues of x modulo D = d₁···dₖ to its residues modulo other primes.
 *
 * With yᵢ = x·(D/dᵢ)⁻¹ mod dᵢ, the CRT gives x = Σ yᵢ·(D/dᵢ) - v·D, where v = round(Σ yᵢ/dᵢ) picks
 * the x between -D/2 and D/2. Modulo a new prime this is a weighted sum of k + 1 rows. */
#ifndef CKKS_RING_CONVERT_H
#define CKKS_RING_CONVERT_H

#include "ring/ring.h"

/* Splits `in` into digits of digit_size primes each, and extends digit j to the primes of out[j].
 * For the primes that digit j already has, read `in`: those limbs of out[j] serve as scratch. */
CKKS_MUST_USE ckks_status poly_mod_up(workspace *work, const poly *out, poly in,
                                      int32_t digit_size);

/* For each of up to three parts: out = round(in / D) + addend, where D is the product of the primes
 * that `in` has and `out` lacks. So it is the rescale, the mod-down of key switching, and both at
 * once. `addends` may be NULL. An output may be its input or its addend. An input with special
 * primes is a key switch's scratch, and loses the limbs that are divided out. */
CKKS_MUST_USE ckks_status poly_divide_round(workspace *work, const poly *out, const poly *in,
                                            const poly *addends, size_t parts);

/* Their steps, for a caller that does more with each limb while it is in cache. */

/* poly_mod_up, but for its last NTTs. */
CKKS_MUST_USE ckks_status poly_extend_digits(workspace *work, const poly *out, poly in,
                                             int32_t digit_size);
/* The centred remainders modulo D, in coefficient form. It reads only the limbs that `out` lacks.
 */
CKKS_MUST_USE ckks_status poly_remainders(workspace *work, const poly *out, const poly *in,
                                          size_t parts);
/* 1/D modulo prime i. */
uint64_t divisor_inverse(const ring *r, poly in, int32_t kept, int32_t i);
/* out = (in - remainder) / D + addend, which may be NULL. */
void divide_exactly(const prime *p, uint64_t *out, const uint64_t *in, const uint64_t *remainder,
                    const uint64_t *addend, uint64_t inverse, size_t count);

#endif
