/* The stages, in order, and the keys that they use. stages.h says what each does.
 *
 * For more precision, a further round bootstraps the error of the result so far, magnified to the
 * bound, and takes it off [BCCKK22]. We divide by the magnification in EvalMod's last scales, where
 * that paper spends modulus on it. */
#include "bootstrap/stages.h"
#include "context/prediction.h"
#include "scheme/levels.h"

#include <math.h>

static trace_spec raised_trace(const bootstrap_design *d) {
    return (trace_spec){d->dft_slots * d->early_terms, d->dft_slots * d->trace_terms,
                        d->trace_radix};
}

static trace_spec all_copies(const bootstrap_design *d) {
    return (trace_spec){d->slots, d->slots * d->copies, 2};
}

static ckks_status add_keys(ckks_key_plan *plan, const bootstrap_design *d) {
    const ckks_context *context = plan->context;
    if (d->folded)
        CKKS_TRY(key_plan_add(plan, (key_spec){KEY_CONJUGATION, 0, context->base_limbs}));
    CKKS_TRY(dft_add_keys(plan, &d->to_coeffs));
    CKKS_TRY(mod_raise_add_keys(plan, d));
    CKKS_TRY(trace_add_keys(plan, raised_trace(d), context->all_limbs));
    CKKS_TRY(dft_add_keys(plan, &d->to_slots));
    if (chain_rounds(&context->chain) > 1)
        CKKS_TRY(trace_add_keys(plan, all_copies(d), d->output_limbs));
    return eval_mod_add_keys(plan, d);
}

ckks_status ckks_key_plan_add_bootstrap_only(ckks_key_plan *plan,
                                             const ckks_bootstrapper *bootstrapper) {
    REQUIRE_POINTERS(plan && bootstrapper);
    CKKS_TRY(check_same_params(plan->context, bootstrapper->context, "the bootstrapper"));
    return add_keys(plan, &bootstrapper->design);
}

ckks_status ckks_key_plan_add_bootstrap(ckks_key_plan *plan,
                                        const ckks_bootstrapper *bootstrapper) {
    CKKS_TRY(ckks_key_plan_add_bootstrap_only(plan, bootstrapper));
    return add_keys(plan, &bootstrapper->twin);
}

/* A stage on the wrong level would divide by the wrong primes, and give garbage with no sign. */
static ckks_status end_stage(const ckks_evaluator *evaluator, ckks_stage stage,
                             const ckks_ciphertext *c, int32_t limbs) {
    if (c->meta.limbs != limbs)
        return ckks_fail(CKKS_OUT_OF_LEVELS,
                         "the stage %s ended at level %d, and was laid out to end at %d",
                         ckks_stage_name(stage), ckks_ciphertext_level(c),
                         limbs - evaluator->context->base_limbs);
    observe(evaluator, stage, c);
    return ckks_ok();
}

/* c = factor·c, at this scale. The two must come to a whole multiple of the old scale. */
static ckks_status multiply_whole(ckks_evaluator *evaluator, ckks_ciphertext *c, double factor,
                                  double scale) {
    sum multiple = {.limbs = c->meta.limbs, .scale = scale};
    sum_add_multiple(&multiple, factor, c);
    return sum_evaluate(evaluator, c, &multiple);
}

/* Multiplies by the integer that, after rescales down to `limbs`, comes nearest to this scale. */
static ckks_status take_down(ckks_evaluator *evaluator, ckks_ciphertext *c, int32_t limbs,
                             double scale) {
    for (int32_t k = limbs + 1; k <= c->meta.limbs; k++) scale *= last_prime(evaluator->context, k);
    CKKS_TRY(
        multiply_whole(evaluator, c, 1, fmax(1, round(scale / c->meta.scale)) * c->meta.scale));
    while (c->meta.limbs > limbs) CKKS_TRY(rescale(evaluator, c, c));
    return ckks_ok();
}

/* From level 0 to `gain` times the same values, at this scale. */
static ckks_status run_stages(ckks_evaluator *evaluator, ckks_ciphertext *c, double gain,
                              double scale, const ckks_bootstrapper *b) {
    const bootstrap_design *d = &b->design;
    const ckks_context *context = b->context;
    /* A small bound makes the scale at q₀ larger than q₀, so such values count in its units. */
    const double unit = fmin(d->bound, 1);
    c->meta.scale *= unit;
    if (d->classic) {
        CKKS_TRY(take_down(evaluator, c, 1, last_prime(context, 1) / d->ratio / d->bound * unit));
    } else {
        CKKS_TRY(slots_to_coeffs(evaluator, c, b));
        CKKS_TRY(end_stage(evaluator, CKKS_STAGE_SLOTS_TO_COEFFS, c, 1));
    }
    const double amplitude = last_prime(context, 1) / c->meta.scale * unit * d->slope * gain;
    CKKS_TRY(mod_raise(evaluator, c, b));
    CKKS_TRY(end_stage(evaluator, CKKS_STAGE_MOD_RAISE, c, b->context->all_limbs));
    CKKS_TRY(trace(evaluator, c, raised_trace(d)));
    c->meta.slots = d->dft_slots;
    CKKS_TRY(end_stage(evaluator, CKKS_STAGE_TRACE, c, b->context->all_limbs));
    CKKS_TRY(coeffs_to_slots(evaluator, c, b));
    CKKS_TRY(end_stage(evaluator, CKKS_STAGE_COEFFS_TO_SLOTS, c, d->evalmod_limbs));
    const double last_gain =
        d->classic ? d->to_coeffs.output_scale / d->to_coeffs.request.input_scale : 1;
    CKKS_TRY(eval_mod(evaluator, c, amplitude, scale / last_gain, b));
    CKKS_TRY(end_stage(evaluator, CKKS_STAGE_EVAL_MOD, c, context->top_limbs));
    if (!d->classic) return ckks_ok();
    CKKS_TRY(slots_to_coeffs(evaluator, c, b));
    c->meta.scale = scale;
    return end_stage(evaluator, CKKS_STAGE_SLOTS_TO_COEFFS, c, d->output_limbs);
}

