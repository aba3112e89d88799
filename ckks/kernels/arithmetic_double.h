/* Arithmetic for q < 2^50 with a fused multiply-add, which finds the rounding error of a product
 * exactly [HLQ14]. A lane holds a signed integer as a double, exact up to 2^53. The bounds assume
 * rounding to nearest, which each kernel sets. Nothing is ever subnormal, so time does not depend
 * on data. Follows a lanes_*.h. */
#ifndef CKKS_KERNELS_ARITHMETIC_DOUBLE_H
#define CKKS_KERNELS_ARITHMETIC_DOUBLE_H

#include <string.h>

#ifdef __FAST_MATH__
#error "these kernels need exact IEEE arithmetic: build without -ffast-math"
#endif

enum { MAX_ROW_BITS = 50 };
_Static_assert(NARROW_PRIME_BITS + 2 <= 52, "factors reach 4q");
_Static_assert(ROOMY_PRIME_BITS + 7 <= 52, "factors of a roomy prime reach 128q");

/* The doubles within 2^51 of this one are the integers, so adding it rounds. */
#define ROUNDER 0x1.8p52

typedef struct field {
    reals q, reciprocal;
    lanes integer_q;
    reals q_less_1, rounder_q; /* for a short prime: q - 1, and ROUNDER·q */
    headroom room;
} field;

/* Forward, a layer takes a value x to at most x + q/2 + x·q/2^53. At 48 bits, 17 layers then stay
 * under 13q < 2^52. A short prime's factors stay under 9q forward and 64q inverse, and so its
 * quotients k under half of that. It is short if k·(q - 1) - ROUNDER always fits a double: q - 1 is
 * a multiple of 2N, and only its odd part takes up bits. */
INLINE headroom headroom_of(const modulus *q, direction way) {
    if (q->bits > (way == FORWARD ? 48 : ROOMY_PRIME_BITS)) return TIGHT;
    const uint64_t most_quotient = (way == FORWARD ? 5 : 33) * q->value;
    const uint64_t odd_part = q->value >> __builtin_ctzll(q->value - 1);
    const uint64_t rounder_part = (UINT64_C(1) << 53) / (2 * MIN_VECTOR_DEGREE);
    const uint128 mantissa = (uint128)most_quotient * odd_part + rounder_part;
    return q->bits <= ROOMY_PRIME_BITS && mantissa >> 53 == 0 ? SHORT : ROOMY;
}

INLINE field field_make(const modulus *q, headroom room) {
    const double value = (double)(int64_t)q->value;
    return (field){.q = broadcast_real(value),
                   .reciprocal = broadcast_real(1 / value),
                   .integer_q = broadcast(q->value),
                   .q_less_1 = broadcast_real(value - 1),
                   .rounder_q = broadcast_real(ROUNDER * value),
                   .room = room};
}

/* The integer nearest to a·b, if that is at most 2^51 in magnitude. */
INLINE reals rounded_product(reals a, reals b) {
    return product_plus(a, b, broadcast_real(ROUNDER)) - broadcast_real(ROUNDER);
}

INLINE reals quotient_of(const field *f, reals x) {
    return rounded_product(x, f->reciprocal);
}

INLINE reals centred(const field *f, reals x) {
    return minus_product(x, quotient_of(f, x), f->q);
}

/* Any value -> at most q/2 + 1 in magnitude. */
INLINE lanes shrink(const field *f, lanes x) {
    return (lanes)centred(f, (reals)x);
}

INLINE lanes enter(lanes residue) {
    return (lanes)to_reals(residue);
}

/* (-q, q) -> [0, q), as an integer. */
INLINE lanes leave_product(const field *f, lanes x) {
    return to_residues((reals)x, f->integer_q);
}

INLINE lanes leave(const field *f, lanes x) {
    return leave_product(f, shrink(f, x));
}

typedef struct twiddle {
    reals value, ratio; /* w in (-q/2, q/2), and w / q */
} twiddle;

INLINE double signed_residue(const modulus *q, uint64_t w) {
    return (double)(int64_t)(w > q->value / 2 ? w - q->value : w);
}

INLINE twiddle twiddle_make(const modulus *q, uint64_t w) {
    const double value = signed_residue(q, w);
    return (twiddle){broadcast_real(value), broadcast_real(value / (double)(int64_t)q->value)};
}

INLINE size_t twiddle_words(size_t degree) {
    return degree;
}

INLINE void twiddle_store(const prime *p, uint64_t *table, size_t node, uint64_t w) {
    const double value = signed_residue(&p->q, w);
    memcpy(table + node, &value, sizeof value);
}

INLINE twiddle twiddle_load(const field *f, const uint64_t *entry, size_t degree, size_t period) {
    (void)degree;
    const reals value = (reals)load_periodic(entry, period);
    return (twiddle){value, value * f->reciprocal};
}

