/* Applying a transform: transform.h has the method. */
#include "base/checked.h"
#include "base/memory.h"
#include "circuits/transform.h"
#include "context/prediction.h"
#include "keys/key_switch.h"
#include "ring/convert.h"
#include "ring/poly.h"
#include "scheme/levels.h"
#include "scheme/rotate.h"

#include <math.h>
#include <omp.h>
#include <string.h>

typedef struct application {
    const ring *ring;
    const ckks_transform *t;
    key_shape shape; /* of the keys */
    metadata meta;   /* of the input */
    poly in[2];
    const switch_input *input;
    const switching_key *baby_keys[MAX_BABY_STEPS]; /* NULL where there is no switch */
    poly *sums;                                     /* a pair for each giant step, modulo P·Q */
} application;

/* All steps share one P, which the diagonals must have been encoded for. So a stored key of another
 * shape will do if its P is no larger, and one for a higher level mostly will not. */
static ckks_status adopt_key_shape(const ckks_evaluator *evaluator, application *a) {
    const ckks_transform *t = a->t;
    const uint32_t last_baby = t->baby_steps[t->baby_count - 1];
    const uint32_t step = last_baby || t->giant_count == 1 ? last_baby : t->giant_steps[1];
    a->shape = t->shape;
    if (!step) return ckks_ok();
    const switching_key *key = NULL;
    CKKS_TRY(find_own_level_rotation_key(evaluator, &key, &a->meta, step));
    if (key->shape.specials <= t->shape.specials && key->shape.limbs == t->shape.limbs)
        a->shape = key->shape;
    return ckks_ok();
}

static ckks_status find_step_key(const ckks_evaluator *evaluator, const switching_key **key,
                                 const application *a, uint32_t step) {
    CKKS_TRY(find_own_level_rotation_key(evaluator, key, &a->meta, step));
    if ((*key)->shape.digit_size == a->shape.digit_size &&
        (*key)->shape.specials == a->shape.specials)
        return ckks_ok();
    return missing_key(evaluator->context, (key_spec){KEY_ROTATION, step, a->meta.limbs});
}

/* One chunk of both halves of P·rot(in, baby step). */
static void baby_chunk(const application *a, uint64_t *const out[2], size_t baby, int32_t i,
                       size_t at) {
    if (a->baby_keys[baby]) {
        key_product_pair(a->ring, out, a->input, a->baby_keys[baby], i, at, NULL);
        return;
    }
    for (size_t half = 0; half < 2; half++)
        span_times_specials(a->ring, out[half], a->in[half], a->shape.specials, i, at,
                            a->ring->chunk);
}

/* The rotated vectors are used while they are in cache, and never stored whole. */
static void multiply_chunk(const application *a, uint64_t *babies, size_t baby_stride, int32_t i,
                           size_t at) {
    const ckks_transform *t = a->t;
    const prime *p = ring_prime(a->ring, i);
    for (size_t b = 0; b < t->baby_count; b++) {
        uint64_t *const pair[] = {babies + 2 * b * baby_stride, babies + (2 * b + 1) * baby_stride};
        baby_chunk(a, pair, b, i, at);
    }
    for (size_t k = 0; k < 2 * t->giant_count; k++) {
        const poly *diagonals = t->diagonals + k / 2 * t->baby_count;
        dot_terms terms;
        terms.count = 0, terms.b_shift = t->run_shift, terms.addend = NULL;
        for (size_t b = 0; b < t->baby_count; b++) {
            if (!diagonals[b].origin) continue;
            terms.a[terms.count] = babies + (2 * b + k % 2) * baby_stride;
            terms.b[terms.count++] = limb(diagonals[b], i) + (at >> t->run_shift);
        }
        uint64_t *out = limb(a->sums[k], i) + at;
        if (terms.count)
            p->kernels->dot(p, out, &terms, a->ring->chunk);
        else
            memset(out, 0, a->ring->chunk * sizeof *out);
    }
}

static ckks_status take_baby_steps(ckks_evaluator *evaluator, application copy) {
    SCRATCH_SCOPE(evaluator);
    application *a = &copy;
    const ckks_transform *t = a->t;
    const ring *r = a->ring;
    switch_input input = {.carried = {a->in[0]}};
    if (t->baby_steps[t->baby_count - 1]) {
        CKKS_TRY(decompose(evaluator, &input, a->in[1], a->shape, a->shape.limbs));
        a->input = &input;
    }
    for (size_t b = 0; b < t->baby_count; b++) {
        if (!t->baby_steps[b]) continue;
        CKKS_TRY(find_step_key(evaluator, &a->baby_keys[b], a, t->baby_steps[b]));
        count_key_product(evaluator, a->input);
    }
    const size_t baby_stride = r->chunk + CACHE_LINE_BYTES / sizeof(uint64_t);
    const size_t thread_words = 2 * t->baby_count * baby_stride;
    uint64_t *babies =
        arena_take(&evaluator->work.scratch, (size_t)r->threads * thread_words * sizeof *babies);
    if (!babies) return out_of_memory("a transform");

    PARALLEL_FOR_2D(r)
    for (int32_t i = -a->shape.specials; i < a->shape.limbs; i++)
        for (size_t start = 0; start < r->degree; start += r->span)
            for (size_t at = start; at < start + r->span; at += r->chunk)
                multiply_chunk(a, babies + (size_t)omp_get_thread_num() * thread_words, baby_stride,
                               i, at);
    evaluator->work.counters.bytes += t->memory_bytes;
    return ckks_ok();
}