/* The next round can take off only the errors that it sees: not those by which the copies of a slot
 * differ, and for real values not the imaginary ones. So earlier rounds average those away. */
static ckks_status run_round(ckks_evaluator *evaluator, ckks_ciphertext *c, uint32_t round,
                             const ckks_bootstrapper *b) {
    const bootstrap_design *d = &b->design;
    const bool last = round + 1 == chain_rounds(&b->context->chain);
    const bool conjugates = d->real && (d->classic || !last);
    const double scale = b->context->scales[d->output_limbs];
    const double copies = last ? 1 : (double)d->copies;
    CKKS_TRY(
        run_stages(evaluator, c, (conjugates ? 0.5 : 1) / d->amplifiers[round], scale / copies, b));
    if (!last) CKKS_TRY(trace(evaluator, c, all_copies(d)));
    c->meta.slots = d->slots;
    return conjugates ? add_conjugate(evaluator, c) : ckks_ok();
}

/* Adds to `result` what it lacks of `in`. */
static ckks_status correct(ckks_evaluator *evaluator, ckks_ciphertext *result,
                           const ckks_ciphertext *in, uint32_t round, const ckks_bootstrapper *b) {
    SCRATCH_SCOPE(evaluator);
    ckks_ciphertext *error = temporary(evaluator), lower = *result; /* a view of its residues */
    lower.meta.limbs = b->design.lowering_limbs;
    CKKS_TRY(ckks_copy(evaluator, error, &lower));
    CKKS_TRY(take_down(evaluator, error, in->meta.limbs, in->meta.scale));
    /* The noise model counts by how much that misses the scale. */
    if (lower.meta.limbs > in->meta.limbs) error->meta.scale = in->meta.scale;
    CKKS_TRY(ckks_subtract(evaluator, error, in, error));
    if (b->design.real) CKKS_TRY(add_conjugate(evaluator, error));
    const double factor = b->design.amplifiers[round] / (b->design.real ? 2 : 1);
    CKKS_TRY(multiply_whole(evaluator, error, factor, error->meta.scale));
    CKKS_TRY(run_round(evaluator, error, round, b));
    return ckks_add(evaluator, result, result, error);
}

static ckks_status check_input(const ckks_ciphertext *in, const ckks_bootstrapper *b) {
    const bootstrap_design *d = &b->design;
    CKKS_TRY(check_same_params(in->context, b->context, "the bootstrapper"));
    CKKS_TRY(check_relinearized(in));
    if (in->meta.slots > d->slots)
        return ckks_fail(CKKS_INVALID_ARGUMENT, "a bootstrapper for %zu slots cannot take %zu",
                         d->slots, in->meta.slots);
    if (in->meta.bound > d->bound)
        return ckks_fail(CKKS_OVERFLOW, "values up to %g are past the bootstrapper's bound of %g",
                         in->meta.bound, d->bound);
    return ckks_ok();
}

ckks_status ckks_bootstrap(ckks_evaluator *evaluator, ckks_ciphertext *out,
                           const ckks_ciphertext *in, const ckks_bootstrapper *bootstrapper) {
    REQUIRE_POINTERS(bootstrapper);
    CKKS_TRY(check_unary(evaluator, out, in));
    CKKS_TRY(check_input(in, bootstrapper));
    SCRATCH_SCOPE(evaluator);
    const ckks_bootstrapper *b = bootstrapper;
    const ckks_context *context = b->context;
    /* A scale within 9% of the standard one only moves R that much, which EvalMod is told. */
    const ckks_ciphertext *aligned = in;
    if (fabs(log2(in->meta.scale / context->chain.scale)) > 0.125)
        CKKS_TRY(align_operand(evaluator, &aligned, context->base_limbs, context->chain.scale));
    ckks_ciphertext lowest = *aligned; /* a view of its residues */
    lowest.meta.limbs = context->base_limbs;
    lowest.meta.bound = 0; /* SlotsToCoeffs makes the slots up to n times as large */

    ckks_ciphertext *c = temporary(evaluator);
    CKKS_TRY(ckks_copy(evaluator, c, &lowest));
    CKKS_TRY(run_round(evaluator, c, 0, b));
    for (uint32_t round = 1; round < chain_rounds(&context->chain); round++)
        CKKS_TRY(correct(evaluator, c, &lowest, round, b));
    inherit_prediction(&c->meta, &aligned->meta, b->design.noise * b->design.bound,
                       b->design.bias * b->design.bound);
    return ckks_copy(evaluator, out, c);
}