INLINE void twiddle_prefetch(const uint64_t *entry, size_t degree, size_t period) {
    (void)degree, (void)period;
    prefetch(entry, 0);
}

/* x·w - k·q in four operations, not six. With K = k + ROUNDER, the second gives k·(q - 1) - ROUNDER
 * exactly, and so the third the remainder plus K. */
INLINE reals short_product(const field *f, reals x, twiddle w) {
    const reals shifted_quotient = product_plus(x, w.ratio, broadcast_real(ROUNDER));
    const reals multiple = product_minus(shifted_quotient, f->q_less_1, f->rounder_q);
    return product_minus(x, w.value, multiple) - shifted_quotient;
}

/* For |x| <= 2^52. The ratio is rounded twice, each time by at most 2^-53 of itself, so
 * the result is at most q/2 + |x|·q/2^53 in magnitude: below q/2 + |x|/8, and below q. */
INLINE lanes multiply(const field *f, lanes x, twiddle w) {
    if (f->room == SHORT) return (lanes)short_product(f, (reals)x, w);
    const reals rounded = (reals)x * w.value;
    const reals remainder = minus_product(rounded, rounded_product((reals)x, w.ratio), f->q);
    return (lanes)(remainder + product_minus((reals)x, w.value, rounded));
}

INLINE lanes forward_start(const field *f, lanes x) {
    (void)f;
    return x;
}

/* From 4q, the four layers of a pass reach 1.5q, 2.2q, 3q and 3.9q if the first one shrinks x.
 * A roomy prime needs no shrinking. */
INLINE void forward_butterfly(const field *f, lanes *x, lanes *y, twiddle w, uint32_t layer) {
    const reals low = (reals)(layer == 0 && f->room == TIGHT ? shrink(f, *x) : *x);
    const reals product = (reals)multiply(f, *y, w);
    *x = (lanes)(low + product);
    *y = (lanes)(low - product);
}

/* Values are below 2q after an odd layer, and below q after an even one, such as a pass's last.
 * For a roomy prime the sums double instead, and vector_ntt.h keeps x and y below 64q. */
INLINE void inverse_butterfly(const field *f, lanes *x, lanes *y, twiddle w, uint32_t layer) {
    const lanes total = (lanes)((reals)*x + (reals)*y);
    *y = multiply(f, (lanes)((reals)*y - (reals)*x), w);
    *x = layer % 2 == 0 && f->room == TIGHT ? shrink(f, total) : total;
}

/* A sum of products is high - offset + low. The offset is a power of two above the sum. It fixes
 * the last place of `high`, so that the rounding errors, which `low` collects, are exact. */
typedef struct sum {
    reals low, high;
} sum;

typedef struct sum_plan {
    size_t capacity;
    bool small; /* one quotient reduces the sum */
    reals offset;
} sum_plan;

/* A quotient is found to 2^-52 of itself. Up to this one that is less than 1/2, so the remainder
 * is below q. */
#define MAX_SMALL_QUOTIENT (UINT64_C(7) << 48)

/* `sum_finish` adds `low` to a remainder of `high`, and that must stay below 2^53. Each product
 * brings up to offset/2^53 to the one, and 2^-52 of itself to the other. The residue carried in and
 * the rounded quotient bring 1.5q. In units of 2^50, for products of 96, 98 and 100 bits, that is
 * 16·(1/8 + 1/64), 11·(1/2 + 1/16) and 5·(1 + 1/4), each below 8 - 1.5. */
INLINE sum_plan sum_plan_make(const modulus *q, size_t products, uint32_t row_bits) {
    const bool small = (uint64_t)products << row_bits <= MAX_SMALL_QUOTIENT;
    if (q->bits + row_bits <= 96) return (sum_plan){16, small, broadcast_real(0x1p100)};
    if (q->bits + row_bits <= 98) return (sum_plan){11, small, broadcast_real(0x1p102)};
    return (sum_plan){5, small, broadcast_real(0x1p103)};
}

INLINE sum sum_start(const sum_plan *plan, lanes residue) {
    return (sum){.low = (reals)residue, .high = plan->offset};
}

INLINE sum sum_add(sum s, lanes a, lanes b) {
    const reals high = product_plus((reals)a, (reals)b, s.high);
    return (sum){.low = s.low + product_plus((reals)a, (reals)b, s.high - high), .high = high};
}

/* high + low -> (-q, q) */
INLINE reals sum_remainder(const field *f, reals high, reals low, bool small) {
    if (small) return minus_product(high, quotient_of(f, high + low), f->q) + low;
    return centred(f, minus_product(high, nearest_integer(high * f->reciprocal), f->q) + low);
}

INLINE lanes sum_finish(const field *f, const sum_plan *plan, sum s) {
    return leave_product(f, (lanes)sum_remainder(f, s.high - plan->offset, s.low, plan->small));
}

#endif
