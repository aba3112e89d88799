/* Base conversion as a product of matrices of doubles. Follows arithmetic_double.h.
 *
 * The rows are made doubles once for all targets, and laid out in the order in which the inner loop
 * reads them. They lose 2^(row_bits - 1), and the weights are signed, which makes each product a
 * quarter as large. Each sum starts from what its rows have lost. A row that is too wide for a
 * double is cut into two, the upper with a weight shifted to match. */
#ifndef CKKS_KERNELS_DOUBLE_CONVERT_H
#define CKKS_KERNELS_DOUBLE_CONVERT_H

#include "kernels/vector_products.h"

enum { MAX_PANEL_ROWS = 32 };

typedef struct panel {
    size_t rows, count;
    uint32_t row_bits;
    reals values[CONVERT_STRIP / LANES * MAX_PANEL_ROWS]; /* tile by tile, then row by row */
} panel;

INLINE void panel_fill(panel *x, const convert_terms *terms, size_t count) {
    const bool cut = terms->row_bits > MAX_ROW_BITS;
    x->rows = terms->count << cut, x->count = count, x->row_bits = (terms->row_bits + cut) >> cut;
    const reals middle = broadcast_real((double)(INT64_C(1) << (x->row_bits - 1)));
    const lanes bits = broadcast(x->row_bits), mask = broadcast((UINT64_C(1) << x->row_bits) - 1);
    reals *to = x->values;
    for (size_t i = 0; i < count; i += TILE) {
        for (size_t k = 0; k < terms->count; k++, to += SUMS << cut) {
            const uint64_t *from = terms->rows[k] + i;
            UNROLLED for (size_t j = 0; j < SUMS; j++) {
                const lanes value = load(from + j * LANES);
                to[j] = to_reals(value & mask) - middle;
                if (cut) to[SUMS + j] = to_reals(shift_right(value, bits)) - middle;
            }
        }
    }
}

INLINE reals lost_by_rows(const modulus *q, const panel *x, const uint64_t *weights) {
    uint64_t total = 0;
    for (size_t k = 0; k < x->rows; k++) total += weights[k];
    return broadcast_real(
        signed_residue(q, mod_reduce_wide(q, (uint128)total << (x->row_bits - 1))));
}

/* Whether sums of rows times halves of weights are exact: they are then at most 6·2^50, which
 * leaves room below 2^53 for the start and the remainder, 1.5q. */
INLINE bool halves_suffice(const modulus *q, const panel *x) {
    const uint32_t product_bits = x->row_bits - 1 + (q->bits + 1) / 2 - 1;
    return (uint128)x->rows << product_bits <= UINT64_C(6) << 50 &&
           (uint64_t)x->rows << x->row_bits <= 4 * MAX_SMALL_QUOTIENT;
}

/* Two operations for each term: the weight is cut into a multiple of 2^(bits/2), and the rest. */
INLINE void convert_by_halves(const prime *p, uint64_t *out, const panel *x,
                              const uint64_t *weights) {
    const field f = field_make(&p->q, TIGHT);
    const double cutter = ROUNDER * (double)(INT64_C(1) << p->q.bits / 2);
    double upper[MAX_PANEL_ROWS], lower[MAX_PANEL_ROWS];
    for (size_t k = 0; k < x->rows; k++) {
        const double weight = signed_residue(&p->q, weights[k]);
        upper[k] = weight + cutter - cutter, lower[k] = weight - upper[k];
    }
    const reals start = lost_by_rows(&p->q, x, weights), *row = x->values;
    for (size_t i = 0; i < x->count; i += TILE) {
        sum s[SUMS];
        UNROLLED for (size_t j = 0; j < SUMS; j++) s[j] = (sum){start, broadcast_real(0)};
        for (size_t k = 0; k < x->rows; k++, row += SUMS) {
            UNROLLED for (size_t j = 0; j < SUMS; j++) {
                s[j].high = product_plus(row[j], broadcast_real(upper[k]), s[j].high);
                s[j].low = product_plus(row[j], broadcast_real(lower[k]), s[j].low);
            }
        }
        prefetch_lines(out + i, TILE, ROW_LOOKAHEAD);
        UNROLLED for (size_t j = 0; j < SUMS; j++) {
            const reals remainder = sum_remainder(&f, s[j].high, s[j].low, true);
            store(out + i + j * LANES, leave_product(&f, (lanes)remainder));
        }
    }
}

