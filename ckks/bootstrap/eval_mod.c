/* The steps of parameters/eval_mod_steps.c, under encryption. They need real inputs.
 *
 * Below N/2 slots, the real and the imaginary parts lie side by side in 2n slots, and share one
 * evaluation [CCS19]. There SlotsToCoeffs joins them again. Here nothing follows, and a factor of i
 * on the second half would cost a level, so it rides along instead: the last step before r
 * doublings is multiplied by a mask μ with μ^(2^r) = (1, i), and a doubling of μ·y is
 * 2(μ·y)² - μ². */
#include "base/memory.h"
#include "bootstrap/stages.h"
#include "circuits/polynomial.h"
#include "scheme/levels.h"
#include "scheme/multiply.h"

#include <math.h>

static trace_spec both_halves(const bootstrap_design *d) {
    return (trace_spec){.stride = d->slots, .period = 2 * d->slots, .radix = 2};
}

ckks_status eval_mod_add_keys(ckks_key_plan *plan, const bootstrap_design *d) {
    const int32_t top = plan->context->top_limbs;
    CKKS_TRY(key_plan_add(plan, (key_spec){KEY_CONJUGATION, 0, d->evalmod_limbs}));
    if (d->packed) CKKS_TRY(trace_add_keys(plan, both_halves(d), top + 1));
    if (d->evalmod_limbs - top == 1) return ckks_ok(); /* a line, with no product */
    for (int32_t limbs = d->evalmod_limbs; limbs > top; limbs--)
        if (eval_mod_key_limbs(d, &plan->context->chain, limbs) == limbs)
            CKKS_TRY(key_plan_add(plan, (key_spec){KEY_RELINEARIZATION, 0, limbs}));
    return ckks_ok();
}

/* 1 in the first n slots, and in the next n what `squarings` squarings take to i. */
static ckks_status make_mask(ckks_evaluator *evaluator, slot_values *mask, size_t n,
                             size_t squarings) {
    double *real = arena_take(&evaluator->work.scratch, 4 * n * sizeof *real);
    if (!real) return out_of_memory("a bootstrap");
    double *imaginary = real + 2 * n, cosine = 0, sine = 1;
    for (size_t k = 0; k < squarings; k++) { /* halves the angle */
        cosine = sqrt((1 + cosine) / 2);
        sine /= 2 * cosine;
    }
    for (size_t j = 0; j < n; j++)
        real[j] = 1, imaginary[j] = 0, real[n + j] = cosine, imaginary[n + j] = sine;
    *mask = (slot_values){real, imaginary, 2 * n};
    return ckks_ok();
}

/* c = 2c² - mask, or 2c² - 1 with no mask. It computes half of that, and halves the scale. */
static ckks_status double_angle(ckks_evaluator *evaluator, ckks_ciphertext *c,
                                const slot_values *mask, bool lazy) {
    SCRATCH_SCOPE(evaluator);
    const ckks_ciphertext *factor = c;
    sum terms = {.limbs = c->meta.limbs,
                 .scale = c->meta.scale * c->meta.scale,
                 .a = &factor,
                 .b = &factor,
                 .product_count = 1,
                 .constant = mask ? 0 : -0.5};
    if (mask) {
        ckks_ciphertext *plain = temporary(evaluator);
        const metadata meta = {
            .parts = 1, .limbs = terms.limbs, .slots = mask->count, .scale = c->meta.scale};
        CKKS_TRY(ciphertext_reshape(plain, &meta));
        CKKS_TRY(encode_poly(evaluator, part(plain, 0), *mask, meta.scale));
        sum_add_multiple(&terms, -0.5, plain);
    }
    CKKS_TRY(lazy ? sum_evaluate(evaluator, c, &terms) : sum_and_rescale(evaluator, c, &terms));
    c->meta.scale /= 2;
    return ckks_ok();
}

static ckks_status take_step(ckks_evaluator *evaluator, ckks_ciphertext *c,
                             const bootstrap_design *d, size_t k, double scale) {
    SCRATCH_SCOPE(evaluator);
    const eval_mod_step *step = &d->steps.list[k];
    const bool masked = d->packed && k >= d->masked_step;
    slot_values mask = {0};
    if (masked) CKKS_TRY(make_mask(evaluator, &mask, d->slots, d->steps.count - 1 - k));
    const bool lazy = !d->real_parts_only && k + 1 == d->steps.count;
    if (is_doubling(step)) return double_angle(evaluator, c, masked ? &mask : NULL, lazy);
    const ckks_polynomial p = {.basis = CKKS_CHEBYSHEV_BASIS,
                               .coefficients = step->coefficients,
                               .count = step->degree + 1,
                               .scale = scale};
    ckks_ciphertext *result = temporary(evaluator);
    const series_options how = {.mask = masked ? &mask : NULL, .lazy = lazy, .halves_scales = true};
    CKKS_TRY(evaluate_series(evaluator, result, c, &p, how));
    return ckks_copy(evaluator, c, result);
}

/* From 2t, real. Constant factors are free: they only change the scale. A result that has
 * another part to join is left lazy, so that their sum is rounded once. */
static ckks_status remove_integers(ckks_evaluator *evaluator, ckks_ciphertext *c, double amplitude,
                                   double scale, const ckks_bootstrapper *b) {
    const eval_mod_steps *steps = &b->design.steps;
    c->meta.scale *= 2 * steps->range;
    CKKS_TRY(ckks_add_constant(evaluator, c, c, -steps->centre / steps->range));
    double scales[MAX_EVAL_MOD_STEPS];
    eval_mod_scales(scales, steps, &b->context->chain, scale * amplitude / (2 * M_PI));
    for (size_t k = 0; k < steps->count; k++)
        CKKS_TRY(take_step(evaluator, c, &b->design, k, scales[k]));
    c->meta.scale =
        b->design.real_parts_only ? scale : scale * last_prime(b->context, c->meta.limbs);
    return ckks_ok();
}

ckks_status eval_mod(ckks_evaluator *evaluator, ckks_ciphertext *c, double amplitude, double scale,
                     const ckks_bootstrapper *b) {
    SCRATCH_SCOPE(evaluator);
    const bootstrap_design *d = &b->design;
    const bool twice = !d->real_parts_only && !d->packed;
    ckks_ciphertext *conjugate = temporary(evaluator), *imaginary = temporary(evaluator);
    CKKS_TRY(ckks_conjugate(evaluator, conjugate, c));
    if (twice) CKKS_TRY(ckks_subtract(evaluator, imaginary, conjugate, c));
    CKKS_TRY(ckks_add(evaluator, c, c, conjugate));
    CKKS_TRY(remove_integers(evaluator, c, amplitude, scale, b));
    if (d->real_parts_only) return ckks_ok();

    if (twice) {
        CKKS_TRY(ckks_multiply_i(evaluator, imaginary, imaginary)); /* i·(conj(z) - z) = 2·Im z */
        CKKS_TRY(remove_integers(evaluator, imaginary, amplitude, scale, b));
        CKKS_TRY(ckks_multiply_i(evaluator, imaginary, imaginary));
        CKKS_TRY(ckks_add(evaluator, c, c, imaginary));
        CKKS_TRY(ckks_relinearize_rescale(evaluator, c, c));
    } else {
        CKKS_TRY(ckks_relinearize(evaluator, c, c));
        CKKS_TRY(trace(evaluator, c, both_halves(d)));
        CKKS_TRY(rescale(evaluator, c, c));
    }
    c->meta.slots = d->slots, c->meta.scale = scale; /* the halves' sum, and not their mean */
    return ckks_ok();
}
