#include "arith/modular.h"

#include <string.h>

modulus modulus_make(uint64_t value) {
    const uint128 ratio = ~(uint128)0 / value; /* an odd value does not divide 2^128 */
    return (modulus){.value = value,
                     .bits = bit_length(value),
                     .ratio_high = (uint64_t)(ratio >> 64),
                     .ratio_low = (uint64_t)ratio};
}

uint64_t mod_pow(const modulus *q, uint64_t base, uint64_t exponent) {
    uint64_t power = 1;
    for (; exponent; exponent >>= 1) {
        if (exponent & 1) power = mod_multiply(q, power, base);
        base = mod_multiply(q, base, base);
    }
    return power;
}

uint64_t mod_inverse(const modulus *q, uint64_t a) {
    return mod_pow(q, a, q->value - 2);
}

/* All ones if `bit` is 1. The empty asm hides that there are two cases, so no branch comes
 * of it. */
static uint64_t mask_of(uint64_t bit) {
    uint64_t mask = 0 - bit;
    __asm__("" : "+r"(mask));
    return mask;
}

static uint64_t choose(uint64_t bit, uint64_t if_set, uint64_t if_clear) {
    return if_clear ^ ((if_set ^ if_clear) & mask_of(bit));
}

/* |x| = mantissa·2^power, read from the bits: messages pass through here, and libm branches. */
uint64_t mod_from_double(const modulus *q, double x) {
    enum { MANTISSA_BITS = 52, POWER_BITS = 10, BIAS = 1023 + MANTISSA_BITS };
    uint64_t bits = 0;
    memcpy(&bits, &x, sizeof bits);
    const uint64_t leading_one = UINT64_C(1) << MANTISSA_BITS;
    const uint64_t mantissa = leading_one | (bits & (leading_one - 1));
    const uint64_t power = (bits << 1 >> (MANTISSA_BITS + 1)) - BIAS, is_fraction = power >> 63;
    const uint64_t up = choose(is_fraction, 0, power), down = up - power;
    const uint64_t halves = 2 * mantissa >> choose((63 - down) >> 63, 63, down);
    uint64_t residue = (halves + 1) / 2, square = 2;
    for (uint32_t k = 0; k < POWER_BITS; k++, square = mod_multiply(q, square, square))
        residue = mod_multiply(q, residue, choose(up >> k & 1, square, 1));
    return choose(bits >> 63, mod_negate(q, residue), residue);
}
