/* How a polynomial is split, worked out in the clear: [PS73], in the Chebyshev basis of
 * [CCS19]. Tₖ stands for x^k too.
 *
 * Division gives p = quotient·Tₖ + remainder, again and again, down to pieces: sums of small powers
 * times constants, which need no key. Each power costs a key switch, and so does each quotient that
 * is not a piece. The remainders cost none, since they join the sum that their quotient is in.
 *
 * `depth` is always the number of levels between the input and a sum, before its rescale. */
#ifndef CKKS_CIRCUITS_POLYNOMIAL_PLAN_H
#define CKKS_CIRCUITS_POLYNOMIAL_PLAN_H

#include <ckks/circuits.h>

enum {
    LARGEST_BABY = 32, /* a piece and the other multiples of its sum must fit MAX_MULTIPLES */
    MAX_BLOCK_PIECES = 8,
    /* A sum has a product for each power of two up to CKKS_MAX_DEGREE, and those of one block. */
    MAX_PRODUCTS = 10 + MAX_BLOCK_PIECES,
    /* A rescale takes an NTT for each part: three for a sum of products, and two for each of
     * its pieces. Two pieces would save one, and lose it to storing their sum. */
    LEAST_LAZY_PIECES = 3
};

typedef struct polynomial_plan {
    bool chebyshev;
    size_t baby; /* a piece has a degree below this power of two */
    size_t
        block; /* below this degree every multiple of `baby` divides, and above it powers of two */
    bool needs_power[CKKS_MAX_DEGREE + 1];
} polynomial_plan;

/* The cheapest plan for c[0..degree], from an input of `limbs`. It skips every power that zero
 * coefficients spare, so an odd polynomial needs half the small ones. */
void plan_polynomial(polynomial_plan *plan, bool chebyshev, const double *c, size_t degree,
                     int32_t limbs, int32_t depth);

size_t degree_of(const double *c, size_t count);
/* Tₖ is the product of this power and the rest, which takes ceil(log2 k) levels in all. */
size_t larger_factor(size_t k);
bool is_piece(const polynomial_plan *plan, size_t degree, int32_t depth);
/* Divides by the next Tₖ, and returns k. The quotient is left in c[k..degree], and the remainder
 * below it. */
size_t divide(const polynomial_plan *plan, double *c, size_t degree, int32_t depth);
/* Whether the quotient is a piece that Tₖ can multiply one level up, before the piece's rescale. */
bool can_wait(const polynomial_plan *plan, size_t quotient_degree, size_t k, int32_t depth);

#endif
