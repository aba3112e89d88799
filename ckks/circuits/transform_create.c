/* Choosing a transform's steps, and encoding its diagonals. */
#include "arith/real.h"
#include "base/memory.h"
#include "circuits/transform.h"
#include "parameters/dft_layout.h"
#include "parameters/noise.h"
#include "scheme/encode.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The distinct values of index & mask, ascending. `seen` has room for all slots; `out` may
 * be NULL. */
static size_t list_steps(uint32_t *out, bool *seen, const matrix *m, uint32_t mask,
                         bool with_zero) {
    memset(seen, 0, m->slots * sizeof *seen);
    seen[0] = with_zero;
    for (size_t k = 0; k < m->count; k++)
        seen[reduce_step(m->diagonals[k].index, m->slots) & mask] = true;
    size_t count = 0;
    for (uint32_t step = 0; step < m->slots; step++) {
        if (seen[step] && out) out[count] = step;
        count += seen[step];
    }
    return count;
}

/* The low bits of an index are its baby step. Tries each place to cut. */
static ckks_status try_cuts(ckks_transform *t, const matrix *m, uint32_t *baby_mask, bool *seen) {
    if (list_steps(NULL, seen, m, UINT32_MAX, false) != m->count)
        return ckks_fail(CKKS_INVALID_ARGUMENT, "two diagonals have the same index");
    double best = INFINITY;
    for (uint32_t mask = 0; mask < m->slots; mask = 2 * mask + 1) {
        const size_t babies = list_steps(NULL, seen, m, mask, false);
        const double cost =
            (double)babies + t->giant_cost * (double)list_steps(NULL, seen, m, ~mask, true);
        if (babies <= MAX_BABY_STEPS && (cost < best || t->from_sparse))
            best = cost, *baby_mask = mask;
    }
    t->giant_steps = calloc(m->count + 1, sizeof *t->giant_steps);
    if (!t->giant_steps) return out_of_memory("a transform");
    t->baby_count = list_steps(t->baby_steps, seen, m, *baby_mask, false);
    t->giant_count = list_steps(t->giant_steps, seen, m, ~*baby_mask, true);
    return ckks_ok();
}

static ckks_status choose_steps(ckks_transform *t, const matrix *m, uint32_t *baby_mask) {
    bool *seen = malloc(m->slots * sizeof *seen);
    const ckks_status status =
        seen ? try_cuts(t, m, baby_mask, seen) : out_of_memory("a transform");
    free(seen);
    return status;
}

static size_t position_of(const uint32_t *steps, uint32_t step) {
    size_t position = 0;
    while (steps[position] != step) position++;
    return position;
}

static ckks_status encode_diagonal(ckks_evaluator *evaluator, ckks_transform *t, poly out,
                                   const ckks_diagonal *diagonal, size_t period, uint32_t giant) {
    SCRATCH_SCOPE(evaluator);
    double *moved = arena_take(&evaluator->work.scratch, 2 * period * sizeof *moved);
    if (!moved) return out_of_memory("a transform");
    double squares = 0, largest = 0;
    for (size_t j = 0; j < period; j++) {
        const size_t from = reduce_step((int64_t)j - giant, period);
        moved[j] = diagonal->real[from];
        moved[period + j] = diagonal->imaginary ? diagonal->imaginary[from] : 0;
        squares += moved[j] * moved[j] + moved[period + j] * moved[period + j];
    }
    const slot_values values = {moved, moved + period, period};
    CKKS_TRY(check_values(t->context, &largest, values, out.end, t->scale));
    CKKS_TRY(encode_runs(evaluator, out, values, t->scale, t->run_shift));
    t->largest_gain += largest;
    t->mean_gain = real_hypot(t->mean_gain, sqrt(squares / (double)period));
    return ckks_ok();
}

