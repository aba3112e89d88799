/* Two 64-bit numbers in a register. x86/lanes_avx512.h says what each operation does. */
#ifndef CKKS_KERNELS_LANES_NEON_H
#define CKKS_KERNELS_LANES_NEON_H

#include "kernels/vector.h"

#include <arm_neon.h>

typedef uint64x2_t lanes;
enum { LOG_LANES = 1, LANES = 1 << LOG_LANES };

INLINE lanes load(const void *from) {
    return (lanes)vld1q_u8(from);
}

INLINE void store(void *to, lanes x) {
    vst1q_u8(to, (uint8x16_t)x);
}

INLINE lanes broadcast(uint64_t x) {
    return vdupq_n_u64(x);
}

INLINE lanes load_periodic(const uint64_t *from, size_t period) {
    return period == 1 ? broadcast(*from) : load(from);
}

INLINE lanes plus(lanes a, lanes b) {
    return vaddq_u64(a, b);
}

INLINE lanes minus(lanes a, lanes b) {
    return vsubq_u64(a, b);
}

INLINE lanes shift_left(lanes x, lanes bits) {
    return vshlq_u64(x, (int64x2_t)bits);
}

INLINE lanes shift_right(lanes x, lanes bits) {
    return vshlq_u64(x, vnegq_s64((int64x2_t)bits));
}

INLINE lanes high_half(lanes x) {
    return vshrq_n_u64(x, 32);
}

INLINE lanes times_32(lanes a, lanes b) {
    return vmull_u32(vmovn_u64(a), vmovn_u64(b));
}

INLINE lanes times_64(lanes a, lanes b) {
    const uint32x4_t cross = vmulq_u32((uint32x4_t)a, vrev64q_u32((uint32x4_t)b));
    return vmlal_u32(vshlq_n_u64(vpaddlq_u32(cross), 32), vmovn_u64(a), vmovn_u64(b));
}

INLINE lanes bring_below(lanes x, lanes bound) {
    return vbslq_u64(vcltq_u64(x, bound), x, minus(x, bound));
}

INLINE void zip(lanes *a, lanes *b) {
    const lanes old_a = *a;
    *a = vzip1q_u64(old_a, *b);
    *b = vzip2q_u64(old_a, *b);
}

INLINE void unzip(lanes *a, lanes *b) {
    zip(a, b);
}

/* NEON shuffles bytes, so lane k is named as the bytes 8k to 8k + 7. */
INLINE lanes load_order(const uint32_t *from) {
    const lanes is_second = vtstq_u64(vmovl_u32(vld1_u32(from)), broadcast(1));
    return vbslq_u64(is_second, broadcast(0x0f0e0d0c0b0a0908), broadcast(0x0706050403020100));
}

INLINE lanes shuffle(lanes x, lanes order) {
    return (lanes)vqtbl1q_u8((uint8x16_t)x, (uint8x16_t)order);
}

INLINE uint32_t sign_bits(lanes x) {
    return (uint32_t)(vgetq_lane_u64(x, 0) >> 63 | vgetq_lane_u64(x, 1) >> 63 << 1);
}

typedef float64x2_t reals;

INLINE reals broadcast_real(double x) {
    return vdupq_n_f64(x);
}

INLINE reals product_plus(reals a, reals b, reals c) {
    return vfmaq_f64(c, a, b);
}

INLINE reals product_minus(reals a, reals b, reals c) {
    return vfmaq_f64(-c, a, b);
}

INLINE reals minus_product(reals c, reals a, reals b) {
    return vfmsq_f64(c, a, b);
}

INLINE reals nearest_integer(reals x) {
    return vrndnq_f64(x);
}

INLINE reals to_reals(lanes x) {
    return vcvtq_f64_u64(x);
}

INLINE lanes to_residues(reals x, lanes q) {
    return plus((lanes)vcvtq_s64_f64(x), vcltzq_f64(x) & q);
}

typedef uint32x4_t words;

INLINE words rotate_words(words x, uint32_t bits) {
    return x << bits | x >> (32 - bits);
}

INLINE void zip_words(words *a, words *b) {
    const words old_a = *a;
    *a = vzip1q_u32(old_a, *b);
    *b = vzip2q_u32(old_a, *b);
}

#endif
