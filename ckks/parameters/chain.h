/* What follows from a chain of primes.
 *
 * Inside the library a ciphertext's size is counted in limbs, one for each prime that it still has:
 * level l has base_count + l of them. */
#ifndef CKKS_PARAMETERS_CHAIN_H
#define CKKS_PARAMETERS_CHAIN_H

#include <ckks/context.h>

enum {
    FAST_PRIME_BITS = 50,   /* the most that the kernels on doubles and IFMA take */
    FASTER_PRIME_BITS = 48, /* doubles then need fewer reductions */
    FASTEST_PRIME_BITS = 30 /* the most for the kernels on 32-bit words */
};

bool chain_equal(const ckks_chain *a, const ckks_chain *b);
double log2_product(const uint64_t *primes, size_t count);

uint32_t chain_parties(const ckks_chain *chain);
/* The expected squared norm of the (joint) secret. */
double chain_secret_norm(const ckks_chain *chain);
/* The standard scale with so many limbs: see ckks_context_scale. */
double chain_scale(const ckks_chain *chain, int32_t limbs);

static inline uint32_t chain_rounds(const ckks_chain *chain) {
    return chain->bootstrap_rounds ? (uint32_t)chain->bootstrap_rounds : 1;
}

/* How many times the usual variance a relinearisation key from two rounds has. Its error is
 * s·e₀ - u·e₁ + e₂, where u is drawn as s is. */
static inline double two_round_factor(const ckks_chain *chain) {
    return 2 * chain_secret_norm(chain) + 1;
}

/* The prime that a rescale from `limbs` divides by. */
static inline double chain_prime(const ckks_chain *chain, int32_t limbs) {
    return (double)chain->primes[limbs - 1];
}

static inline int32_t chain_top_limbs(const ckks_chain *chain) {
    return (int32_t)(chain->base_count + chain->levels);
}

#endif
