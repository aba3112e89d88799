/* Bootstrapping: the same values at the top level again, with no secret key. It needs a context
 * whose parameters set bootstrap_slots. */
#ifndef CKKS_BOOTSTRAP_H
#define CKKS_BOOTSTRAP_H

#include <ckks/encryption.h>

CKKS_BEGIN_API

typedef struct ckks_bootstrapper ckks_bootstrapper; /* the encoded transforms; immutable */

typedef struct ckks_bootstrap_options {
    size_t slots; /* default, and at most, the context's bootstrap_slots */
    double bound; /* on the magnitude of the values; default 1 */
    bool real;    /* drops the imaginary parts, which halves the work of EvalMod */
    uint64_t reserved[8];
} ckks_bootstrap_options;

/* `options` may be NULL. */
CKKS_MUST_USE ckks_status ckks_bootstrapper_create(ckks_evaluator *evaluator,
                                                   ckks_bootstrapper **bootstrapper,
                                                   const ckks_bootstrap_options *options);
void ckks_bootstrapper_destroy(ckks_bootstrapper *bootstrapper);
/* The worst slot's error stays below bound·2^-precision, for any values within the bound. */
double ckks_bootstrapper_precision(const ckks_bootstrapper *bootstrapper);
/* log2 of an upper bound on the chance that one bootstrap leaves EvalMod's range. */
double ckks_bootstrapper_log_failure(const ckks_bootstrapper *bootstrapper);
CKKS_MUST_USE ckks_status ckks_key_plan_add_bootstrap(ckks_key_plan *plan,
                                                      const ckks_bootstrapper *bootstrapper);

/* `in` may be at any level. The result has the top level's standard scale. */
CKKS_MUST_USE ckks_status ckks_bootstrap(ckks_evaluator *evaluator, ckks_ciphertext *out,
                                         const ckks_ciphertext *in,
                                         const ckks_bootstrapper *bootstrapper);

CKKS_END_API

#endif
