/* Arithmetic for q < 2^50 with AVX2's fused multiply-add, which finds the rounding error of a
 * product exactly. A lane holds a signed integer as a double, exact up to 2^53. The bounds assume
 * the default rounding, to nearest. Nothing is ever subnormal, so time does not depend on data. */
#ifndef CKKS_KERNELS_ARITHMETIC_DOUBLE_H
#define CKKS_KERNELS_ARITHMETIC_DOUBLE_H

#include "kernels/lanes_avx2.h"

#include <string.h>

#ifdef __FAST_MATH__
#error "these kernels need exact IEEE arithmetic: build without -ffast-math"
#endif

typedef __m256d reals;

enum { MAX_ROW_BITS = 50, HAS_ROOMY_NTT = true };
_Static_assert(NARROW_PRIME_BITS + 2 <= 52, "factors reach 4q");
_Static_assert(ROOMY_PRIME_BITS + 7 <= 52, "factors of a roomy prime reach 128q");

typedef struct field {
    reals q, reciprocal;
    bool roomy;
} field;

INLINE field field_make(const modulus *q, bool roomy) {
    const double value = (double)(int64_t)q->value;
    return (field){_mm256_set1_pd(value), _mm256_set1_pd(1 / value), roomy};
}

/* x less the nearest multiple of q, for |x / q| <= 2^51: doubles near 1.5·2^52 are integers. */
INLINE reals centred(const field *f, reals x) {
    const reals rounder = _mm256_set1_pd(0x1.8p52);
    return _mm256_fnmadd_pd(_mm256_fmadd_pd(x, f->reciprocal, rounder) - rounder, f->q, x);
}

/* Any value -> at most q/2 + 1 in magnitude. */
INLINE lanes shrink(const field *f, lanes x) {
    return (lanes)centred(f, (reals)x);
}

/* An integer x in [0, 2^52) is the mantissa of the double 2^52 + x. */
INLINE lanes enter(lanes residue) {
    const reals offset = _mm256_set1_pd(0x1p52);
    return (lanes)((reals)(residue | (lanes)offset) - offset);
}

/* (-q, q) -> [0, q), as an integer. */
INLINE lanes leave_product(const field *f, lanes x) {
    const reals offset = _mm256_set1_pd(0x1p52);
    const lanes q = (lanes)(f->q + offset) ^ (lanes)offset;
    return bring_below((lanes)((reals)x + (f->q + offset)) ^ (lanes)offset, q);
}

INLINE lanes leave(const field *f, lanes x) {
    return leave_product(f, shrink(f, x));
}

typedef reals twiddle; /* in (-q/2, q/2) */

INLINE double signed_residue(const modulus *q, uint64_t w) {
    return w > q->value / 2 ? -(double)(q->value - w) : (double)w;
}

INLINE twiddle twiddle_make(const modulus *q, uint64_t w) {
    return _mm256_set1_pd(signed_residue(q, w));
}

INLINE size_t twiddle_words(size_t degree) {
    return degree;
}

INLINE void twiddle_store(const prime *p, uint64_t *table, size_t node, uint64_t w) {
    const double value = signed_residue(&p->q, w);
    memcpy(table + node, &value, sizeof value);
}

INLINE twiddle twiddle_load(const field *f, const uint64_t *entry, size_t degree, size_t period) {
    (void)f, (void)degree;
    return (reals)load_periodic(entry, period);
}

INLINE void twiddle_prefetch(const uint64_t *entry, size_t degree, size_t period) {
    (void)degree, (void)period;
    prefetch(entry, 0);
}

/* For |x| <= 2^52. The rounded product and the reciprocal are each off by 2^-53 of themselves, so
 * the result is at most q/2 + |x|·q/2^53 in magnitude: below q/2 + |x|/8, and below q. */
INLINE lanes multiply(const field *f, lanes x, twiddle w) {
    const reals rounded = (reals)x * w;
    return (lanes)(centred(f, rounded) + _mm256_fmsub_pd((reals)x, w, rounded));
}

INLINE lanes forward_start(const field *f, lanes x) {
    (void)f;
    return x;
}

/* From 4q, the four layers of a pass reach 1.5q, 2.2q, 3q and 3.9q if the first one shrinks x.
 * A roomy prime can afford to gain q in every layer. */
INLINE void forward_butterfly(const field *f, lanes *x, lanes *y, twiddle w, uint32_t layer) {
    const reals low = (reals)(layer == 0 && !f->roomy ? shrink(f, *x) : *x);
    const reals product = (reals)multiply(f, *y, w);
    *x = (lanes)(low + product);
    *y = (lanes)(low - product);
}

/* Values are below 2q after an odd layer, and below q after an even one, such as a pass's last.
 * For a roomy prime the sums double instead, and vector_ntt.h keeps x and y below 64q. */
INLINE void inverse_butterfly(const field *f, lanes *x, lanes *y, twiddle w, uint32_t layer) {
    const lanes total = (lanes)((reals)*x + (reals)*y);
    *y = multiply(f, (lanes)((reals)*y - (reals)*x), w);
    *x = layer % 2 == 0 && !f->roomy ? shrink(f, total) : total;
}

/* A sum of products is high - offset + low. The offset is a power of two above the sum. It fixes
 * the last place of `high`, so that the rounding errors, which `low` collects, are exact. */
typedef struct sum {
    reals low, high;
} sum;

typedef struct sum_plan {
    size_t capacity;
    reals offset;
} sum_plan;

/* `sum_finish` adds `low` to a remainder of `high`, and that must stay below 2^53. Each product
 * brings up to offset/2^53 to the one, and 2^-52 of itself to the other. The residue carried in and
 * the rounded quotient bring 1.5q. In units of 2^50: 16·(1/8 + 1/64) + 1.5 and 5·1.25 + 1.5 < 8. */
INLINE sum_plan sum_plan_make(const modulus *q, size_t products, uint32_t row_bits) {
    (void)products;
    if (q->bits + row_bits <= 96) return (sum_plan){16, _mm256_set1_pd(0x1p100)};
    return (sum_plan){5, _mm256_set1_pd(0x1p103)};
}

INLINE sum sum_start(const sum_plan *plan, lanes residue) {
    return (sum){.low = (reals)residue, .high = plan->offset};
}

INLINE sum sum_add(sum s, lanes a, lanes b) {
    const reals high = _mm256_fmadd_pd((reals)a, (reals)b, s.high);
    return (sum){.low = s.low + _mm256_fmadd_pd((reals)a, (reals)b, s.high - high), .high = high};
}

INLINE lanes sum_finish(const field *f, const sum_plan *plan, sum s) {
    const reals high = s.high - plan->offset;
    const reals quotient = _mm256_round_pd(high * f->reciprocal, _MM_FROUND_NINT);
    return leave(f, (lanes)(_mm256_fnmadd_pd(quotient, f->q, high) + s.low));
}

#endif
