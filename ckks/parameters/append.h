/* Growing a chain by its primes. */
#ifndef CKKS_PARAMETERS_APPEND_H
#define CKKS_PARAMETERS_APPEND_H

#include "parameters/chain.h"

CKKS_MUST_USE ckks_status check_prime_count(uint64_t count);
/* Appends the largest unused prime of that size. */
CKKS_MUST_USE ckks_status append_prime(ckks_chain *chain, uint32_t bits);
/* Gives a chain that has all its other primes the special ones, of at most `bits` where there is
 * room to choose. Fails with CKKS_INSECURE if there is too little. */
CKKS_MUST_USE ckks_status append_specials(ckks_chain *chain, uint32_t bits);
/* Offers keys all of that room instead, in as few primes as `most_bits` allow. If it returns false,
 * the chain is of no further use. */
bool fill_with_specials(ckks_chain *chain, uint32_t most_bits);

static inline uint32_t bits_of_level(const ckks_params *params, uint32_t scale_bits,
                                     uint32_t level) {
    return params->level_bits ? params->level_bits[level - 1] : scale_bits;
}

#endif
