/* Bootstrapping [CHKKS18b], for values z in n slots:
 *
 *     slots_to_coeffs   the values become the coefficients, modulo the first prime q₀ alone
 *     mod_raise         read modulo all primes, the coefficients are t = I + z/R, in units of q₀,
 *                       with unknown small integers I
 *     trace             only the coefficients that held values are kept
 *     coeffs_to_slots   the t move into slots
 *     eval_mod          R·sin(2πt)/2π ≈ z removes the integers
 *
 * We depart from that paper in the order: SlotsToCoeffs comes first, as in the slim bootstrap of
 * [CH18]. There it runs on two to four primes, and EvalMod's error lands in the slots as it is,
 * where a transform after it multiplies it by √n. parameters/bootstrap_design.h places the stages.
 *
 * n complex values take 2n coefficients. Real ones are folded: the first half and i times the
 * second pass both transforms as n/2 complex values, and CoeffsToSlots lays them side by side
 * again. */
#ifndef CKKS_BOOTSTRAP_STAGES_H
#define CKKS_BOOTSTRAP_STAGES_H

#include "circuits/transform.h"
#include "parameters/bootstrap_design.h"

/* The encoder's FFT, or its inverse, as a product of sparse matrices. */
typedef struct dft {
    ckks_transform *factors[MAX_DFT_FACTORS];
    size_t count;
} dft;

struct ckks_bootstrapper {
    const ckks_context *context;
    bootstrap_design design;
    bootstrap_design twin; /* the same with `real` the other way, for its keys */
    dft to_coeffs, to_slots;
};

/* Release it even if this fails. */
CKKS_MUST_USE ckks_status dft_create(ckks_evaluator *evaluator, dft *d, const dft_layout *layout);
void dft_release(dft *d);
CKKS_MUST_USE ckks_status dft_add_keys(ckks_key_plan *plan, const dft_layout *layout);

/* The stages work in place. */

CKKS_MUST_USE ckks_status slots_to_coeffs(ckks_evaluator *evaluator, ckks_ciphertext *c,
                                          const ckks_bootstrapper *b);
CKKS_MUST_USE ckks_status coeffs_to_slots(ckks_evaluator *evaluator, ckks_ciphertext *c,
                                          const ckks_bootstrapper *b);

CKKS_MUST_USE ckks_status mod_raise(ckks_evaluator *evaluator, ckks_ciphertext *c,
                                    const ckks_bootstrapper *b);
CKKS_MUST_USE ckks_status mod_raise_add_keys(ckks_key_plan *plan, const bootstrap_design *d);
/* Its second half, if it applies the matrix t. c₀ is modulo q₀, and c₁ is decomposed in `input`. */
CKKS_MUST_USE ckks_status raise_with_matrix(ckks_evaluator *evaluator, ckks_ciphertext *out,
                                            const metadata *meta, poly c0,
                                            const switch_input *input, const ckks_transform *t);

/* The mean of all rotations by multiples of `stride`, for a vector that repeats after `period`
 * slots. One decomposition serves `radix` terms. Its sum is free to divide: the scale grows. */
typedef struct trace_spec {
    size_t stride, period, radix;
} trace_spec;

CKKS_MUST_USE ckks_status trace(ckks_evaluator *evaluator, ckks_ciphertext *c, trace_spec spec);
CKKS_MUST_USE ckks_status trace_add_keys(ckks_key_plan *plan, trace_spec spec, int32_t limbs);
/* Twice the real parts. */
CKKS_MUST_USE ckks_status add_conjugate(ckks_evaluator *evaluator, ckks_ciphertext *c);

/* From t to amplitude·sin(2πt)/2π, for the real and the imaginary parts, at the top level and at
 * this scale. */
CKKS_MUST_USE ckks_status eval_mod(ckks_evaluator *evaluator, ckks_ciphertext *c, double amplitude,
                                   double scale, const ckks_bootstrapper *b);
CKKS_MUST_USE ckks_status eval_mod_add_keys(ckks_key_plan *plan, const bootstrap_design *d);

#endif
