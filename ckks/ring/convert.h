/* Base conversion: from the residues of x modulo D = d₁···dₖ to its residues modulo other primes.
 *
 * With yᵢ = x·(D/dᵢ)⁻¹ mod dᵢ, the CRT gives x = Σ yᵢ·(D/dᵢ) - v·D, where v = round(Σ yᵢ/dᵢ) picks
 * the x between -D/2 and D/2. Modulo a new prime this is a weighted sum of k + 1 rows.
 * This is the exact conversion of [HPS18], with v found in fixed point and not floating point. */
#ifndef CKKS_RING_CONVERT_H
#define CKKS_RING_CONVERT_H

#include "ring/ring.h"

/* Splits `in` into digits of digit_size primes each, and extends digit j to the primes of out[j].
 * For the primes that digit j already has, read `in`: those limbs of out[j] serve as scratch. */
CKKS_MUST_USE ckks_status poly_mod_up(workspace *work, const poly *out, poly in,
                                      int32_t digit_size);
/* The same small polynomial, modulo more primes. */
CKKS_MUST_USE ckks_status poly_raise(workspace *work, poly out, poly in);

/* Any partition of the primes into digits. */
typedef struct digit_map {
    int32_t count;
    int32_t digit_of[CKKS_MAX_PRIMES];
} digit_map;

CKKS_MUST_USE ckks_status poly_extend_digits(workspace *work, const poly *out, poly in,
                                             const digit_map *map);

/* For each of up to three parts: out = round(in / D) + addend, where D is the product of the primes
 * that `in` has and `out` lacks. So it is the rescale, the mod-down of key switching, and both at
 * once. `addends` may be NULL. An output may be its input or its addend. An input with special
 * primes is a key switch's scratch, and loses the limbs that are divided out. */
CKKS_MUST_USE ckks_status poly_divide_round(workspace *work, const poly *out, const poly *in,
                                            const poly *addends, size_t parts);

/* Their steps, for a caller that does more with each limb while it is in cache. */

typedef struct prime_list {
    int32_t indices[CKKS_MAX_SPECIAL_PRIMES + CKKS_MAX_PRIMES];
    size_t count;
} prime_list;

typedef struct conversion {
    prime_list sources, targets;
    poly rows;         /* the yᵢ, on the primes of the sources */
    poly out;          /* left in coefficient form */
    uint64_t *weights; /* for each target: D/d₁, ..., D/dₖ, -D */
    uint32_t row_bits;
} conversion;

/* Those of poly_extend_digits, one for each digit of `limbs` limbs. They are scratch. */
CKKS_MUST_USE ckks_status digit_conversions(workspace *work, conversion **all, const poly *out,
                                            int32_t limbs, const digit_map *map);
/* From the primes that `rows` has and `out` lacks: the centred remainder modulo D. */
conversion remainder_conversion(poly out, poly rows);
/* Makes the row of one source from x's values there, which may lie in that row. */
void conversion_take(const ring *r, const conversion *c, int32_t source, const uint64_t *values,
                     const prefetch_list *next);
/* Once all rows are made. Several at once, so that even small ones keep all threads busy. */
CKKS_MUST_USE ckks_status conversions_finish(workspace *work, conversion *all, size_t count);

/* 1/D modulo prime i. */
uint64_t divisor_inverse(const ring *r, poly in, int32_t kept, int32_t i);

#endif
