#include "support/fixture.h"

#include "context/ciphertext.h"

#include <stdlib.h>

ckks_params toy_params(uint32_t log_n, int32_t levels) {
    return (ckks_params){
        .levels = levels, .log_n = log_n, .base_bits = 60, .insecure = true, .insecure_seed = 1};
}

ckks_params toy_bootstrap_params(uint32_t log_n, int32_t levels, uint32_t slots) {
    ckks_params params = toy_params(log_n, levels);
    params.base_bits = 0;
    params.bootstrap_slots = slots;
    return params;
}

fixture *fixture_open(ckks_params params) {
    fixture *f = calloc(1, sizeof *f);
    ck_assert_ptr_nonnull(f);
    f->random_state = params.insecure_seed;
    assert_ok(ckks_context_create(&f->context, &params));
    f->top = (int32_t)ckks_context_chain(f->context)->levels;
    assert_ok(ckks_evaluator_create(&f->evaluator, f->context));
    assert_ok(ckks_secret_key_generate(f->evaluator, &f->secret));
    assert_ok(ckks_public_key_generate(f->evaluator, &f->public_key, f->secret));
    assert_ok(ckks_plaintext_create(&f->plain, f->context));
    assert_ok(ckks_key_plan_create(&f->plan, f->context));
    assert_ok(ckks_key_plan_add_relinearization(f->plan, f->top));
    assert_ok(ckks_key_plan_add_conjugation(f->plan, f->top));
    fixture_make_keys(f);
    return f;
}

void fixture_make_keys(fixture *f) {
    ckks_keys_destroy(f->keys);
    assert_ok(ckks_keys_generate(f->evaluator, &f->keys, f->plan, f->secret));
    assert_ok(ckks_evaluator_use_keys(f->evaluator, f->keys));
}

void fixture_add_rotations(fixture *f, int32_t first, int32_t last, size_t slots) {
    for (int32_t step = first; step <= last; step++)
        assert_ok(ckks_key_plan_add_rotation(f->plan, step, slots, f->top));
    fixture_make_keys(f);
}

ckks_bootstrapper *fixture_bootstrapper(fixture *f, ckks_bootstrap_options options) {
    ckks_bootstrapper *bootstrapper = NULL;
    assert_ok(ckks_bootstrapper_create(f->evaluator, &bootstrapper, &options));
    assert_ok(ckks_key_plan_add_bootstrap_only(f->plan, bootstrapper));
    fixture_make_keys(f);
    return bootstrapper;
}

void fixture_recycle(fixture *f) {
    for (size_t k = 0; k < f->ciphertext_count; k++) ckks_ciphertext_destroy(f->ciphertexts[k]);
    for (size_t k = 0; k < f->block_count; k++) free(f->blocks[k]);
    f->ciphertext_count = f->block_count = 0;
}

void fixture_close(fixture *f) {
    fixture_recycle(f);
    ckks_plaintext_destroy(f->plain);
    ckks_keys_destroy(f->keys);
    ckks_key_plan_destroy(f->plan);
    ckks_public_key_destroy(f->public_key);
    ckks_secret_key_destroy(f->secret);
    ckks_evaluator_destroy(f->evaluator);
    ckks_context_destroy(f->context);
    free(f);
}

/* The high halves of two steps of a linear congruential generator. */
uint64_t random_word(fixture *f) {
    uint64_t word = 0;
    for (int half = 0; half < 2; half++) {
        f->random_state = f->random_state * 6364136223846793005U + 1442695040888963407U;
        word = word << 32 | f->random_state >> 32;
    }
    return word;
}

double random_real(fixture *f) {
    return ldexp((double)(random_word(f) >> 11), -52) - 1;
}

number *new_vector(fixture *f, size_t slots) {
    number *values = calloc(slots, sizeof *values);
    ck_assert(values && f->block_count < COUNT_OF(f->blocks));
    f->blocks[f->block_count++] = values;
    return values;
}

number *random_vector(fixture *f, size_t slots) {
    number *values = new_vector(f, slots);
    for (size_t j = 0; j < slots; j++) {
        const double radius = sqrt(fabs(random_real(f)));
        values[j] = radius * cexp(I * M_PI * random_real(f));
    }
    return values;
}

