#ifndef CKKS_PARAMETERS_KEY_SHAPE_H
#define CKKS_PARAMETERS_KEY_SHAPE_H

#include "parameters/chain.h"
#include "ring/convert.h"

/* Hybrid key switching splits `limbs` primes into digits, and works modulo P·Q, where P is the
 * product of the first `specials` special primes. */
typedef struct key_shape {
    int32_t limbs;
    int32_t digit_size; /* the most that a digit holds: primes, or bits if digits_by_bits */
    int32_t specials;
} key_shape;

/* The primes of a new bootstrap's chain differ so much that equal counts of them would waste P. */
static inline bool digits_by_bits(const ckks_chain *chain) {
    return chain->bootstrap_layout > 0 && !chain->digits;
}

digit_map assign_digits(const ckks_chain *chain, key_shape shape);
int32_t digit_count(const ckks_chain *chain, key_shape shape);
/* How many of the digits have one of the first `limbs` primes. */
int32_t digits_in_use(digit_map map, int32_t limbs);
key_shape one_digit_shape(const ckks_chain *chain, int32_t limbs, int32_t specials);

/* The fastest shape whose noise vanishes in the rounding; failing that, the quietest. */
key_shape chain_key_shape(const ckks_chain *chain, int32_t limbs);
/* The same for relinearisation. Inside EvalMod a rescale follows at once and divides the noise too,
 * so there P may be smaller than a digit. Not at its last level, whose key serves the levels below.
 */
key_shape relinearization_shape(const ckks_chain *chain, int32_t limbs);
/* The switch back from the sparse secret has one digit, no larger than q₀, and so a small P. */
key_shape raise_shape(const ckks_chain *chain, int32_t limbs);
/* If it applies a matrix, its keys have further special primes beside that P, about as large
 * together as the chain's last prime. They divide the result, so that the matrix takes no prime of
 * Q. */
key_shape raised_matrix_shape(const ckks_chain *chain, int32_t limbs);
/* The time of one switch, in NTTs. */
double key_shape_cost(const ckks_chain *chain, key_shape shape);
/* The same for a ciphertext with fewer limbs than the key. */
double key_shape_cost_at(const ckks_chain *chain, key_shape shape, int32_t used_limbs);
/* The limbs of P·Q, each counted by the time that its kernels take. */
double key_shape_width(const ckks_chain *chain, key_shape shape);
/* log2(P / the largest digit). */
double key_shape_margin(const ckks_chain *chain, key_shape shape);
/* Whether a stored key may state this shape: P is at least half of each digit, or else the
 * shape is as quiet as our own choice. A relinearisation key may count on its rescale. */
bool key_shape_is_sound(const ckks_chain *chain, key_shape shape, bool relinearizes);

#endif
