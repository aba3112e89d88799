/* Arithmetic on polynomials, limb by limb, over the primes of `out`, which may be an input. */
#ifndef CKKS_RING_POLY_H
#define CKKS_RING_POLY_H

#include "ring/ring.h"

void poly_copy(const ring *r, poly out, poly in);
void poly_add(const ring *r, poly out, poly a, poly b);
void poly_subtract(const ring *r, poly out, poly a, poly b);
/* out = a·b + addend. The addend may be a zeroed view, or on one limb NULL. */
void poly_multiply_add(const ring *r, poly out, poly a, poly b, poly addend);
void limb_multiply_add(const prime *p, uint64_t *out, const uint64_t *a, const uint64_t *b,
                       const uint64_t *addend);
/* out = out - a·b */
void limb_subtract_product(const prime *p, uint64_t *out, const uint64_t *a, const uint64_t *b);
void poly_subtract_product(const ring *r, poly out, poly a, poly b);
/* out = P·in, where P is the product of the special primes that `out` has and `in` lacks. */
void poly_times_specials(const ring *r, poly out, poly in);
/* The same for `count` values from position `at` of limb i. */
void span_times_specials(const ring *r, uint64_t *out, poly in, int32_t specials, int32_t i,
                         size_t at, size_t count);
/* Times X^(N/2), which is i in every slot. */
void poly_multiply_i(const ring *r, poly out, poly in);

/* Limb i to NTT form, in place, as a step of a parallel loop over the limbs. */
void limb_ntt(const ring *r, poly a, int32_t i);
/* Keeps one of each 2^run_shift values. */
void poly_shorten_runs(const ring *r, poly out, poly in, uint32_t run_shift);
/* N signed coefficients, below 2^62, to NTT form. */
void poly_from_integers(workspace *work, poly out, const int64_t *coefficients);
/* The same for a polynomial in X^(N/count), from its `count` coefficients. Its values come in runs
 * of N/count, and of each 2^run_shift equal ones only one is written. */
CKKS_MUST_USE ckks_status poly_from_subring(workspace *work, poly out, const int64_t *coefficients,
                                            size_t count, uint32_t run_shift);
/* The same on one limb, and faster, for an error or a secret: at most MAX_ERROR in magnitude. */
void limb_from_small(const prime *p, uint64_t *out, const int64_t *coefficients,
                     const prefetch_list *next);
/* N finite coefficients of any size, rounded. */
void poly_from_doubles(workspace *work, poly out, const double *coefficients);
/* The coefficients of X^0, X^gap, X^2gap, ..., as reals between -Q/2 and Q/2. */
CKKS_MUST_USE ckks_status poly_to_doubles(workspace *work, double *coefficients, poly in,
                                          size_t gap);

#endif
