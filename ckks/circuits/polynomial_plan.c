#include "circuits/polynomial_plan.h"

#include "arith/modular.h"

#include <string.h>

/* Rough times, in NTTs for each limb: a product of two ciphertexts, and what a key switch with
 * three digits adds to a rescale. A rescale takes one for each part. */
enum { PRODUCT_COST = 1, SWITCH_COST = 8 };

size_t degree_of(const double *c, size_t count) {
    while (count > 1 && c[count - 1] == 0) count--;
    return count - 1;
}

static size_t power_of_two_up_to(size_t k) {
    return (size_t)1 << bit_length(k / 2);
}

size_t larger_factor(size_t k) {
    return power_of_two_up_to(k - 1);
}

static int32_t power_depth(size_t k) {
    return k ? (int32_t)bit_length(k - 1) : 0;
}

bool is_piece(const polynomial_plan *plan, size_t degree, int32_t depth) {
    return degree < plan->baby && power_depth(degree) <= depth;
}

bool can_wait(const polynomial_plan *plan, size_t quotient_degree, size_t k, int32_t depth) {
    return is_piece(plan, quotient_degree, depth - 1) && power_depth(k) < depth;
}

/* Tₖ₊ⱼ = 2·Tₖ·Tⱼ - Tₖ₋ⱼ */
size_t divide(const polynomial_plan *plan, double *c, size_t degree, int32_t depth) {
    size_t k = degree & ~(plan->baby - 1);
    if (degree >= plan->block || k == 0 || power_depth(k) > depth ||
        !is_piece(plan, degree - k, depth - 1))
        k = power_of_two_up_to(degree);
    for (size_t j = 1; plan->chebyshev && k + j <= degree; j++) {
        c[k - j] -= c[k + j];
        c[k + j] *= 2;
    }
    return k;
}

/* These return costs, for an input of `limbs`. */

static int32_t plan_power(polynomial_plan *plan, size_t k, int32_t limbs) {
    if (k < 2 || plan->needs_power[k]) return 0;
    plan->needs_power[k] = true;
    const size_t a = larger_factor(k), b = k - a;
    int32_t cost = (PRODUCT_COST + SWITCH_COST + 2) * (limbs + 1 - power_depth(k));
    cost += plan_power(plan, a, limbs);
    cost += plan_power(plan, b, limbs);
    return plan->chebyshev ? cost + plan_power(plan, a - b, limbs) : cost;
}

/* It follows `evaluate` in polynomial.c. */
static int32_t plan_sum(polynomial_plan *plan, double *c, size_t degree, int32_t limbs,
                        int32_t depth) {
    int32_t cost = 2 * (limbs - depth), products = 0, waiting = 0;
    while (!is_piece(plan, degree, depth)) {
        const size_t k = divide(plan, c, degree, depth);
        cost += plan_power(plan, k, limbs);
        if (degree > k) {
            cost += plan_sum(plan, c + k, degree - k, limbs, depth - 1);
            products++;
            waiting += can_wait(plan, degree - k, k, depth);
        }
        degree = degree_of(c, k);
    }
    for (size_t k = 1; k <= degree; k++)
        if (c[k] != 0) cost += plan_power(plan, k, limbs);
    if (waiting >= LEAST_LAZY_PIECES) cost -= (2 * waiting - 3) * (limbs - depth + 1);
    return products ? cost + (products * PRODUCT_COST + SWITCH_COST) * (limbs - depth) : cost;
}

void plan_polynomial(polynomial_plan *plan, bool chebyshev, const double *c, size_t degree,
                     int32_t limbs, int32_t depth) {
    int32_t least = INT32_MAX;
    for (size_t baby = 2; baby <= LARGEST_BABY; baby *= 2)
        for (size_t pieces = 2; pieces <= MAX_BLOCK_PIECES; pieces *= 2) {
            polynomial_plan trial = {.chebyshev = chebyshev, .baby = baby, .block = baby * pieces};
            double copy[CKKS_MAX_DEGREE + 1];
            memcpy(copy, c, (degree + 1) * sizeof *c);
            const int32_t cost = plan_sum(&trial, copy, degree, limbs, depth);
            if (cost < least) least = cost, *plan = trial;
        }
}
