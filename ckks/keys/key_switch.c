#include "keys/key_switch.h"

#include "base/checked.h"
#include "keys/fused_switch.h"

void key_product(ckks_evaluator *evaluator, const poly out[2], const switch_input *input,
                 const switching_key *const *keys, size_t key_count, const poly *addend) {
    const ring *r = evaluator->work.ring;
    for (size_t k = 0; k < key_count; k++)
        CKKS_ASSERT(key_fits_digits(keys[k], input),
                    "key %zu has another shape than the decomposition", k);
    /* Most of a trace's rotations keep each chunk in place, so their keys share it in cache. */
    PARALLEL_FOR(r)
    for (int32_t i = out[0].first; i < out[0].end; i++) {
        for (size_t at = 0; at < r->degree; at += r->chunk) {
            for (size_t k = 0; k < key_count; k++) {
                const poly *so_far = k > 0 ? out : addend;
                uint64_t *const to[] = {limb(out[0], i) + at, limb(out[1], i) + at};
                uint64_t *from[2] = {NULL};
                for (size_t half = 0; half < 2 && so_far; half++)
                    from[half] = so_far[half].origin ? limb(so_far[half], i) + at : NULL;
                key_product_pair(r, to, input, keys[k], i, at, so_far ? from : NULL);
            }
        }
    }
    for (size_t k = 0; k < key_count; k++) count_key_product(evaluator, input);
    observe(evaluator, CKKS_STAGE_KEY_PRODUCT, NULL);
}

ckks_status mod_down(ckks_evaluator *evaluator, ckks_ciphertext *out, const metadata *meta,
                     const poly pair[2], const ckks_ciphertext *addend) {
    CKKS_TRY(ciphertext_reshape(out, meta));
    const poly parts[] = {part(out, 0), part(out, 1)};
    const poly *addends = addend ? addend->storage : NULL;
    return empty_on_failure(out, poly_divide_round(&evaluator->work, parts, pair, addends, 2));
}

ckks_status finish_switch(ckks_evaluator *evaluator, ckks_ciphertext *out, const metadata *meta,
                          const switch_input *input, const switching_key *const *keys,
                          size_t key_count, const ckks_ciphertext *addend) {
    for (size_t k = 0; k < key_count; k++) /* keys from a file may disagree */
        if (!key_fits_digits(keys[k], input)) return missing_key(evaluator->context, keys[k]->spec);
    SCRATCH_SCOPE(evaluator);
    poly pair[2];
    CKKS_TRY(poly_scratch(&evaluator->work, pair, 2, input->digits[0].first, input->digits[0].end));
    key_product(evaluator, pair, input, keys, key_count, NULL);
    CKKS_TRY(mod_down(evaluator, out, meta, pair, addend));
    observe(evaluator, CKKS_STAGE_MOD_DOWN, keys[0]->spec.kind == KEY_TO_SPARSE ? NULL : out);
    return ckks_ok();
}

ckks_status switch_key(ckks_evaluator *evaluator, ckks_ciphertext *out, const metadata *meta,
                       const ckks_ciphertext *in, const switching_key *key, bool add_input) {
    SCRATCH_SCOPE(evaluator);
    const ckks_ciphertext *addend = add_input ? in : NULL;
    const size_t last = in->meta.parts - 1;
    switch_input input = {.source = part(in, last)};
    for (size_t k = 0; k < last; k++) input.carried[k] = part(in, k);
    if (evaluator->context->backend != BACKEND_REFERENCE)
        return fused_switch(evaluator, out, meta, &input, key, addend, out == in);
    CKKS_TRY(decompose(evaluator, &input, input.source, key->shape, in->meta.limbs));
    return finish_switch(evaluator, out, meta, &input, &key, 1, addend);
}

ckks_status switch_key_of_sum(ckks_evaluator *evaluator, ckks_ciphertext *out, const metadata *meta,
                              const prepared_sum *in, const switching_key *key) {
    SCRATCH_SCOPE(evaluator);
    if (evaluator->context->backend != BACKEND_REFERENCE)
        return fused_switch_of_sum(evaluator, out, meta, in, key);
    ckks_ciphertext *stored = temporary(evaluator);
    CKKS_TRY(ciphertext_reshape(stored, &in->meta));
    PARALLEL_FOR(in->ring)
    for (int32_t i = 0; i < in->meta.limbs; i++)
        sum_span(in, stored->storage, i, 0, in->ring->degree);
    return switch_key(evaluator, out, meta, stored, key, false);
}
