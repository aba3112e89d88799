/* Eight 64-bit numbers in a register. The other lanes_*.h offer the same operations on fewer. */
#ifndef CKKS_KERNELS_LANES_AVX512_H
#define CKKS_KERNELS_LANES_AVX512_H

#include "kernels/vector.h"

#include <immintrin.h>

typedef __m512i lanes;
enum { LOG_LANES = 3, LANES = 1 << LOG_LANES };

INLINE lanes load(const void *from) {
    return _mm512_loadu_si512(from);
}

INLINE void store(void *to, lanes x) {
    _mm512_storeu_si512(to, x);
}

INLINE lanes broadcast(uint64_t x) {
    return _mm512_set1_epi64((int64_t)x);
}

/* Lane i gets from[i % period], for a period that divides LANES. */
INLINE lanes load_periodic(const uint64_t *from, size_t period) {
    if (period == 1) return broadcast(*from);
    if (period == 2) return _mm512_broadcast_i64x2(_mm_loadu_si128((const void *)from));
    if (period == 4) return _mm512_broadcast_i64x4(_mm256_loadu_si256((const void *)from));
    return load(from);
}

INLINE lanes plus(lanes a, lanes b) {
    return _mm512_add_epi64(a, b);
}

INLINE lanes minus(lanes a, lanes b) {
    return _mm512_sub_epi64(a, b);
}

/* A shift by 64 gives zero. */
INLINE lanes shift_left(lanes x, lanes bits) {
    return _mm512_sllv_epi64(x, bits);
}

INLINE lanes shift_right(lanes x, lanes bits) {
    return _mm512_srlv_epi64(x, bits);
}

INLINE lanes high_half(lanes x) {
    return _mm512_srli_epi64(x, 32);
}

/* The product of the low 32 bits of each. */
INLINE lanes times_32(lanes a, lanes b) {
    return _mm512_mul_epu32(a, b);
}

/* The product modulo 2^64. */
INLINE lanes times_64(lanes a, lanes b) {
    return _mm512_mullo_epi64(a, b);
}

/* [0, 2·bound) -> [0, bound), for bound <= 2^63. */
INLINE lanes bring_below(lanes x, lanes bound) {
    return _mm512_min_epu64(x, minus(x, bound));
}

/* Interleaves a0 a1 a2 ... and b0 b1 b2 ... into a0 b0 a1 b1 ..., whose first half goes to a. */
INLINE void zip(lanes *a, lanes *b) {
    const lanes first = _mm512_setr_epi64(0, 8, 1, 9, 2, 10, 3, 11), old_a = *a;
    *a = _mm512_permutex2var_epi64(old_a, first, *b);
    *b = _mm512_permutex2var_epi64(old_a, plus(first, broadcast(4)), *b);
}

INLINE void unzip(lanes *a, lanes *b) {
    const lanes even = _mm512_setr_epi64(0, 2, 4, 6, 8, 10, 12, 14), old_a = *a;
    *a = _mm512_permutex2var_epi64(old_a, even, *b);
    *b = _mm512_permutex2var_epi64(old_a, plus(even, broadcast(1)), *b);
}

/* Lane i of shuffle(x, load_order(from)) is lane from[i] % LANES of x. */
INLINE lanes load_order(const uint32_t *from) {
    return _mm512_cvtepu32_epi64(_mm256_loadu_si256((const void *)from));
}

INLINE lanes shuffle(lanes x, lanes order) {
    return _mm512_permutexvar_epi64(order, x);
}

/* Bit i is the top bit of lane i. */
INLINE uint32_t sign_bits(lanes x) {
    return _mm512_movepi64_mask(x);
}

/* The same register as doubles, on which +, - and * work too. */
typedef __m512d reals;

INLINE reals broadcast_real(double x) {
    return _mm512_set1_pd(x);
}

/* a·b + c, a·b - c and c - a·b, each rounded once. */
INLINE reals product_plus(reals a, reals b, reals c) {
    return _mm512_fmadd_pd(a, b, c);
}

INLINE reals product_minus(reals a, reals b, reals c) {
    return _mm512_fmsub_pd(a, b, c);
}

INLINE reals minus_product(reals c, reals a, reals b) {
    return _mm512_fnmadd_pd(a, b, c);
}

INLINE reals nearest_integer(reals x) {
    return _mm512_roundscale_pd(x, _MM_FROUND_TO_NEAREST_INT | _MM_FROUND_NO_EXC);
}

/* For integers in [0, 2^52). */
INLINE reals to_reals(lanes x) {
    return _mm512_cvtepi64_pd(x);
}

/* (-q, q) -> [0, q), for q < 2^52. x must not be -0, which a sum is only if both its terms are. */
INLINE lanes to_residues(reals x, lanes q) {
    return bring_below(plus(_mm512_cvttpd_epi64(x), q), q);
}

/* For ChaCha20, the same register as twice as many 32-bit words. */
typedef uint32_t words __attribute__((vector_size(sizeof(lanes))));

INLINE words rotate_words(words x, uint32_t bits) {
    return x << bits | x >> (32 - bits);
}

INLINE void zip_words(words *a, words *b) {
    const words first = {0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23}, old_a = *a;
    *a = (words)_mm512_permutex2var_epi32((lanes)old_a, (lanes)first, (lanes)*b);
    *b = (words)_mm512_permutex2var_epi32((lanes)old_a, (lanes)(first + 8), (lanes)*b);
}

#endif