/* Four operations for each term. Twelve products of either sign, each up to 2^98, keep `high`
 * between 2^101 and 2^103, where its last place is 2^49 or 2^50, so that taking off the offset is
 * exact. As in `sum_plan_make`, in units of 2^50: 12·(1/2 + 1/16) < 8 - 1, since the start is
 * signed too. */
INLINE void convert_by_sums(const prime *p, uint64_t *out, const panel *x,
                            const uint64_t *weights) {
    enum { CAPACITY = 12 };
    const field f = field_make(&p->q, TIGHT);
    const reals offset = broadcast_real(0x1.4p102);
    double signed_weights[MAX_PANEL_ROWS];
    uint64_t magnitudes = 0;
    for (size_t k = 0; k < x->rows; k++) {
        signed_weights[k] = signed_residue(&p->q, weights[k]);
        magnitudes += weights[k] > p->q.value / 2 ? p->q.value - weights[k] : weights[k];
    }
    const bool small =
        (uint128)magnitudes << (x->row_bits - 1) <= (uint128)MAX_SMALL_QUOTIENT * p->q.value;
    const reals start = lost_by_rows(&p->q, x, weights), *row = x->values;
    for (size_t i = 0; i < x->count; i += TILE) {
        reals carried[SUMS];
        UNROLLED for (size_t j = 0; j < SUMS; j++) carried[j] = start;
        for (size_t k = 0; k < x->rows;) {
            sum s[SUMS];
            UNROLLED for (size_t j = 0; j < SUMS; j++) s[j] = (sum){carried[j], offset};
            const size_t end = k + CAPACITY < x->rows ? k + CAPACITY : x->rows;
            for (; k < end; k++, row += SUMS) {
                const lanes weight = (lanes)broadcast_real(signed_weights[k]);
                UNROLLED for (size_t j = 0; j < SUMS; j++) s[j] =
                    sum_add(s[j], (lanes)row[j], weight);
            }
            UNROLLED for (size_t j = 0; j < SUMS; j++) {
                carried[j] = sum_remainder(&f, s[j].high - offset, s[j].low, small);
            }
        }
        prefetch_lines(out + i, TILE, ROW_LOOKAHEAD);
        UNROLLED for (size_t j = 0; j < SUMS; j++) {
            store(out + i + j * LANES, leave_product(&f, (lanes)carried[j]));
        }
    }
}

static void convert(const convert_terms *terms, size_t count) {
    if (terms->count << (terms->row_bits > MAX_ROW_BITS) > MAX_PANEL_ROWS || count % TILE != 0) {
        portable_kernels.convert(terms, count);
        return;
    }
    NEAREST_ROUNDING_SCOPE;
    panel x;
    panel_fill(&x, terms, count);
    for (size_t t = 0; t < terms->target_count; t++) {
        const prime *p = terms->targets[t];
        const uint64_t *weights = terms->weights + t * terms->count;
        if (p->q.bits > NARROW_PRIME_BITS) {
            p->unchecked->combine(p, terms->out[t], terms->rows, weights, terms->count,
                                  terms->row_bits, count);
            continue;
        }
        uint64_t of_pieces[MAX_PANEL_ROWS];
        if (x.rows > terms->count) {
            for (size_t k = 0; k < x.rows; k++)
                of_pieces[k] =
                    mod_reduce_wide(&p->q, (uint128)weights[k / 2] << k % 2 * x.row_bits);
            weights = of_pieces;
        }
        if (halves_suffice(&p->q, &x))
            convert_by_halves(p, terms->out[t], &x, weights);
        else
            convert_by_sums(p, terms->out[t], &x, weights);
    }
}

#endif
