/* Holds real bootstraps to what the library states of them. */
#ifndef TESTS_BOOTSTRAP_CHECKS_H
#define TESTS_BOOTSTRAP_CHECKS_H

#include "support/fixture.h"

static inline ckks_bootstrap_estimate estimated(const ckks_chain *chain,
                                                const ckks_bootstrap_options *options) {
    ckks_bootstrap_estimate estimate = {0};
    assert_ok(ckks_chain_estimate_bootstrap(&estimate, chain, options));
    return estimate;
}

static inline ckks_chain selected(ckks_params params) {
    ckks_chain chain = {0};
    assert_ok(ckks_chain_select(&chain, &params));
    return chain;
}

/* The values are in units of the bound. Returns the bits of the worst slot. */
static inline double check_vector(fixture *f, const ckks_bootstrapper *b,
                                  ckks_bootstrap_options options, number *values, size_t slots) {
    for (size_t j = 0; j < slots; j++) values[j] *= options.bound;
    ckks_ciphertext *c = encrypted(f, values, slots, 0);
    number *expected = decrypted(f, c);
    for (size_t j = 0; options.real && j < slots; j++) expected[j] = creal(expected[j]);
    assert_ok(ckks_bootstrap(f->evaluator, c, c, b));
    const int32_t level =
        options.classic_order ? estimated(ckks_context_chain(f->context), &options).level : f->top;
    ck_assert_int_eq(ckks_ciphertext_level(c), level);
    ck_assert_uint_eq(ckks_ciphertext_slots(c), slots);
    ck_assert(ckks_ciphertext_scale(c) == ckks_context_scale(f->context, level));
    const double bits = -log2(worst_error(f, c, expected) / options.bound);
    ck_assert_msg(bits >= ckks_bootstrapper_precision(b),
                  "%zu slots, bound %g: %.2f bits, stated %.2f", slots, options.bound, bits,
                  ckks_bootstrapper_precision(b));
    return bits;
}

/* A constant vector is the worst case of a transform. The sine is worst at 1, and in both parts
 * at once at (1 + i)/2. Returns by how many bits the worst of all beat the statement. */
static inline double check_bootstrap(ckks_params params, ckks_bootstrap_options options,
                                     double floor_bits) {
    fixture *f = fixture_open(params);
    const ckks_chain *chain = ckks_context_chain(f->context);
    if (options.bound == 0) options.bound = 1;
    ckks_bootstrapper *b = fixture_bootstrapper(f, options);
    const double stated = ckks_bootstrapper_precision(b);
    ck_assert_double_ge(stated, floor_bits);
    ck_assert(stated == estimated(chain, &options).precision_bits);
    if (!params.chain && !params.bootstrap_failure_bits)
        ck_assert_double_le(ckks_bootstrapper_log_failure(b), -64);
    const size_t slots = options.slots ? options.slots : chain->bootstrap_slots;
    double bits = check_vector(f, b, options, random_vector(f, slots), slots);
    bits = fmin(bits, check_vector(f, b, options, constant_vector(f, slots, 1), slots));
    bits =
        fmin(bits, check_vector(f, b, options, constant_vector(f, slots, -0.5 - 0.5 * I), slots));
    ckks_bootstrapper_destroy(b);
    fixture_close(f);
    return bits - stated;
}

#endif
