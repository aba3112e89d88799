/* Products of residues: `dot`, `combine` and `scale_difference`. Follows an arithmetic.
 *
 * Products are added up unreduced, as many as the arithmetic's sum can hold. Longer sums go in
 * batches, each of which starts from the residues that the one before left in a strip of scratch.
 * That also keeps the streams from memory few enough for the prefetcher to follow. */
#ifndef CKKS_KERNELS_VECTOR_PRODUCTS_H
#define CKKS_KERNELS_VECTOR_PRODUCTS_H

enum {
    SUMS = 4, /* side by side, to hide the latency of a multiplication */
    TILE = SUMS * LANES,
    STRIP = 1024,
    FEW_ROWS = 4 /* a `combine` of more is a base conversion, whose rows are in cache */
};

/* How the second factor varies along a row. */
typedef enum factor_kind { EACH_VALUE, EACH_RUN, EACH_TILE, CONSTANT } factor_kind;

typedef struct products {
    factor_kind kind;
    size_t count;
    uint32_t row_bits, b_shift;
    const uint64_t *const *a, *const *b;
    const uint64_t *weights; /* in place of b, if CONSTANT */
    const uint64_t *addend;
    uint64_t addend_weight;
} products;

INLINE const uint64_t *second_factor(const products *terms, size_t k, size_t i) {
    if (terms->kind == CONSTANT) return terms->weights + k;
    return terms->b[k] + (terms->kind == EACH_VALUE ? i : i >> terms->b_shift);
}

INLINE void add_term(sum s[SUMS], const products *terms, size_t k, size_t i) {
    if (terms->kind != CONSTANT || terms->count <= FEW_ROWS)
        prefetch_lines(terms->a[k] + i, TILE, ROW_LOOKAHEAD);
    if (terms->kind == EACH_VALUE) prefetch_lines(terms->b[k] + i, TILE, ROW_LOOKAHEAD);
    UNROLLED for (size_t j = 0; j < SUMS; j++) {
        const uint64_t *b = second_factor(terms, k, terms->kind == EACH_TILE ? i : i + j * LANES);
        s[j] = sum_add(s[j], enter(load(terms->a[k] + i + j * LANES)),
                       enter(load_periodic(b, terms->kind == EACH_VALUE ? LANES : 1)));
    }
}

/* What a batch starts from: the residues carried in, or else the addend, or else zero. */
INLINE sum opening_sum(const sum_plan *plan, const products *terms, const uint64_t *carried,
                       size_t i) {
    if (carried) return sum_start(plan, enter(load(carried + i % STRIP)));
    const sum zero = sum_start(plan, enter(broadcast(0)));
    if (!terms->addend) return zero;
    prefetch(terms->addend + i, ROW_LOOKAHEAD);
    return sum_add(zero, enter(load(terms->addend + i)), enter(broadcast(terms->addend_weight)));
}

/* Positions `start` to `end`, a whole number of tiles within one strip. */
INLINE void sum_strip(const field *f, const sum_plan *plan, uint64_t *out, const products *terms,
                      size_t start, size_t end) {
    _Alignas(lanes) uint64_t partial[STRIP];
    size_t room = plan->capacity - (terms->addend != NULL);
    for (size_t first = 0; first < terms->count; first += room, room = plan->capacity) {
        const bool finishing = first + room >= terms->count;
        const size_t last = finishing ? terms->count : first + room;
        const uint64_t *carried = first > 0 ? partial : NULL;
        uint64_t *to = finishing ? out + start : partial;
        for (size_t i = start; i < end; i += TILE, to += TILE) {
            sum s[SUMS];
            UNROLLED for (size_t j = 0; j < SUMS; j++) {
                s[j] = opening_sum(plan, terms, carried, i + j * LANES);
            }
            for (size_t k = first; k < last; k++) add_term(s, terms, k, i);
            prefetch_lines(to, TILE, ROW_LOOKAHEAD);
            lanes residues[SUMS];
            UNROLLED for (size_t j = 0; j < SUMS; j++) residues[j] = sum_finish(f, plan, s[j]);
            UNROLLED for (size_t j = 0; j < SUMS; j++) store(to + j * LANES, residues[j]);
        }
    }
}

INLINE void sum_products(const prime *p, uint64_t *out, const products *terms, size_t count) {
    NEAREST_ROUNDING_SCOPE;
    const field f = field_make(&p->q, TIGHT);
    const size_t total = terms->count + (terms->addend != NULL), tiled = count - count % TILE;
    const sum_plan plan = sum_plan_make(&p->q, total, terms->row_bits);
    for (size_t start = 0; start < tiled; start += STRIP)
        sum_strip(&f, &plan, out, terms, start, tiled - start < STRIP ? tiled : start + STRIP);
    for (size_t i = tiled; i < count; i++) {
        uint128 s = terms->addend ? (uint128)terms->addend[i] * terms->addend_weight : 0;
        for (size_t k = 0; k < terms->count; k++)
            s += (uint128)terms->a[k][i] * *second_factor(terms, k, i);
        out[i] = mod_reduce_wide(&p->q, s);
    }
}

INLINE void dot_of_kind(const prime *p, uint64_t *out, const dot_terms *terms, size_t count,
                        factor_kind kind) {
    const products all = {.kind = kind,
                          .count = terms->count,
                          .row_bits = p->q.bits,
                          .b_shift = terms->b_shift,
                          .a = terms->a,
                          .b = terms->b,
                          .addend = terms->addend,
                          .addend_weight = terms->addend_weight};
    sum_products(p, out, &all, count);
}

static void dot(const prime *p, uint64_t *out, const dot_terms *terms, size_t count) {
    if (terms->b_shift == 0)
        dot_of_kind(p, out, terms, count, EACH_VALUE);
    else if ((size_t)1 << terms->b_shift < TILE)
        dot_of_kind(p, out, terms, count, EACH_RUN);
    else
        dot_of_kind(p, out, terms, count, EACH_TILE);
}

/* The wide arithmetic takes any row, and its sums need none of the prime's tables. */
static void combine(const prime *p, uint64_t *out, const uint64_t *const *rows,
                    const uint64_t *weights, size_t terms, uint32_t row_bits, size_t count) {
    const products all = {
        .kind = CONSTANT, .count = terms, .row_bits = row_bits, .a = rows, .weights = weights};
    if (row_bits <= MAX_ROW_BITS)
        sum_products(p, out, &all, count);
    else
        WIDE_ROW_KERNELS.combine(p, out, rows, weights, terms, row_bits, count);
}

static void scale_difference(const prime *p, uint64_t *out, const uint64_t *a, const uint64_t *b,
                             uint64_t weight, const uint64_t *addend, size_t count) {
    NEAREST_ROUNDING_SCOPE;
    const field f = field_make(&p->q, TIGHT);
    const twiddle w = twiddle_make(&p->q, weight);
    const lanes q = broadcast(p->q.value);
    size_t i = 0;
    for (; i + LANES <= count; i += LANES) {
        prefetch(a + i, ROW_LOOKAHEAD), prefetch(out + i, ROW_LOOKAHEAD);
        const lanes difference = enter(minus(plus(load(a + i), q), load(b + i)));
        const lanes product = leave_product(&f, multiply(&f, difference, w));
        store(out + i, addend ? bring_below(plus(product, load(addend + i)), q) : product);
    }
    portable_kernels.scale_difference(p, out + i, a + i, b + i, weight, addend ? addend + i : NULL,
                                      count - i);
}

#endif
