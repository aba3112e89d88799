/* Division of 64-bit lanes by q, from 32-bit multiplications. Follows a lanes_*.h. */
#ifndef CKKS_KERNELS_LANES_BARRETT_H
#define CKKS_KERNELS_LANES_BARRETT_H

/* floor(a·b / 2^64), at most 2 too small: the lowest of four products and two carries are left
 * out. A Barrett or Shoup remainder that uses it lies in [0, 4q), not [0, 2q). */
INLINE lanes rough_high_product(lanes a, lanes b) {
    const lanes a_high = high_half(a), b_high = high_half(b);
    const lanes cross = plus(high_half(times_32(a_high, b)), high_half(times_32(a, b_high)));
    return plus(times_32(a_high, b_high), cross);
}

/* Any x -> [0, 4q), given floor(2^64 / q). */
INLINE lanes rough_remainder(lanes x, lanes q, lanes reciprocal) {
    return minus(x, times_64(rough_high_product(x, reciprocal), q));
}

/* [0, 4q) -> [0, q) */
INLINE lanes exact_remainder(lanes x, lanes q) {
    return bring_below(bring_below(x, plus(q, q)), q);
}

#endif
