#ifndef CKKS_SCHEME_ENCODE_H
#define CKKS_SCHEME_ENCODE_H

#include "context/evaluator.h"

/* `imaginary` may be NULL. */
typedef struct slot_values {
    const double *real, *imaginary;
    size_t count;
} slot_values;

/* That of a fresh plaintext, with nothing of its values. */
metadata encoded_metadata(const ckks_context *context, size_t slots, int32_t limbs, double scale);
/* round(scale·values) as a polynomial over the primes of `out`, which may include special ones. */
CKKS_MUST_USE ckks_status encode_poly(ckks_evaluator *evaluator, poly out, slot_values values,
                                      double scale);
/* In NTT form, so few slots give runs of 2^shift equal residues. */
uint32_t run_shift_of(const ring *r, size_t slots);
/* As encode_poly, but it writes each such run once. */
CKKS_MUST_USE ckks_status encode_runs(ckks_evaluator *evaluator, poly out, slot_values values,
                                      double scale, uint32_t run_shift);
/* The largest modulus among the values. Fails unless all are finite, and fit at that scale. */
CKKS_MUST_USE ckks_status check_values(const ckks_context *context, double *largest,
                                       slot_values values, int32_t limbs, double scale);

#endif