static ckks_status fill(ckks_evaluator *evaluator, ckks_transform *t, const matrix *m) {
    const ring *r = evaluator->work.ring;
    uint32_t baby_mask = 0;
    CKKS_TRY(choose_steps(t, m, &baby_mask));
    t->run_shift = run_shift_of(r, m->period);
    const size_t stride = t->run_shift ? r->degree >> t->run_shift : r->stride;
    const size_t words = (size_t)(t->shape.specials + t->shape.limbs) * stride;
    t->memory_bytes = m->count * words * sizeof *t->memory;
    t->memory = memory_allocate(t->memory_bytes);
    t->diagonals = calloc(t->giant_count * t->baby_count + 1, sizeof *t->diagonals);
    if (!t->memory || !t->diagonals) return out_of_memory("a transform");

    for (size_t k = 0; k < m->count; k++) {
        const uint32_t index = reduce_step(m->diagonals[k].index, m->slots);
        poly *place =
            &t->diagonals[position_of(t->giant_steps, index & ~baby_mask) * t->baby_count +
                          position_of(t->baby_steps, index & baby_mask)];
        *place = (poly){t->memory + k * words + (size_t)t->shape.specials * stride, stride,
                        -t->shape.specials, t->shape.limbs};
        CKKS_TRY(
            encode_diagonal(evaluator, t, *place, &m->diagonals[k], m->period, index & ~baby_mask));
    }
    const double variance = rounding_variance(&t->context->chain, 1);
    t->encoding_noise = sqrt(variance * 2 * (double)m->period * (double)m->count) / t->scale;
    return ckks_ok();
}

static ckks_transform empty_transform(const ckks_context *context, const matrix *m,
                                      transform_spec spec) {
    const key_spec key = {spec.from_sparse ? KEY_FROM_ROTATED : KEY_ROTATION, 0, spec.limbs};
    return (ckks_transform){.context = context,
                            .slots = m->slots,
                            .shape = key_spec_shape(&context->chain, key),
                            .scale = spec.scale,
                            .giant_cost = spec.giant_cost,
                            .rescales = spec.rescales,
                            .from_sparse = spec.from_sparse};
}

ckks_status transform_create(ckks_evaluator *evaluator, ckks_transform **transform, const matrix *m,
                             transform_spec spec) {
    ckks_transform *made = malloc(sizeof *made);
    if (!made) return out_of_memory("a transform");
    *made = empty_transform(evaluator->context, m, spec);
    const ckks_status status = fill(evaluator, made, m);
    if (status.code)
        ckks_transform_destroy(made);
    else
        *transform = made;
    return status;
}

ckks_status ckks_transform_create(ckks_evaluator *evaluator, ckks_transform **transform,
                                  const ckks_diagonal *diagonals, size_t count, size_t slots,
                                  int32_t level) {
    REQUIRE_POINTERS(evaluator && transform && diagonals);
    int32_t limbs = 0;
    CKKS_TRY(check_slot_count(evaluator->context, slots));
    CKKS_TRY(limbs_of_level(evaluator->context, &limbs, level));
    if (level == 0) return ckks_fail(CKKS_OUT_OF_LEVELS, "a transform needs a level to spend");
    if (count == 0 || count > slots)
        return ckks_fail(CKKS_INVALID_ARGUMENT, "a matrix takes 1 to %zu diagonals", slots);
    for (size_t k = 0; k < count; k++) REQUIRE_POINTERS(diagonals[k].real);
    const matrix m = {diagonals, count, slots, slots};
    return transform_create(evaluator, transform, &m,
                            (transform_spec){.limbs = limbs,
                                             .scale = evaluator->context->scales[limbs],
                                             .giant_cost = GIANT_STEP_COST,
                                             .rescales = true});
}

void ckks_transform_destroy(ckks_transform *transform) {
    if (!transform) return;
    free(transform->giant_steps);
    free(transform->diagonals);
    free(transform->memory);
    free(transform);
}

/* Giant steps are taken one after another, as in Horner's rule, so equal gaps share a key. */
ckks_status ckks_key_plan_add_transform(ckks_key_plan *plan, const ckks_transform *transform) {
    REQUIRE_POINTERS(plan && transform);
    const ckks_transform *t = transform;
    CKKS_TRY(check_same_params(plan->context, t->context, "the transform"));
    for (size_t b = 0; b < t->baby_count; b++)
        CKKS_TRY(
            t->from_sparse
                ? key_plan_add(plan, (key_spec){KEY_FROM_ROTATED, t->baby_steps[b], t->shape.limbs})
                : key_plan_add_rotation(plan, t->baby_steps[b], t->slots, t->shape.limbs));
    for (size_t g = 1; g < t->giant_count; g++)
        CKKS_TRY(key_plan_add_rotation(plan, t->giant_steps[g] - t->giant_steps[g - 1], t->slots,
                                       t->shape.limbs));
    return ckks_ok();
}

ckks_status matrix_add_keys(ckks_key_plan *plan, const matrix *m, transform_spec spec) {
    ckks_transform t = empty_transform(plan->context, m, spec);
    uint32_t baby_mask = 0;
    ckks_status status = choose_steps(&t, m, &baby_mask);
    if (!status.code) status = ckks_key_plan_add_transform(plan, &t);
    free(t.giant_steps);
    return status;
}