/* sum[g - 1] += rot(sum[g], the gap between their steps). Only c₁ has to leave P·Q for that. */
static ckks_status take_giant_step(ckks_evaluator *evaluator, const application *a, size_t g) {
    SCRATCH_SCOPE(evaluator);
    const switching_key *key = NULL;
    CKKS_TRY(find_step_key(evaluator, &key, a, a->t->giant_steps[g] - a->t->giant_steps[g - 1]));
    const poly *from = a->sums + 2 * g, *to = from - 2;
    const poly c1 = poly_range(from[1], 0, a->meta.limbs);
    CKKS_TRY(poly_divide_round(&evaluator->work, &c1, &from[1], NULL, 1));
    switch_input input = {.carried = {from[0]}};
    CKKS_TRY(decompose(evaluator, &input, c1, key->shape, a->meta.limbs));
    key_product(evaluator, to, &input, &key, 1, to);
    return ckks_ok();
}

static ckks_status take_all_steps(ckks_evaluator *evaluator, ckks_ciphertext *out, application a) {
    SCRATCH_SCOPE(evaluator);
    const ckks_transform *t = a.t;
    CKKS_TRY(adopt_key_shape(evaluator, &a));
    a.sums = arena_take(&evaluator->work.scratch, 2 * t->giant_count * sizeof *a.sums);
    if (!a.sums) return out_of_memory("a transform");
    CKKS_TRY(poly_scratch(&evaluator->work, a.sums, 2 * t->giant_count, -a.shape.specials,
                          a.meta.limbs));

    CKKS_TRY(take_baby_steps(evaluator, a));
    for (size_t g = t->giant_count - 1; g > 0; g--) CKKS_TRY(take_giant_step(evaluator, &a, g));

    metadata meta = a.meta;
    apply_matrix_gains(&meta, (matrix_gains){t->largest_gain, t->mean_gain, t->encoding_noise},
                       key_switch_variance(&evaluator->context->chain, a.shape));
    meta.scale *= t->scale;
    if (t->rescales) meta = rescaled_metadata(evaluator->context, meta);
    return mod_down(evaluator, out, &meta, a.sums, NULL);
}

ckks_status transform_apply(ckks_evaluator *evaluator, ckks_ciphertext *out,
                            const ckks_ciphertext *in, const ckks_transform *t) {
    CKKS_ASSERT(in->meta.limbs >= t->shape.limbs && !t->from_sparse,
                "a transform for %d limbs is given %d", t->shape.limbs, in->meta.limbs);
    application a = {.ring = evaluator->work.ring, .t = t, .meta = in->meta};
    a.meta.limbs = t->shape.limbs, a.meta.slots = t->slots;
    a.meta.noise = noise_at_slots(&in->meta, t->slots);
    for (size_t half = 0; half < 2; half++)
        a.in[half] = poly_range(part(in, half), 0, a.meta.limbs);
    return take_all_steps(evaluator, out, a);
}

ckks_status ckks_transform_apply(ckks_evaluator *evaluator, ckks_ciphertext *out,
                                 const ckks_ciphertext *in, const ckks_transform *transform) {
    REQUIRE_POINTERS(transform);
    CKKS_TRY(check_unary(evaluator, out, in));
    CKKS_TRY(check_same_params(evaluator->context, transform->context, "the transform"));
    CKKS_TRY(check_relinearized(in));
    const int32_t limbs = transform->shape.limbs;
    CKKS_TRY(check_levels_left(in, limbs - evaluator->context->base_limbs));
    if (in->meta.slots > transform->slots)
        return ckks_fail(CKKS_INVALID_ARGUMENT, "a matrix for %zu slots cannot take %zu",
                         transform->slots, in->meta.slots);
    SCRATCH_SCOPE(evaluator);
    if (in->meta.limbs > limbs) CKKS_TRY(align_operand(evaluator, &in, limbs, transform->scale));
    return transform_apply(evaluator, out, in, transform);
}
