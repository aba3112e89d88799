/* The one loop behind all additions and multiplications:
 *
 *     out = Σ aₖ·bₖ + Σ weightₖ·cₖ + constant
 *
 * It reads each operand once, and neither relinearises nor rescales. */
#ifndef CKKS_CONTEXT_SUM_H
#define CKKS_CONTEXT_SUM_H

#include "context/evaluator.h"

enum { MAX_MULTIPLES = 64 };

/* Scales this close, relative to their size, differ only by a few roundings of a double. */
#define SCALE_TOLERANCE 0x1p-50

/* Operands are ciphertexts or plaintexts with at least `limbs` limbs. */
typedef struct sum {
    int32_t limbs;
    double scale;

    /* Each product has at most three parts, and the sum's scale. */
    const ckks_ciphertext *const *a, *const *b;
    size_t product_count;
    uint32_t b_shift; /* if not 0, each bₖ is a plaintext that holds a run of 2^b_shift once */

    /* cₖ is multiplied by the integer nearest to weightₖ·scale / its own scale. What that rounding
     * loses is counted in the noise. */
    const ckks_ciphertext *c[MAX_MULTIPLES];
    double weights[MAX_MULTIPLES];
    size_t multiple_count;

    double constant;
} sum;

static inline void sum_add_multiple(sum *terms, double weight, const ckks_ciphertext *c) {
    terms->c[terms->multiple_count] = c;
    terms->weights[terms->multiple_count++] = weight;
}

metadata sum_metadata(const sum *terms);
/* It needs at least one operand, and `out` may be any of them. */
CKKS_MUST_USE ckks_status sum_evaluate(ckks_evaluator *evaluator, ckks_ciphertext *out,
                                       const sum *terms);

/* Its steps, for a caller that uses each limb while it is in cache, and stores none. */

/* The multiples' parts and integers are copied first, because the output may alias one of them. */
typedef struct prepared_sum {
    const ring *ring;
    const sum *terms;
    metadata meta;
    size_t parts[MAX_MULTIPLES];
    double integers[MAX_MULTIPLES];
} prepared_sum;

CKKS_MUST_USE ckks_status sum_prepare(ckks_evaluator *evaluator, prepared_sum *prepared,
                                      const sum *terms);
/* Positions [start, end) of limb i, for each part of `out` that is not a zeroed view. */
void sum_span(const prepared_sum *s, const poly out[MAX_PARTS], int32_t i, size_t start,
              size_t end);
/* Adds limb i of the factors, for their parts from `first_part` up. */
void prefetch_factors(prefetch_list *next, const sum *terms, size_t first_part, int32_t i);
bool sum_reads(const sum *terms, const ckks_ciphertext *c);

#endif
