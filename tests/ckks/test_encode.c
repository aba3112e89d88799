#include "support/fixture.h"

#include <float.h>

enum { LOG_N = 7, DEGREE = 1 << LOG_N };

static double decoded(fixture *f, double value, int32_t level) {
    assert_ok(ckks_encode(f->evaluator, f->plain, &value, NULL, 1, level));
    double result = NAN;
    assert_ok(ckks_decode(f->evaluator, &result, NULL, 1, f->plain));
    return result;
}

/* Slot j is the polynomial's value at ζ^(5^j), with ζ = exp(πi / N). */
START_TEST(encoding_inverts_the_canonical_embedding) {
    fixture *f = fixture_open(toy_params(LOG_N, 1));
    for (size_t slots = 1; slots <= DEGREE / 2; slots *= 2) {
        const number *values = random_vector(f, slots);
        double m[DEGREE], real[DEGREE / 2], imaginary[DEGREE / 2];
        assert_ok(ckks_decode_coefficients(f->evaluator, m, encoded(f, values, slots, 1)));
        assert_ok(ckks_decode(f->evaluator, real, imaginary, DEGREE / 2, f->plain));
        for (size_t j = 0, power = 1; j < DEGREE / 2; j++, power = power * 5 % (2 * DEGREE)) {
            number slot = 0;
            for (size_t k = 0; k < DEGREE; k++)
                slot += m[k] * cexp(I * M_PI * (double)(power * k % (2 * DEGREE)) / DEGREE);
            ck_assert_double_le(cabs(slot - values[j % slots]), (double)slots * 0x1p-40);
            ck_assert_double_le(cabs(slot - real[j] - I * imaginary[j]), 1e-14);
        }
    }
    fixture_close(f);
}
END_TEST

START_TEST(both_keys_encrypt_in_every_small_ring) {
    for (uint32_t log_n = CKKS_MIN_LOG_N; log_n <= 11; log_n++) {
        fixture *f = fixture_open(toy_params(log_n, 1));
        const size_t slots = ckks_context_slots(f->context);
        const number *values = random_vector(f, slots);
        ckks_ciphertext *c = encrypted(f, values, slots, (int32_t)log_n % 2);
        assert_close(f, c, values, 1e-9);
        assert_ok(ckks_encrypt(f->evaluator, c, f->plain, f->public_key));
        assert_close(f, c, values, 1e-7);
        fixture_close(f);
    }
}
END_TEST

START_TEST(values_that_are_huge_or_not_finite_are_refused) {
    const double bad[] = {NAN, INFINITY, -INFINITY, 1e308, DBL_MAX, -DBL_MAX};
    fixture *f = fixture_open(toy_params(4, _i ? 40 : 2)); /* a modulus below, or past, 2^1024 */
    ckks_evaluator *e = f->evaluator;
    ckks_ciphertext *c = encrypted_constant(f, 1, f->top), *before = copy_of(f, c);
    for (size_t k = 0; k < COUNT_OF(bad); k++) {
        const ckks_code code = isfinite(bad[k]) ? CKKS_OVERFLOW : CKKS_INVALID_ARGUMENT;
        const char *words = isfinite(bad[k]) ? "too large" : "not finite";
        const double good[8] = {0}, values[8] = {[5] = bad[k]};
        assert_fails(ckks_encode(e, f->plain, values, NULL, 8, f->top), code, words);
        assert_fails(ckks_encode(e, f->plain, good, values, 8, f->top), code, words);
        assert_fails(ckks_add_constant(e, c, c, bad[k]), code, words);
        assert_fails(ckks_multiply_constant(e, c, c, bad[k]), code, words);
    }
    ck_assert(same_bits(c, before));
    fixture_close(f);
}
END_TEST

START_TEST(values_past_64_bits_keep_their_sign) {
    const double large[] = {0x1p21, 0x1p22, 0x1p23, 0x1p24, 1e9, 1e20};
    fixture *f = fixture_open(toy_params(LOG_N, 3));
    ckks_ciphertext *one = encrypted_constant(f, 1, 3), *out = new_ciphertext(f);
    for (size_t k = 0; k < 2 * COUNT_OF(large); k++) {
        const double value = k % 2 ? -large[k / 2] : large[k / 2], tolerance = 1e-9 * fabs(value);
        ck_assert_double_eq_tol(decoded(f, value, 3), value, tolerance);
        number *values = random_vector(f, 16);
        for (size_t j = 0; j < 16; j++) values[j] *= value;
        assert_close(f, encrypted(f, values, 16, 3), values, tolerance);
        assert_ok(ckks_add_constant(f->evaluator, out, one, value));
        assert_all_close(f, out, 1 + value, tolerance);
        assert_ok(ckks_multiply_constant(f->evaluator, out, one, value));
        assert_all_close(f, out, value, tolerance);
    }
    fixture_close(f);
}
END_TEST

START_TEST(tiny_values_act_as_zero) {
    const double tiny[] = {1e-30, -1e-30, 1e-300, 5e-324, -0.0};
    fixture *f = fixture_open(toy_params(LOG_N, 1));
    ckks_ciphertext *one = encrypted_constant(f, 1, 1), *out = new_ciphertext(f);
    for (size_t k = 0; k < COUNT_OF(tiny); k++) {
        ck_assert_double_eq(decoded(f, tiny[k], 1), 0);
        assert_ok(ckks_add_constant(f->evaluator, out, one, tiny[k]));
        ck_assert(same_bits(out, one));
        assert_ok(ckks_multiply_constant(f->evaluator, out, one, tiny[k]));
        assert_all_close(f, out, 0, 0);
    }
    fixture_close(f);
}
END_TEST

START_TEST(the_last_level_holds_half_its_modulus) {
    fixture *f = fixture_open(toy_params(LOG_N, 1));
    ck_assert_double_eq_tol(decoded(f, -524000, 0), -524000, 1e-6);
    const double over = 524300;
    assert_fails(ckks_encode(f->evaluator, f->plain, &over, NULL, 1, 0), CKKS_OVERFLOW, "level 0");
    fixture_close(f);
}
END_TEST

START_TEST(bad_slot_counts_and_scales_are_refused) {
    fixture *f = fixture_open(toy_params(LOG_N, 1));
    ckks_evaluator *e = f->evaluator;
    double values[DEGREE] = {0};
    const size_t counts[] = {0, 3, DEGREE, SIZE_MAX};
    const double scales[] = {0, -1, NAN, INFINITY};
    for (size_t k = 0; k < COUNT_OF(counts); k++) {
        assert_fails(ckks_encode(e, f->plain, values, NULL, counts[k], 0), CKKS_INVALID_ARGUMENT,
                     "power of two");
        assert_fails(ckks_encode_scaled(e, f->plain, values, NULL, 4, 0, scales[k]),
                     CKKS_INVALID_ARGUMENT, "scale");
    }
    assert_ok(ckks_encode(e, f->plain, values, NULL, 4, 0));
    assert_fails(ckks_decode(e, values, NULL, DEGREE, f->plain), CKKS_INVALID_ARGUMENT, "only 64");
    fixture_close(f);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, values_that_are_huge_or_not_finite_are_refused, 0, 2);
    tcase_add_test(tests, encoding_inverts_the_canonical_embedding);
    tcase_add_test(tests, both_keys_encrypt_in_every_small_ring);
    tcase_add_test(tests, values_past_64_bits_keep_their_sign);
    tcase_add_test(tests, tiny_values_act_as_zero);
    tcase_add_test(tests, the_last_level_holds_half_its_modulus);
    tcase_add_test(tests, bad_slot_counts_and_scales_are_refused);
}
