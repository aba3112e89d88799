/* Bootstrapping, for values z in n slots:
 *
 *     slots_to_coeffs   the values become the coefficients, modulo the first prime q₀ alone
 *     mod_raise         read modulo all primes, the coefficients are t = I + z/R, in units of q₀,
 *                       with unknown small integers I
 *     trace             only the 2n coefficients that held values are kept
 *     coeffs_to_slots   the t move into slots
 *     eval_mod          R·sin(2πt)/2π ≈ z removes the integers
 *
 * SlotsToCoeffs comes first, not last. There it runs on two to four primes, and EvalMod's error
 * lands in the slots as it is, where a transform after it would multiply it by √N. */
#ifndef CKKS_BOOTSTRAP_STAGES_H
#define CKKS_BOOTSTRAP_STAGES_H

#include "circuits/transform.h"

#include <ckks/bootstrap.h>

/* The encoder's FFT, or its inverse, as a product of sparse matrices. Each spends a prime. */
typedef struct dft {
    ckks_transform *factors[CKKS_MAX_LOG_N];
    size_t count;
} dft;

struct ckks_bootstrapper {
    const ckks_context *context;
    size_t slots;
    double bound;
    bool real;
    int32_t evalmod_limbs; /* where EvalMod starts */
    dft to_coeffs, to_slots;
    double sine[256];   /* Chebyshev coefficients */
    double slope;       /* a little above 1: offsets the sine's curve over the whole range */
    double worst_error; /* relative to the bound */
};

typedef struct dft_spec {
    bool inverse; /* unnormalised: n times the true inverse */
    size_t slots;
    int32_t limbs, levels;
    double gain; /* the output's scale over the input's */
} dft_spec;

/* Release it even if this fails. */
CKKS_MUST_USE ckks_status dft_create(ckks_evaluator *evaluator, dft *d, dft_spec spec);
void dft_release(dft *d);
CKKS_MUST_USE ckks_status dft_apply(ckks_evaluator *evaluator, ckks_ciphertext *out,
                                    const ckks_ciphertext *in, const dft *d);
CKKS_MUST_USE ckks_status dft_add_keys(ckks_key_plan *plan, const dft *d);
/* The root mean square error that rounding the matrices adds, relative to the result. */
double dft_relative_error(const dft *d);

CKKS_MUST_USE ckks_status slots_to_coeffs_prepare(ckks_evaluator *evaluator, ckks_bootstrapper *b,
                                                  double ratio);
CKKS_MUST_USE ckks_status slots_to_coeffs(ckks_evaluator *evaluator, ckks_ciphertext *out,
                                          const ckks_ciphertext *in, const ckks_bootstrapper *b);

/* These two work in place. */
CKKS_MUST_USE ckks_status mod_raise(ckks_evaluator *evaluator, ckks_ciphertext *c, size_t slots);
CKKS_MUST_USE ckks_status mod_raise_add_keys(ckks_key_plan *plan, size_t slots);
CKKS_MUST_USE ckks_status trace(ckks_evaluator *evaluator, ckks_ciphertext *c, size_t slots);
CKKS_MUST_USE ckks_status trace_add_keys(ckks_key_plan *plan, size_t slots);
/* How many of the trace's terms mod_raise adds up already. */
size_t terms_traced_early(const ckks_context *context, size_t slots);

CKKS_MUST_USE ckks_status coeffs_to_slots_prepare(ckks_evaluator *evaluator, ckks_bootstrapper *b);
CKKS_MUST_USE ckks_status coeffs_to_slots(ckks_evaluator *evaluator, ckks_ciphertext *c,
                                          const ckks_bootstrapper *b);

CKKS_MUST_USE ckks_status eval_mod_prepare(ckks_bootstrapper *b);
/* The worst error in t that the polynomial itself leaves. */
double eval_mod_fit_error(const ckks_bootstrapper *b);
/* From t to R·sin(2πt)/2π, for the real and the imaginary parts, at the top level. */
CKKS_MUST_USE ckks_status eval_mod(ckks_evaluator *evaluator, ckks_ciphertext *c, double ratio,
                                   const ckks_bootstrapper *b);
CKKS_MUST_USE ckks_status eval_mod_add_keys(ckks_key_plan *plan, const ckks_bootstrapper *b);

#endif
