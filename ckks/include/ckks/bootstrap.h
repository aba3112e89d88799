/* Bootstrapping: the same values at the top level again, with no secret key. It needs a context
 * whose parameters set bootstrap_slots. */
#ifndef CKKS_BOOTSTRAP_H
#define CKKS_BOOTSTRAP_H

#include <ckks/circuits.h>

CKKS_BEGIN_API

typedef struct ckks_bootstrapper ckks_bootstrapper; /* the encoded transforms; immutable */

typedef struct ckks_bootstrap_options {
    size_t slots; /* default, and at most, the context's bootstrap_slots */
    double bound; /* on the magnitude of the values; default 1 */
    bool real;    /* drops the imaginary parts, which is faster and more precise */

    /* R, the first prime over the bound at its scale: 4 to 2^40. A value z comes back as about
     * R·sin(2πz/R)/2π, in units of the bound, with noise in proportion to R. The default gives
     * the least error. Below 32 the chance of failure rises. */
    double message_ratio;
    /* Your own EvalMod: a polynomial in t of degree 1 to 255, in the Chebyshev basis on its
     * interval, which is then the range. After `eval_mod_doublings` steps of y <- 2y² - 1 it must
     * be near 2π(t - round t) wherever t is near an integer. It must spend as many levels as the
     * chain's EvalMod: pass these options as ckks_params.bootstrap_options, and it will. */
    const ckks_polynomial *eval_mod;
    uint32_t eval_mod_doublings;
    /* SlotsToCoeffs comes last, as in most papers. It then spends your top levels, one for each of
     * its matrices, and it multiplies EvalMod's noise by the root of the slot count. */
    bool classic_order;
    uint64_t reserved[5];
} ckks_bootstrap_options;

/* What a bootstrap will give and take. */
typedef struct ckks_bootstrap_estimate {
    double precision_bits; /* as ckks_bootstrapper_precision */
    double log_failure;    /* as ckks_bootstrapper_log_failure */
    double message_ratio;
    double cost;        /* its time, roughly, in the units of ckks_chain_key_switch_cost */
    uint64_t key_bytes; /* its keys in a file, roughly */
    int32_t level;      /* of its result */
    uint64_t reserved[8];
} ckks_bootstrap_estimate;

/* It needs no context and no keys, so a planner can try many chains. `options` may be NULL. It
 * fails as ckks_bootstrapper_create does, except that it reports any precision, however low. */
CKKS_MUST_USE ckks_status ckks_chain_estimate_bootstrap(ckks_bootstrap_estimate *estimate,
                                                        const ckks_chain *chain,
                                                        const ckks_bootstrap_options *options);

/* Encodes the matrices. It needs no keys, and keeps no pointer into `options`, which may be NULL.
 * It fails with CKKS_INVALID_ARGUMENT if the options do not fit the chain, with CKKS_OUT_OF_LEVELS
 * if the classic order lacks its levels, with CKKS_PRECISION_TOO_LOW if under 8 bits would be kept
 * (an insecure chain with a ratio or an EvalMod of your own may keep any), and with CKKS_INSECURE
 * if a secure chain would fail more often than 2^-64. */
CKKS_MUST_USE ckks_status ckks_bootstrapper_create(ckks_evaluator *evaluator,
                                                   ckks_bootstrapper **bootstrapper,
                                                   const ckks_bootstrap_options *options);
void ckks_bootstrapper_destroy(ckks_bootstrapper *bootstrapper); /* accepts NULL */
/* The worst slot's error stays below bound·2^-precision, for any values within the bound. The
 * model of the noise puts the chance of more at 2^-16 for each bootstrap. */
double ckks_bootstrapper_precision(const ckks_bootstrapper *bootstrapper);
/* log2 of an upper bound on the chance that one bootstrap leaves EvalMod's range. */
double ckks_bootstrapper_log_failure(const ckks_bootstrapper *bootstrapper);
/* Adds keys that serve these options with `real` either way. It fails with CKKS_PARAMS_MISMATCH if
 * the two have different chains. */
CKKS_MUST_USE ckks_status ckks_key_plan_add_bootstrap(ckks_key_plan *plan,
                                                      const ckks_bootstrapper *bootstrapper);
/* Adds just the keys that this bootstrapper uses, which take less memory. It fails likewise. */
CKKS_MUST_USE ckks_status ckks_key_plan_add_bootstrap_only(ckks_key_plan *plan,
                                                           const ckks_bootstrapper *bootstrapper);

/* `in` may be at any level, relinearised, with at most the bootstrapper's slots. The result is at
 * the top level, or lower in the classic order, and has that level's standard scale. It fails with
 * CKKS_MISSING_KEY, and with CKKS_OVERFLOW if `in` declares a bound past the bootstrapper's. With
 * no declared bound, larger values bend along the sine. `out` is unchanged on failure. */
CKKS_MUST_USE ckks_status ckks_bootstrap(ckks_evaluator *evaluator, ckks_ciphertext *out,
                                         const ckks_ciphertext *in,
                                         const ckks_bootstrapper *bootstrapper);

CKKS_END_API

#endif
