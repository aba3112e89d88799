/* Four 64-bit numbers in a register. lanes_avx512.h says what each operation does. */
#ifndef CKKS_KERNELS_LANES_AVX2_H
#define CKKS_KERNELS_LANES_AVX2_H

#include "kernels/vector.h"

#include <immintrin.h>

typedef __m256i lanes;
enum { LOG_LANES = 2, LANES = 1 << LOG_LANES };

INLINE lanes load(const void *from) {
    return _mm256_loadu_si256(from);
}

INLINE void store(void *to, lanes x) {
    _mm256_storeu_si256(to, x);
}

INLINE lanes broadcast(uint64_t x) {
    return _mm256_set1_epi64x((int64_t)x);
}

INLINE lanes load_periodic(const void *from, size_t period) {
    if (period == 1) return _mm256_broadcastq_epi64(_mm_loadl_epi64(from));
    if (period == 2) return _mm256_broadcastsi128_si256(_mm_loadu_si128(from));
    return load(from);
}

INLINE lanes plus(lanes a, lanes b) {
    return _mm256_add_epi64(a, b);
}

INLINE lanes minus(lanes a, lanes b) {
    return _mm256_sub_epi64(a, b);
}

INLINE lanes shift_left(lanes x, lanes bits) {
    return _mm256_sllv_epi64(x, bits);
}

INLINE lanes shift_right(lanes x, lanes bits) {
    return _mm256_srlv_epi64(x, bits);
}

INLINE lanes high_half(lanes x) {
    return _mm256_srli_epi64(x, 32);
}

INLINE lanes times_32(lanes a, lanes b) {
    return _mm256_mul_epu32(a, b);
}

INLINE lanes times_64(lanes a, lanes b) {
    const lanes cross = plus(times_32(high_half(a), b), times_32(a, high_half(b)));
    return plus(times_32(a, b), _mm256_slli_epi64(cross, 32));
}

INLINE lanes bring_below(lanes x, lanes bound) {
    const __m256d difference = (__m256d)minus(x, bound);
    return (lanes)_mm256_blendv_pd(difference, (__m256d)x, difference);
}

INLINE void zip(lanes *a, lanes *b) {
    const lanes even = _mm256_unpacklo_epi64(*a, *b), odd = _mm256_unpackhi_epi64(*a, *b);
    *a = _mm256_permute2x128_si256(even, odd, 0x20);
    *b = _mm256_permute2x128_si256(even, odd, 0x31);
}

INLINE void unzip(lanes *a, lanes *b) {
    const lanes even = _mm256_permute2x128_si256(*a, *b, 0x20);
    const lanes odd = _mm256_permute2x128_si256(*a, *b, 0x31);
    *a = _mm256_unpacklo_epi64(even, odd);
    *b = _mm256_unpackhi_epi64(even, odd);
}

/* AVX2 shuffles only 32-bit words freely, so lane k is named as the words 2k and 2k + 1. */
INLINE lanes load_order(const uint32_t *from) {
    const lanes k = _mm256_cvtepu32_epi64(_mm_loadu_si128((const void *)from));
    return _mm256_shuffle_epi32(plus(k, k), 0xa0) | broadcast(UINT64_C(1) << 32);
}

INLINE lanes shuffle(lanes x, lanes order) {
    return _mm256_permutevar8x32_epi32(x, order);
}

INLINE uint32_t sign_bits(lanes x) {
    return (uint32_t)_mm256_movemask_pd((__m256d)x);
}

/* Packed values of up to `most_bits` bits. Up to 57, each lies within eight bytes. One shuffle of
 * bytes brings those to its lane, if each half of the register was loaded from near them. */
#define HAS_BYTE_FIELDS
enum { MAX_BYTE_FIELD_BITS = 57 };

typedef struct byte_fields {
    size_t byte[2];
    lanes order, bit;
} byte_fields;

/* Four values of up to 30 bits lie within one half's 16 bytes. */
INLINE byte_fields locate_byte_fields(uint32_t first_value, uint32_t bits, uint32_t most_bits) {
    const uint32_t low = first_value * bits / 8;
    const uint32_t high = most_bits <= 30 ? low : (first_value + 2) * bits / 8;
    const lanes values = plus(_mm256_setr_epi64x(0, 1, 2, 3), broadcast(first_value));
    const lanes position = times_32(values, broadcast(bits));
    const lanes first =
        minus(_mm256_srli_epi64(position, 3), _mm256_setr_epi64x(low, low, high, high));
    const lanes repeated = _mm256_shuffle_epi8(
        first, _mm256_setr_epi64x(0, 0x0808080808080808, 0, 0x0808080808080808));
    return (byte_fields){
        {low, high}, plus(repeated, broadcast(0x0706050403020100)), position & broadcast(7)};
}

INLINE lanes read_byte_fields(const uint8_t *in, const byte_fields *at, uint32_t most_bits) {
    const lanes halves = most_bits <= 30 ? load_periodic(in + at->byte[0], 2)
                                         : _mm256_loadu2_m128i((const void *)(in + at->byte[1]),
                                                               (const void *)(in + at->byte[0]));
    return shift_right(_mm256_shuffle_epi8(halves, at->order), at->bit);
}

typedef __m256d reals;

INLINE reals broadcast_real(double x) {
    return _mm256_set1_pd(x);
}

INLINE reals product_plus(reals a, reals b, reals c) {
    return _mm256_fmadd_pd(a, b, c);
}

INLINE reals product_minus(reals a, reals b, reals c) {
    return _mm256_fmsub_pd(a, b, c);
}

INLINE reals minus_product(reals c, reals a, reals b) {
    return _mm256_fnmadd_pd(a, b, c);
}

INLINE reals nearest_integer(reals x) {
    return _mm256_round_pd(x, _MM_FROUND_TO_NEAREST_INT | _MM_FROUND_NO_EXC);
}

/* AVX2 has no such conversions, but an integer x below 2^52 is the mantissa of 2^52 + x. */
INLINE reals to_reals(lanes x) {
    const reals offset = broadcast_real(0x1p52);
    return _mm256_or_pd((reals)x, offset) - offset;
}

INLINE lanes to_residues(reals x, lanes q) {
    const reals offset = broadcast_real(0x1p52);
    const reals addend = _mm256_blendv_pd(offset, _mm256_or_pd((reals)q, offset), x);
    return (lanes)_mm256_xor_pd(x + addend, offset);
}

typedef uint32_t words __attribute__((vector_size(sizeof(lanes))));

/* A rotation by whole bytes is one shuffle: that of the bytes' own positions. */
INLINE words rotate_words(words x, uint32_t bits) {
    if (bits % 8 != 0) return x << bits | x >> (32 - bits);
    const words positions = (words){0, 4, 8, 12, 0, 4, 8, 12} * 0x01010101 + 0x03020100;
    const words rotated = positions << bits | positions >> (32 - bits);
    return (words)_mm256_shuffle_epi8((lanes)x, (lanes)rotated);
}

INLINE void zip_words(words *a, words *b) {
    const lanes low = _mm256_unpacklo_epi32((lanes)*a, (lanes)*b);
    const lanes high = _mm256_unpackhi_epi32((lanes)*a, (lanes)*b);
    *a = (words)_mm256_permute2x128_si256(low, high, 0x20);
    *b = (words)_mm256_permute2x128_si256(low, high, 0x31);
}

#endif
