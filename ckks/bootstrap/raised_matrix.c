/* The first matrix of CoeffsToSlots, applied by the switch back from the sparse secret s'.
 *
 *     Σ dₖ·σₖ(c₀ + c₁·s') = Σ dₖ·σₖ(c₀) + Σ (dₖ·σₖ(c₁))·σₖ(s')
 *
 * for diagonals dₖ and rotations σₖ. With a key from each σₖ(s'), the second sum is a single key
 * product, whose digits are the dₖ·σₖ(c₁). It is reduced once, and nothing is rotated after it.
 * The first sum is as small as q₀ times the diagonals, so a few primes hold it exactly.
 *
 * These keys leave most special primes idle. So one of those, and no prime of Q, takes the scale of
 * the diagonals off again. */
#include "base/memory.h"
#include "bootstrap/stages.h"
#include "ring/poly.h"

#include <math.h>

/* Their strips stay in the first-level cache, and their keys are few enough streams from memory. */
enum { DIGITS_AT_ONCE = 8 };
_Static_assert((int32_t)DIGITS_AT_ONCE <= MAX_KEY_TERMS, "one kernel call takes them");

typedef struct raised_matrix {
    const ring *ring;
    const ckks_transform *t;
    const switching_key *keys[MAX_BABY_STEPS];
    const switch_input *input; /* c₁, as its one digit */
    poly first_sum;
} raised_matrix;

/* out = dₖ·σₖ(values) + addend, on the strip at position `at` of limb i. */
static void take_term(const raised_matrix *m, uint64_t *out, const uint64_t *values, size_t k,
                      int32_t i, size_t at, const uint64_t *addend) {
    const prime *p = ring_prime(m->ring, i);
    const size_t strip = key_strip(m->ring);
    const uint32_t *source = m->keys[k]->permutation;
    _Alignas(CACHE_LINE_BYTES) uint64_t rotated[UNIFORM_STRIP];
    if (source)
        p->kernels->permute(p, rotated, values + (source[at] & ~(strip - 1)), source + at, NULL,
                            strip);
    dot_terms product;
    product.count = 1, product.b_shift = m->t->run_shift;
    product.a[0] = source ? rotated : values + at;
    product.b[0] = limb(m->t->diagonals[k], i) + (at >> m->t->run_shift);
    product.addend = addend, product.addend_weight = 1;
    p->kernels->dot(p, out, &product, strip);
}

/* A diagonal's 2n coefficients add up to at most √2n times its largest value, and their roundings
 * to n. */
static int32_t limbs_of_first_sum(const ckks_transform *t) {
    const ckks_chain *chain = &t->context->chain;
    const double n = (double)t->slots;
    const double gain = sqrt(2 * n) * t->largest_gain * t->scale + n * (double)t->baby_count;
    int32_t limbs = 2;
    while (limbs <= t->shape.limbs &&
           log2_product(chain->primes + 1, (size_t)limbs - 1) < log2(2 * gain))
        limbs++;
    return limbs;
}

static ckks_status take_first_sum(ckks_evaluator *evaluator, const raised_matrix *m, poly c0) {
    SCRATCH_SCOPE(evaluator);
    const ring *r = m->ring;
    const int32_t limbs = limbs_of_first_sum(m->t);
    if (limbs > m->t->shape.limbs)
        return ckks_fail(CKKS_OVERFLOW, "the chain's primes cannot hold a raised ciphertext");
    poly few[2]; /* c₀, and the sum */
    CKKS_TRY(poly_scratch(&evaluator->work, few, 2, 0, limbs));
    CKKS_TRY(poly_raise(&evaluator->work, few[0], c0));
    PARALLEL_FOR_2D(r)
    for (int32_t i = 0; i < few[1].end; i++) {
        for (size_t at = 0; at < r->degree; at += key_strip(r)) {
            uint64_t *out = limb(few[1], i) + at;
            for (size_t k = 0; k < m->t->baby_count; k++)
                take_term(m, out, limb(few[0], i), k, i, at, k ? out : NULL);
        }
    }
    return poly_raise(&evaluator->work, m->first_sum, few[1]);
}

/* pair = P·(the first sum, 0) + the key product, on the positions [start, end) of limb i. */
static void multiply_span(const raised_matrix *m, const poly pair[2], int32_t i, size_t start,
                          size_t end) {
    const prime *p = ring_prime(m->ring, i);
    const uint64_t special_product = ring_product(m->ring, -m->keys[0]->gadget_specials, 0, &p->q);
    _Alignas(CACHE_LINE_BYTES)
        uint64_t digits[DIGITS_AT_ONCE][UNIFORM_STRIP + CACHE_LINE_BYTES / 8];
    for (size_t first = 0; first < m->t->baby_count; first += DIGITS_AT_ONCE) {
        key_terms terms = {.addend_weights = {1, 1}};
        for (size_t k = first; k < m->t->baby_count && terms.count < DIGITS_AT_ONCE; k++) {
            terms.digits[terms.count] = digits[terms.count];
            for (size_t half = 0; half < 2; half++)
                terms.key[terms.count][half] =
                    key_limb(m->ring, m->keys[k], 0, half, i) + packed_bytes(p, start);
            terms.count++;
        }
        for (size_t at = start; at < end; at += key_strip(m->ring)) {
            uint64_t *const out[] = {limb(pair[0], i) + at, limb(pair[1], i) + at};
            if (first > 0) {
                terms.addends[0] = out[0], terms.addends[1] = out[1];
            } else {
                terms.addends[0] = limb(m->first_sum, i) + at;
                terms.addend_weights[0] = special_product;
            }
            for (size_t k = 0; k < terms.count; k++)
                take_term(m, digits[k], digit_limb(m->input, 0, i), first + k, i, at, NULL);
            p->kernels->key_dot(p, out, &terms, key_strip(m->ring));
            for (size_t k = 0; k < 2 * terms.count; k++)
                terms.key[k / 2][k % 2] += packed_bytes(p, key_strip(m->ring));
        }
    }
}

ckks_status raise_with_matrix(ckks_evaluator *evaluator, ckks_ciphertext *out, const metadata *meta,
                              poly c0, const switch_input *input, const ckks_transform *t) {
    SCRATCH_SCOPE(evaluator);
    const ring *r = evaluator->work.ring;
    raised_matrix m = {.ring = r, .t = t, .input = input};
    for (size_t k = 0; k < t->baby_count; k++) {
        const key_spec spec = {KEY_FROM_ROTATED, t->baby_steps[k], meta->limbs};
        CKKS_TRY(find_key(evaluator, &m.keys[k], spec, meta));
        if (!key_fits_digits(m.keys[k], input)) return missing_key(evaluator->context, spec);
        count_key_product(evaluator, input);
    }
    poly pair[2];
    CKKS_TRY(poly_scratch(&evaluator->work, pair, 2, -t->shape.specials, meta->limbs));
    CKKS_TRY(poly_scratch(&evaluator->work, &m.first_sum, 1, pair[0].first, meta->limbs));
    CKKS_TRY(take_first_sum(evaluator, &m, c0));
    PARALLEL_FOR_2D(r)
    for (size_t start = 0; start < r->degree; start += r->span)
        for (int32_t i = pair[0].first; i < pair[0].end; i++)
            multiply_span(&m, pair, i, start, start + r->span);
    evaluator->work.counters.bytes += t->memory_bytes;
    return mod_down(evaluator, out, meta, pair, NULL);
}