number *constant_vector(fixture *f, size_t slots, number value) {
    number *values = new_vector(f, slots);
    for (size_t j = 0; j < slots; j++) values[j] = value;
    return values;
}

number *rotated_vector(fixture *f, const number *values, size_t slots, int64_t step) {
    number *rotated = new_vector(f, slots);
    for (size_t j = 0; j < slots; j++) rotated[j] = values[(j + (size_t)step) % slots];
    return rotated;
}

ckks_ciphertext *new_ciphertext(fixture *f) {
    ck_assert_uint_lt(f->ciphertext_count, sizeof f->ciphertexts / sizeof(void *));
    assert_ok(ckks_ciphertext_create(&f->ciphertexts[f->ciphertext_count], f->context));
    return f->ciphertexts[f->ciphertext_count++];
}

ckks_ciphertext *copy_of(fixture *f, const ckks_ciphertext *c) {
    ckks_ciphertext *copy = new_ciphertext(f);
    assert_ok(ckks_copy(f->evaluator, copy, c));
    return copy;
}

ckks_ciphertext *lazy_product(fixture *f, const ckks_ciphertext *a, const ckks_ciphertext *b) {
    ckks_ciphertext *product = new_ciphertext(f);
    assert_ok(ckks_multiply_lazy(f->evaluator, product, a, b));
    return product;
}

/* Real parts, then imaginary parts. */
static double *split(const number *values, size_t slots) {
    double *parts = calloc(2 * slots, sizeof *parts);
    ck_assert_ptr_nonnull(parts);
    for (size_t j = 0; j < slots; j++) {
        parts[j] = creal(values[j]);
        parts[slots + j] = cimag(values[j]);
    }
    return parts;
}

ckks_plaintext *encoded(fixture *f, const number *values, size_t slots, int32_t level) {
    double *parts = split(values, slots);
    assert_ok(ckks_encode(f->evaluator, f->plain, parts, parts + slots, slots, level));
    free(parts);
    return f->plain;
}

ckks_ciphertext *encrypted(fixture *f, const number *values, size_t slots, int32_t level) {
    ckks_ciphertext *c = new_ciphertext(f);
    assert_ok(ckks_encrypt_secret(f->evaluator, c, encoded(f, values, slots, level), f->secret));
    return c;
}

ckks_ciphertext *encrypted_constant(fixture *f, number value, int32_t level) {
    return encrypted(f, constant_vector(f, 8, value), 8, level);
}

number *decrypted(fixture *f, const ckks_ciphertext *c) {
    const size_t slots = ckks_ciphertext_slots(c);
    number *values = new_vector(f, slots);
    double *parts = split(values, slots);
    assert_ok(ckks_decrypt(f->evaluator, f->plain, c, f->secret));
    assert_ok(ckks_decode(f->evaluator, parts, parts + slots, slots, f->plain));
    for (size_t j = 0; j < slots; j++) values[j] = parts[j] + I * parts[slots + j];
    free(parts);
    return values;
}

ckks_precision measured_precision(fixture *f, const ckks_ciphertext *c, const number *expected) {
    const size_t slots = ckks_ciphertext_slots(c);
    double *parts = split(expected, slots);
    ckks_precision precision = {0};
    assert_ok(ckks_measure_precision(f->evaluator, &precision, c, parts, parts + slots, f->secret));
    free(parts);
    return precision;
}

double worst_error(fixture *f, const ckks_ciphertext *c, const number *expected) {
    return exp2(-measured_precision(f, c, expected).worst_bits);
}

double worst_error_from(fixture *f, const ckks_ciphertext *c, number expected) {
    return worst_error(f, c, constant_vector(f, ckks_ciphertext_slots(c), expected));
}

bool same_bits(const ckks_ciphertext *a, const ckks_ciphertext *b) {
    if (a->meta.parts != b->meta.parts || a->meta.limbs != b->meta.limbs ||
        a->meta.slots != b->meta.slots || a->meta.scale != b->meta.scale)
        return false;
    const size_t bytes = a->context->ring.degree * sizeof(uint64_t);
    for (size_t k = 0; k < a->meta.parts; k++)
        for (int32_t i = 0; i < a->meta.limbs; i++)
            if (memcmp(limb(part(a, k), i), limb(part(b, k), i), bytes) != 0) return false;
    return true;
}
