#include "arith/primes.h"

#include <gmp.h>

bool is_prime(uint64_t candidate) {
    mpz_t number;
    mpz_init_set_ui(number, candidate);
    const bool prime = mpz_probab_prime_p(number, 25) != 0; /* Baillie-PSW: exact below 2^64 */
    mpz_clear(number);
    return prime;
}

uint64_t ntt_prime_below(uint64_t limit, uint64_t degree) {
    const uint64_t step = 2 * degree;
    if (limit < 2) return 0;
    for (uint64_t candidate = (limit - 2) / step * step + 1; candidate > 1; candidate -= step)
        if (is_prime(candidate)) return candidate;
    return 0;
}

uint64_t primitive_root(const modulus *q, uint64_t degree) {
    uint64_t non_residue = 2;
    while (mod_pow(q, non_residue, (q->value - 1) / 2) == 1) non_residue++;
    return mod_pow(q, non_residue, (q->value - 1) / (2 * degree));
}
