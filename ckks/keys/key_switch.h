/* Hybrid key switching [HK20]: from c·s' to a pair (d₀, d₁) with d₀ + d₁·s ≈ c·s'.
 *
 * A key that held s' alone would multiply its error by c, which is as large as Q. So c is split
 * into small digits, the key holds P·s', and the result is divided by P:
 *
 *     decompose     the digits of c, each extended to the modulus P·Q
 *     key_product   Σ digitⱼ·keyⱼ, which is P·c·s' plus digits times errors
 *     mod_down      the division by P, which leaves little but its own rounding
 *
 * Hoisting shares one decomposition between keys; lazy sums share one mod-down. A lone switch takes
 * these steps on the reference back end, and on the others fused_switch.c interleaves them. */
#ifndef CKKS_KEYS_KEY_SWITCH_H
#define CKKS_KEYS_KEY_SWITCH_H

#include "context/sum.h"
#include "keys/keys.h"
#include "ring/convert.h"

typedef struct switch_input {
    /* What joins (d₀, d₁) before the automorphism: for a rotation, c₀. Each is a zeroed view, or is
     * modulo Q and gets multiplied by P, or is modulo P·Q already. */
    poly carried[2];

    /* Set by `decompose`. */
    poly source; /* c, which must stay unchanged */
    poly digits[CKKS_MAX_PRIMES];
    digit_map map;
    uint64_t special_product[CKKS_MAX_PRIMES]; /* P modulo each prime of Q */
} switch_input;

static inline bool digit_has_prime(const switch_input *input, int32_t j, int32_t i) {
    return i >= 0 && i < input->source.end && input->map.digit_of[i] == j;
}

const uint64_t *digit_limb(const switch_input *input, int32_t j, int32_t i);

/* Whether the key has the gadget and the P of this decomposition. False if none is made yet. */
bool key_fits_digits(const switching_key *key, const switch_input *input);

/* All of `decompose` but the digits' values. */
CKKS_MUST_USE ckks_status prepare_digits(ckks_evaluator *evaluator, switch_input *input, poly c,
                                         key_shape shape, int32_t limbs);
/* The digits are scratch, and have `limbs` limbs besides the special ones. */
CKKS_MUST_USE ckks_status decompose(ckks_evaluator *evaluator, switch_input *input, poly c,
                                    key_shape shape, int32_t limbs);

/* out = addend + Σ over the keys, each product followed by its key's automorphism. All have the
 * shape of the decomposition. `addend` is a pair modulo P·Q, which may be `out`, or NULL.
 * A half of it may be a zeroed view. */
void key_product(ckks_evaluator *evaluator, const poly out[2], const switch_input *input,
                 const switching_key *const *keys, size_t key_count, const poly *addend);
/* One chunk of it, at position `at` of limb i, for one key. `addend` may be NULL. */
void key_product_pair(const ring *r, uint64_t *const out[2], const switch_input *input,
                      const switching_key *key, int32_t i, size_t at, uint64_t *const addend[2]);
void count_key_product(ckks_evaluator *evaluator, const switch_input *input);

/* out = pair / P + addend, with the metadata `meta`. If that has a limb less, it rescales too. */
CKKS_MUST_USE ckks_status mod_down(ckks_evaluator *evaluator, ckks_ciphertext *out,
                                   const metadata *meta, const poly pair[2],
                                   const ckks_ciphertext *addend);

/* key_product, then mod_down. */
CKKS_MUST_USE ckks_status finish_switch(ckks_evaluator *evaluator, ckks_ciphertext *out,
                                        const metadata *meta, const switch_input *input,
                                        const switching_key *const *keys, size_t key_count,
                                        const ckks_ciphertext *addend);

/* All three steps for one key. It switches the last part of `in`, and carries the others. */
CKKS_MUST_USE ckks_status switch_key(ckks_evaluator *evaluator, ckks_ciphertext *out,
                                     const metadata *meta, const ckks_ciphertext *in,
                                     const switching_key *key, bool add_input);
/* The same for a sum of three parts, which the fused form never stores. */
CKKS_MUST_USE ckks_status switch_key_of_sum(ckks_evaluator *evaluator, ckks_ciphertext *out,
                                            const metadata *meta, const prepared_sum *in,
                                            const switching_key *key);

#endif
