/* With n < N/2 slots, the values sit in every (N/2n)-th coefficient, but the raise leaves integers
 * in all. The mean of all rotations by multiples of n cancels the others: the partial sum of
 * [CHKKS18b]. That paper doubles the terms with each key switch. We hoist, and may quadruple. */
#include "bootstrap/stages.h"
#include "ring/poly.h"
#include "scheme/rotate.h"

enum { MAX_RADIX = 4 };

static size_t terms_at(trace_spec spec, size_t stride) {
    return spec.period / stride < spec.radix ? spec.period / stride : spec.radix;
}

ckks_status trace_add_keys(ckks_key_plan *plan, trace_spec spec, int32_t limbs) {
    for (size_t stride = spec.stride; stride < spec.period; stride *= spec.radix)
        for (size_t k = 1; k < terms_at(spec, stride); k++)
            CKKS_TRY(key_plan_add_rotation(plan, (int64_t)(k * stride), spec.period, limbs));
    return ckks_ok();
}

static ckks_status find_keys(const ckks_evaluator *evaluator, const switching_key **keys,
                             const metadata *meta, size_t stride, size_t count, key_shape shape) {
    for (size_t k = 0; k < count; k++) {
        CKKS_TRY(
            find_own_level_rotation_key(evaluator, &keys[k], meta, (int64_t)((k + 1) * stride)));
        if (keys[k]->shape.digit_size != shape.digit_size ||
            keys[k]->shape.specials != shape.specials)
            return missing_key(evaluator->context, keys[k]->spec);
    }
    return ckks_ok();
}

/* Adds the rotations by so many keys to (lazy[0]/P, c₁). The other two of `lazy` are scratch. */
static ckks_status add_rotations(ckks_evaluator *evaluator, poly lazy[3], poly c1,
                                 const switching_key *const *keys, size_t count) {
    SCRATCH_SCOPE(evaluator);
    switch_input input = {.carried = {lazy[0]}};
    CKKS_TRY(decompose(evaluator, &input, c1, keys[0]->shape, c1.end));
    key_product(evaluator, lazy + 1, &input, keys, count, (poly[2]){lazy[0]});
    lazy[0] = lazy[1], lazy[1] = input.carried[0];
    return poly_divide_round(&evaluator->work, &c1, &lazy[2], &c1, 1);
}

/* Only c₁ is decomposed, so c₀ stays modulo P·Q until the end, as in a transform [BMTH21]. */
static ckks_status hoisted_trace(ckks_evaluator *evaluator, ckks_ciphertext *c, trace_spec spec) {
    SCRATCH_SCOPE(evaluator);
    const switching_key *keys[MAX_RADIX - 1] = {0};
    CKKS_TRY(find_own_level_rotation_key(evaluator, keys, &c->meta, (int64_t)spec.stride));
    const key_shape shape = keys[0]->shape;
    const poly c0 = part(c, 0);
    poly lazy[3];
    CKKS_TRY(poly_scratch(&evaluator->work, lazy, 3, -shape.specials, c->meta.limbs));
    poly_times_specials(evaluator->work.ring, lazy[0], c0);
    for (size_t stride = spec.stride; stride < spec.period; stride *= spec.radix) {
        const size_t count = terms_at(spec, stride) - 1;
        CKKS_TRY(find_keys(evaluator, keys, &c->meta, stride, count, shape));
        CKKS_TRY(add_rotations(evaluator, lazy, part(c, 1), keys, count));
    }
    return poly_divide_round(&evaluator->work, &c0, &lazy[0], NULL, 1);
}

static ckks_status doubling_trace(ckks_evaluator *evaluator, ckks_ciphertext *c, trace_spec spec) {
    for (size_t stride = spec.stride; stride < spec.period; stride *= 2) {
        const switching_key *key = NULL;
        CKKS_TRY(find_rotation_key(evaluator, &key, &c->meta, (int64_t)stride));
        CKKS_TRY(apply_key(evaluator, c, c, key, true));
    }
    return ckks_ok();
}

ckks_status trace(ckks_evaluator *evaluator, ckks_ciphertext *c, trace_spec spec) {
    const size_t terms = spec.period / spec.stride;
    c->meta.slots = spec.period;
    CKKS_TRY(terms_at(spec, spec.stride) > 2 ? hoisted_trace(evaluator, c, spec)
                                             : doubling_trace(evaluator, c, spec));
    c->meta.scale *= (double)terms;
    return ckks_ok();
}

ckks_status add_conjugate(ckks_evaluator *evaluator, ckks_ciphertext *c) {
    SCRATCH_SCOPE(evaluator);
    ckks_ciphertext *conjugate = temporary(evaluator);
    CKKS_TRY(ckks_conjugate(evaluator, conjugate, c));
    return ckks_add(evaluator, c, c, conjugate);
}
