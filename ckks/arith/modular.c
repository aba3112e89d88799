#include "arith/modular.h"

#include <math.h>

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

uint64_t mod_from_double(const modulus *q, double x) {
    /* |round(x)| = mantissa · 2^shift exactly, with a mantissa that fits 63 bits. */
    const double magnitude = fabs(round(x));
    const int32_t shift = magnitude < 0x1p63 ? 0 : ilogb(magnitude) - 62;
    const uint64_t mantissa = (uint64_t)ldexp(magnitude, -shift);
    const uint64_t residue = mod_multiply(q, mantissa, mod_pow(q, 2, (uint64_t)shift));
    return x < 0 ? mod_negate(q, residue) : residue;
}
