#ifndef CKKS_CIRCUITS_POLYNOMIAL_H
#define CKKS_CIRCUITS_POLYNOMIAL_H

#include "scheme/encode.h"

#include <ckks/circuits.h>

typedef struct series_options {
    /* If not NULL, it multiplies the result slot by slot, at no cost in levels. */
    const slot_values *mask;
    bool lazy; /* the result still needs its relinearisation and its rescale */
    /* For an input at twice the scale of its primes. The factor 2 of each Chebyshev power then
     * comes from halving its scale, which saves a product, and a bit of each rounding. */
    bool halves_scales;
} series_options;

/* out = p(x) at the scale p->scale, with no checks and no interval to map. */
CKKS_MUST_USE ckks_status evaluate_series(ckks_evaluator *evaluator, ckks_ciphertext *out,
                                          const ckks_ciphertext *x, const ckks_polynomial *p,
                                          series_options options);

#endif
