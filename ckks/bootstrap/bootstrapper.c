/* Setting a bootstrap up: its design, and its matrices. */
#include "base/memory.h"
#include "base/rounding.h"
#include "bootstrap/stages.h"
#include "parameters/bootstrap_design.h"
#include "parameters/check.h"
#include "parameters/security.h"

#include <math.h>
#include <stdlib.h>

static ckks_status checked_design(bootstrap_design *d, const ckks_chain *chain,
                                  const ckks_bootstrap_options *options) {
    CKKS_TRY(design_bootstrap(d, chain, options));
    const double log_failure = design_log_failure(d, chain);
    if (chain->insecure || log_failure <= -DEFAULT_FAILURE_BITS) return ckks_ok();
    return ckks_fail(CKKS_INSECURE,
                     "bootstraps would fail with a chance of 2^%.0f, above 2^-%d: use a larger "
                     "message ratio, or a wider interval for EvalMod",
                     ceil(log_failure), DEFAULT_FAILURE_BITS);
}

ckks_status ckks_chain_estimate_bootstrap(ckks_bootstrap_estimate *estimate,
                                          const ckks_chain *chain,
                                          const ckks_bootstrap_options *options) {
    REQUIRE_POINTERS(estimate && chain);
    NEAREST_ROUNDING_SCOPE;
    CKKS_TRY(chain_check(chain));
    bootstrap_design d;
    CKKS_TRY(checked_design(&d, chain, options));
    const bootstrap_cost cost = cost_of_bootstrap(&d, chain);
    *estimate = (ckks_bootstrap_estimate){.precision_bits = -log2(d.worst_error),
                                          .log_failure = design_log_failure(&d, chain),
                                          .message_ratio = d.ratio,
                                          .cost = cost.time,
                                          .key_bytes = (uint64_t)cost.key_bytes,
                                          .level = d.output_limbs - (int32_t)chain->base_count};
    return ckks_ok();
}

static ckks_status too_imprecise(const bootstrap_design *d) {
    const double offset = eval_mod_offset(&d->profile);
    if (d->ratio * offset > ldexp(1, -LEAST_BOOTSTRAP_BITS))
        return ckks_fail(
            CKKS_PRECISION_TOO_LOW,
            "EvalMod's polynomials are off by %.2g at an integer, so a bootstrap would "
            "keep under %d bits: check their coefficients, degrees and doublings",
            offset, LEAST_BOOTSTRAP_BITS);
    return ckks_fail(
        CKKS_PRECISION_TOO_LOW,
        "a bootstrap of values up to %g would keep under %d bits: use a bound nearer to "
        "1, a larger scale, or a chain that is selected with these bootstrap_options",
        d->bound, LEAST_BOOTSTRAP_BITS);
}

static ckks_status prepare(ckks_evaluator *evaluator, ckks_bootstrapper *b,
                           const ckks_bootstrap_options *options) {
    NEAREST_ROUNDING_SCOPE;
    const ckks_chain *chain = &b->context->chain;
    CKKS_TRY(checked_design(&b->design, chain, options));
    const bool experiment =
        chain->insecure && options && (options->eval_mod || options->message_ratio != 0);
    if (!(ckks_bootstrapper_precision(b) >= LEAST_BOOTSTRAP_BITS) &&
        !(experiment && isfinite(b->design.worst_error)))
        return too_imprecise(&b->design);
    ckks_bootstrap_options twin = options ? *options : (ckks_bootstrap_options){0};
    twin.real = !twin.real;
    CKKS_TRY(design_bootstrap(&b->twin, chain, &twin));
    CKKS_TRY(dft_create(evaluator, &b->to_slots, &b->design.to_slots));
    return dft_create(evaluator, &b->to_coeffs, &b->design.to_coeffs);
}

ckks_status ckks_bootstrapper_create(ckks_evaluator *evaluator, ckks_bootstrapper **bootstrapper,
                                     const ckks_bootstrap_options *options) {
    REQUIRE_POINTERS(evaluator && bootstrapper);
    ckks_bootstrapper *made = calloc(1, sizeof *made);
    if (!made) return out_of_memory("a bootstrapper");
    made->context = evaluator->context;
    const ckks_status status = prepare(evaluator, made, options);
    if (status.code)
        ckks_bootstrapper_destroy(made);
    else
        *bootstrapper = made;
    return status;
}

void ckks_bootstrapper_destroy(ckks_bootstrapper *bootstrapper) {
    if (!bootstrapper) return;
    dft_release(&bootstrapper->to_coeffs);
    dft_release(&bootstrapper->to_slots);
    free(bootstrapper);
}

double ckks_bootstrapper_precision(const ckks_bootstrapper *bootstrapper) {
    return -log2(bootstrapper->design.worst_error);
}

double ckks_bootstrapper_log_failure(const ckks_bootstrapper *bootstrapper) {
    return design_log_failure(&bootstrapper->design, &bootstrapper->context->chain);
}
