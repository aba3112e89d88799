/* A context with its keys, and vectors in the clear to compare with. Every helper asserts that its
 * calls succeed, and fixture_close frees all that the helpers made. */
#ifndef TESTS_SUPPORT_FIXTURE_H
#define TESTS_SUPPORT_FIXTURE_H

#include "support/suite.h"

#include <ckks/ckks.h>
#include <complex.h>
#include <math.h>

typedef double complex number;

#define COUNT_OF(array) (sizeof(array) / sizeof *(array))

typedef struct fixture {
    ckks_context *context;
    ckks_evaluator *evaluator;
    ckks_secret_key *secret;
    ckks_public_key *public_key;
    ckks_key_plan *plan; /* starts with relinearisation and conjugation at the top level */
    ckks_keys *keys;
    ckks_plaintext *plain;
    int32_t top;
    uint64_t random_state;
    ckks_ciphertext *ciphertexts[256];
    void *blocks[1024];
    size_t ciphertext_count, block_count;
} fixture;

/* An insecure ring with a fixed seed, a scale of 2^40 and a base of 60 bits. */
ckks_params toy_params(uint32_t log_n, int32_t levels);
ckks_params toy_bootstrap_params(uint32_t log_n, int32_t levels, uint32_t slots);

fixture *fixture_open(ckks_params params);
void fixture_close(fixture *f);
/* Frees the ciphertexts and vectors made so far, so that a long loop has room for more. */
void fixture_recycle(fixture *f);
/* Makes the keys of f->plan again, after a test has added to it, and puts them to use. */
void fixture_make_keys(fixture *f);
/* Adds keys for the steps from `first` to `last` at the top level, and makes the keys again. */
void fixture_add_rotations(fixture *f, int32_t first, int32_t last, size_t slots);
/* Also makes its keys. The caller destroys it. */
ckks_bootstrapper *fixture_bootstrapper(fixture *f, ckks_bootstrap_options options);

uint64_t random_word(fixture *f);
double random_real(fixture *f);                  /* in [-1, 1] */
number *new_vector(fixture *f, size_t slots);    /* of zeros */
number *random_vector(fixture *f, size_t slots); /* in the unit disc */
number *constant_vector(fixture *f, size_t slots, number value);
number *rotated_vector(fixture *f, const number *values, size_t slots, int64_t step);

ckks_ciphertext *new_ciphertext(fixture *f);
ckks_ciphertext *copy_of(fixture *f, const ckks_ciphertext *c);
/* With three parts, and not rescaled. */
ckks_ciphertext *lazy_product(fixture *f, const ckks_ciphertext *a, const ckks_ciphertext *b);
/* Into f->plain, which it returns. */
ckks_plaintext *encoded(fixture *f, const number *values, size_t slots, int32_t level);
/* With the secret key, whose noise is the least. */
ckks_ciphertext *encrypted(fixture *f, const number *values, size_t slots, int32_t level);
ckks_ciphertext *encrypted_constant(fixture *f, number value, int32_t level); /* 8 slots */
number *decrypted(fixture *f, const ckks_ciphertext *c); /* overwrites f->plain */

/* The largest distance between a slot and its expected value. */
double worst_error(fixture *f, const ckks_ciphertext *c, const number *expected);
double worst_error_from(fixture *f, const ckks_ciphertext *c, number expected);
ckks_precision measured_precision(fixture *f, const ckks_ciphertext *c, const number *expected);
/* The same level, scale, slots and residues. */
bool same_bits(const ckks_ciphertext *a, const ckks_ciphertext *b);

#define assert_close(f, c, expected, tolerance)                                                    \
    ck_assert_double_le(worst_error(f, c, expected), tolerance)
#define assert_all_close(f, c, expected, tolerance)                                                \
    ck_assert_double_le(worst_error_from(f, c, expected), tolerance)

#endif
