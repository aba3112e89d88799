/* decompose, key_product and mod_down in one, with the same bits. Their time goes into moving limbs
 * through memory, so here each prime is finished while its limbs are in cache: first the primes
 * that are divided out, whose remainder all others need, and then those that stay. */
#include "base/memory.h"
#include "ring/convert.h"
#include "scheme/key_switch.h"

#include <string.h>

typedef struct fused {
    const ring *ring;
    const switch_input *input;
    const switching_key *key;
    int32_t kept;
    poly pair[2]; /* the key product, on the primes that are divided out only */
    poly remainders[2];
} fused;

static void transform_digit(const fused *s, int32_t j, int32_t i) {
    const prime *p = ring_prime(s->ring, i);
    uint64_t *values = limb(s->input->digits[j], i);
    if (!digit_has_prime(s->input, j, i)) p->run->ntt(p, values, values);
}

/* The special primes, and for a rescale the last one of Q. */
static void multiply_on_dropped_primes(const fused *s) {
    const ring *r = s->ring;
    const int32_t first = s->pair[0].first, end = s->pair[0].end - s->kept;
    PARALLEL_FOR(r)
    for (int32_t k = first; k < end; k++) {
        const int32_t i = k < 0 ? k : s->kept + k;
        for (int32_t j = 0; j < s->input->digit_count; j++) transform_digit(s, j, i);
        for (size_t at = 0; at < r->degree; at += r->chunk)
            for (size_t half = 0; half < 2; half++)
                key_product_chunk(r, limb(s->pair[half], i) + at, s->input, s->key, half, i, at,
                                  NULL);
    }
}

static void finish_kept_prime(const fused *s, const poly out[2], const ckks_ciphertext *addend,
                              int32_t i) {
    const ring *r = s->ring;
    const prime *p = ring_prime(r, i);
    const uint64_t inverse = divisor_inverse(r, s->pair[0], s->kept, i);
    for (int32_t j = 0; j < s->input->digit_count; j++) transform_digit(s, j, i);
    for (size_t half = 0; half < 2; half++) {
        uint64_t *remainder = limb(s->remainders[half], i);
        p->run->ntt(p, remainder, remainder);
        for (size_t at = 0; at < r->degree; at += r->chunk) {
            _Alignas(CACHE_LINE_BYTES) uint64_t product[MAX_CHUNK];
            key_product_chunk(r, product, s->input, s->key, half, i, at, NULL);
            divide_exactly(p, remainder + at, product, remainder + at,
                           addend ? limb(addend->storage[half], i) + at : NULL, inverse, r->chunk);
        }
    }
    /* In place, the input has to last until here: an automorphism reads all over it. */
    for (size_t half = 0; half < 2 && out[0].origin != s->remainders[0].origin; half++)
        memcpy(limb(out[half], i), limb(s->remainders[half], i), r->degree * sizeof(uint64_t));
}

ckks_status switch_key(ckks_evaluator *evaluator, ckks_ciphertext *out, const header *is,
                       const ckks_ciphertext *in, const switching_key *key, bool add_input) {
    SCRATCH_SCOPE(evaluator);
    workspace *work = &evaluator->work;
    const size_t switched = in->is.parts - 1;
    switch_input input = {0};
    for (size_t k = 0; k < switched; k++) input.carried[k] = part(in, k);
    CKKS_TRY(prepare_digits(evaluator, &input, part(in, switched), key->shape, in->is.limbs));
    CKKS_TRY(poly_extend_digits(work, input.digits, input.source, input.digit_size));
    observe(evaluator, CKKS_STAGE_DECOMPOSE, NULL);

    fused s = {.ring = work->ring, .input = &input, .key = key, .kept = is->limbs};
    CKKS_TRY(poly_scratch(work, s.pair, 2, -key->shape.specials, in->is.limbs));
    multiply_on_dropped_primes(&s);
    count_key_product(evaluator, &input);
    observe(evaluator, CKKS_STAGE_KEY_PRODUCT, NULL);

    CKKS_TRY(ciphertext_reshape(out, is));
    const poly parts[] = {part(out, 0), part(out, 1)};
    for (size_t half = 0; half < 2; half++)
        s.remainders[half] = out == in ? poly_range(s.pair[half], 0, s.kept) : parts[half];
    CKKS_TRY(empty_on_failure(out, poly_remainders(work, s.remainders, s.pair, 2)));
    PARALLEL_FOR(s.ring)
    for (int32_t i = 0; i < s.kept; i++) finish_kept_prime(&s, parts, add_input ? in : NULL, i);
    observe(evaluator, CKKS_STAGE_MOD_DOWN, key->spec.kind == KEY_TO_SPARSE ? NULL : out);
    return ckks_ok();
}
