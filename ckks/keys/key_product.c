/* The inner loop of the key product, on a strip of one limb at a time. */
#include "base/memory.h"
#include "keys/key_switch.h"

#include <string.h>

/* Of a seeded key, so many rows' strips are expanded at once. */
enum { ROWS_AT_ONCE = 8 };
_Static_assert((int32_t)ROWS_AT_ONCE <= MAX_KEY_TERMS, "one kernel call takes them");

typedef struct limb_product {
    const ring *ring;
    const switch_input *input;
    const switching_key *key;
    int32_t i;
    const uint8_t *packed; /* the key's first limb at this prime */
    size_t limb_bytes;
    uniform_stream stream; /* if the key is seeded */
} limb_product;

static void start_from_carried(key_terms *terms, const switch_input *input, int32_t i, size_t at) {
    for (size_t half = 0; half < 2; half++) {
        const poly carried = input->carried[half];
        const bool present = carried.origin && i >= carried.first;
        terms->addends[half] = present ? limb(carried, i) + at : NULL;
        terms->addend_weights[half] = present && carried.first == 0 ? input->special_product[i] : 1;
    }
}

/* out = carried + Σ digitⱼ·keyⱼ, on the strip at position `at`. */
static void multiply_strip(limb_product *w, uint64_t *const out[2], size_t at) {
    const prime *p = ring_prime(w->ring, w->i);
    const bool seeded = w->key->form == KEY_SEEDED;
    const size_t at_once = seeded ? ROWS_AT_ONCE : MAX_KEY_TERMS;
    _Alignas(CACHE_LINE_BYTES) uint8_t expanded[ROWS_AT_ONCE][UNIFORM_STRIP_BYTES];
    const uint8_t *packed = w->packed + packed_bytes(p, at);
    key_terms terms;
    start_from_carried(&terms, w->input, w->i, at);
    for (int32_t j = 0; j < w->input->map.count;) {
        for (terms.count = 0; terms.count < at_once && j < w->input->map.count;
             terms.count++, j++) {
            const size_t k = terms.count, b = (seeded ? 1 : 2) * (size_t)j;
            if (seeded) key_expand_strip(w->ring, w->key, &w->stream, expanded[k], j, w->i, at);
            terms.digits[k] = digit_limb(w->input, j, w->i) + at;
            terms.key[k][0] = packed + b * w->limb_bytes;
            terms.key[k][1] = seeded ? expanded[k] : packed + (b + 1) * w->limb_bytes;
        }
        p->kernels->key_dot(p, out, &terms, key_strip(w->ring));
        for (size_t half = 0; half < 2; half++)
            terms.addends[half] = out[half], terms.addend_weights[half] = 1;
    }
}

/* An automorphism fills each chunk from one other chunk, and each strip from one other strip, so it
 * can follow while that is in cache. The strips are taken in the order in which the key holds them.
 */
void key_product_pair(const ring *r, uint64_t *const out[2], const switch_input *input,
                      const switching_key *key, int32_t i, size_t at, uint64_t *const addend[2]) {
    const prime *p = ring_prime(r, i);
    const size_t strip = key_strip(r);
    const uint32_t *source = key->permutation ? key->permutation + at : NULL;
    limb_product w = {.ring = r,
                      .input = input,
                      .key = key,
                      .i = i,
                      .packed = key_limb(r, key, 0, 0, i),
                      .limb_bytes = key_limb_bytes(r, i)};
    if (key->form == KEY_SEEDED) uniform_start(&w.stream, r, i, &key->uniform_seed, 0);
    const size_t start = source ? source[0] & ~(r->chunk - 1) : at;
    for (size_t from = start; from < start + r->chunk; from += strip) {
        size_t to = source ? 0 : from - start;
        while (source && (source[to] & ~(strip - 1)) != from) to += strip;
        if (!source && !addend) {
            multiply_strip(&w, (uint64_t *[]){out[0] + to, out[1] + to}, from);
            continue;
        }
        /* With many keys, their tables do not stay in cache from one limb to the next. */
        for (size_t k = 0; source && k < strip; k += CACHE_LINE_BYTES / sizeof *source)
            __builtin_prefetch(source + to + k);
        _Alignas(CACHE_LINE_BYTES) uint64_t product[2][UNIFORM_STRIP];
        multiply_strip(&w, (uint64_t *[]){product[0], product[1]}, from);
        for (size_t half = 0; half < 2; half++) {
            const uint64_t *extra = addend && addend[half] ? addend[half] + to : NULL;
            if (source)
                p->kernels->permute(p, out[half] + to, product[half], source + to, extra, strip);
            else if (extra)
                p->kernels->add(p, out[half] + to, product[half], extra, strip);
            else
                memcpy(out[half] + to, product[half], strip * sizeof(uint64_t));
        }
    }
}

void count_key_product(ckks_evaluator *evaluator, const switch_input *input) {
    const poly digit = input->digits[0];
    evaluator->work.counters.key_switches++;
    evaluator->work.counters.bytes +=
        2 * (size_t)input->map.count * poly_bytes(evaluator->work.ring, digit.first, digit.end);
}
