/* What follows from a chain of primes: its validity, and the shape of its keys.
 *
 * Inside the library a ciphertext's size is counted in limbs, one for each prime that it still has:
 * level l has base_count + l of them. */
#ifndef CKKS_SCHEME_CHAIN_H
#define CKKS_SCHEME_CHAIN_H

#include <ckks/context.h>

/* Everything that the rest of the library relies on, security included. Any bytes may be passed. */
CKKS_MUST_USE ckks_status chain_check(const ckks_chain *chain);
bool chain_equal(const ckks_chain *a, const ckks_chain *b);
double log2_product(const uint64_t *primes, size_t count);

uint32_t chain_parties(const ckks_chain *chain);
/* The expected squared norm of the (joint) secret. */
double chain_secret_norm(const ckks_chain *chain);
uint32_t chain_evalmod_levels(const ckks_chain *chain);

/* Hybrid key switching splits `limbs` primes into digits, and works modulo P·Q, where P is the
 * product of the first `specials` special primes. */
typedef struct key_shape {
    int32_t limbs, digit_size, specials;
} key_shape;

static inline int32_t digit_count(int32_t limbs, int32_t digit_size) {
    return (limbs + digit_size - 1) / digit_size;
}

/* The fastest shape whose noise vanishes in the rounding; failing that, the quietest. Stored keys
 * are looked up by shape, so the choice for a given chain must not change. */
key_shape chain_key_shape(const ckks_chain *chain, int32_t limbs);
/* log2(P / the largest digit). */
double key_shape_margin(const ckks_chain *chain, key_shape shape);

#endif
