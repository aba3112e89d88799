/* The one loop behind all additions and multiplications:
 *
 *     out = Σ aₖ·bₖ + Σ weightₖ·cₖ + constant
 *
 * It reads each operand once, and neither relinearises nor rescales. */
#ifndef CKKS_SCHEME_SUM_H
#define CKKS_SCHEME_SUM_H

#include "scheme/evaluator.h"

enum { MAX_MULTIPLES = 64 };

/* Operands are ciphertexts or plaintexts with at least `limbs` limbs. */
typedef struct sum {
    int32_t limbs;
    double scale;

    /* Each product has at most three parts, and the sum's scale. */
    const ckks_ciphertext *const *a, *const *b;
    size_t product_count;

    /* cₖ is multiplied by the integer nearest to weightₖ·scale / its own scale. The caller sees to
     * it that this is either exact or large. */
    const ckks_ciphertext *c[MAX_MULTIPLES];
    double weights[MAX_MULTIPLES];
    size_t multiple_count;

    double constant;
} sum;

static inline void sum_add_multiple(sum *terms, double weight, const ckks_ciphertext *c) {
    terms->c[terms->multiple_count] = c;
    terms->weights[terms->multiple_count++] = weight;
}

header sum_header(const sum *terms);
/* It needs at least one operand, and `out` may be any of them. */
CKKS_MUST_USE ckks_status sum_evaluate(ckks_evaluator *evaluator, ckks_ciphertext *out,
                                       const sum *terms);

#endif
