/* What makes a bootstrap fast, each against the plain way to the same result. */
#include "bootstrap/stages.h"
#include "checks.h"
#include "circuits/polynomial.h"
#include "parameters/key_shape.h"

START_TEST(real_values_are_folded_and_lose_their_imaginary_parts) {
    for (uint32_t slots = 2; slots <= 256; slots *= 2) {
        fixture *f = fixture_open(toy_bootstrap_params(9, 1, slots));
        const ckks_bootstrap_options options = {.real = true, .bound = 1};
        ckks_bootstrapper *b = fixture_bootstrapper(f, options);
        ck_assert_uint_eq(b->design.dft_slots, slots / 2);
        number *values = constant_vector(f, slots, I);
        values[slots - 1] = 1; /* the last of the half that travels times i */
        check_vector(f, b, options, values, slots);
        ckks_bootstrapper_destroy(b);
        fixture_close(f);
    }
}
END_TEST

static void note_raised_limbs(void *user, ckks_stage stage, const ckks_ciphertext *state) {
    if (stage == CKKS_STAGE_MOD_RAISE) *(int32_t *)user = state->meta.limbs;
}

START_TEST(the_matrix_in_the_raise_spends_no_prime) {
    fixture *f = fixture_open(toy_bootstrap_params(10, 1, 128U << _i));
    const ckks_bootstrap_options options = {.bound = 1};
    ckks_bootstrapper *b = fixture_bootstrapper(f, options);
    ck_assert(b->to_slots.factors[0]->from_sparse);
    int32_t limbs = 0;
    ckks_evaluator_observe(f->evaluator, note_raised_limbs, &limbs);
    check_vector(f, b, options, random_vector(f, 128U << _i), 128U << _i);
    ck_assert_int_eq(limbs, f->context->all_limbs);
    ckks_bootstrapper_destroy(b);
    fixture_close(f);
}
END_TEST

/* With few slots the mask is held as runs, and with many it is not. */
START_TEST(a_mask_multiplies_any_series_at_no_level) {
    fixture *f = fixture_open(toy_params(8, 4));
    const size_t slots = (size_t)2 << _i;
    double real[128], imaginary[128];
    number *x = new_vector(f, slots), *expected = new_vector(f, slots);
    for (size_t j = 0; j < slots; j++)
        real[j] = random_real(f), imaginary[j] = random_real(f), x[j] = random_real(f);
    for (size_t degree = 1; degree <= 15; degree++) {
        double c[16] = {0};
        for (size_t k = degree % 2; k <= degree; k += 2) c[k] = random_real(f);
        for (size_t j = 0; j < slots; j++) {
            expected[j] = 0;
            for (size_t k = 0; k <= degree; k++)
                expected[j] +=
                    (real[j] + I * imaginary[j]) * c[k] * cos((double)k * acos(creal(x[j])));
        }
        const ckks_polynomial p = {
            .basis = CKKS_CHEBYSHEV_BASIS, .coefficients = c, .count = degree + 1, .scale = 0x1p40};
        ckks_ciphertext *out = new_ciphertext(f);
        assert_ok(
            evaluate_series(f->evaluator, out, encrypted(f, x, slots, 4), &p,
                            (series_options){.mask = &(slot_values){real, imaginary, slots}}));
        ck_assert_int_eq(ckks_ciphertext_level(out), 4 - (int32_t)bit_length(degree));
        assert_close(f, out, expected, 1e-6);
    }
    fixture_close(f);
}
END_TEST

/* At the larger scale the coefficients pass a word, and take another path. */
START_TEST(runs_hold_the_residues_of_the_whole_plaintext) {
    fixture *f = fixture_open(toy_params(9, 2));
    const ring *r = &f->context->ring;
    const double scale = _i ? 0x1p70 : 0x1p40;
    double real[256];
    for (size_t j = 0; j < COUNT_OF(real); j++) real[j] = random_real(f);
    poly both[2];
    assert_ok(poly_scratch(&f->evaluator->work, both, 2, -1, 3));
    for (size_t slots = 1; slots <= COUNT_OF(real); slots *= 2) {
        const slot_values values = {real, NULL, slots};
        const uint32_t shift = run_shift_of(r, slots);
        ck_assert_uint_eq((size_t)1 << shift, slots <= 32 ? 256 / slots : 1);
        assert_ok(encode_poly(f->evaluator, both[0], values, scale));
        assert_ok(encode_runs(f->evaluator, both[1], values, scale, shift));
        size_t differences = 0;
        for (int32_t i = -1; i < 3; i++)
            for (size_t k = 0; k < r->degree; k++)
                differences += limb(both[0], i)[k] != limb(both[1], i)[k >> shift];
        ck_assert_uint_eq(differences, 0);
    }
    fixture_close(f);
}
END_TEST

START_TEST(only_eval_mods_relinearisations_may_have_a_p_below_their_digits) {
    const ckks_chain chain = selected((ckks_params){.levels = 10, .bootstrap_slots = 256});
    const int32_t top = chain_top_limbs(&chain);
    size_t loud = 0;
    for (int32_t limbs = 1; limbs <= (int32_t)chain.prime_count; limbs++) {
        const key_shape shape = relinearization_shape(&chain, limbs);
        ck_assert(key_shape_is_sound(&chain, shape, true));
        if (key_shape_margin(&chain, shape) >= -1) continue;
        loud++;
        ck_assert_int_gt(limbs, top + 1);
        ck_assert(!key_shape_is_sound(&chain, shape, false));
        const key_shape louder = {limbs, shape.digit_size, shape.specials - 1};
        ck_assert(!key_shape_is_sound(&chain, louder, true));
    }
    ck_assert_uint_gt(loud, 0);
}
END_TEST

static double error_at_the_integers(const ckks_chain *chain) {
    eval_mod_steps steps;
    eval_mod_profile profile;
    list_eval_mod_steps(&steps, chain, NULL);
    profile_eval_mod(&profile, &steps);
    return eval_mod_offset(&profile);
}

START_TEST(the_fitted_series_is_nearer_at_the_integers_than_the_plain_one) {
    ckks_chain chain = selected((ckks_params){.levels = 10, .bootstrap_slots = 256});
    chain.evalmod_degree = (uint32_t)_i;
    const double fitted = error_at_the_integers(&chain);
    chain.bootstrap_layout = 0;
    ck_assert_double_lt(fitted, error_at_the_integers(&chain));
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, real_values_are_folded_and_lose_their_imaginary_parts);
    tcase_add_loop_test(tests, the_matrix_in_the_raise_spends_no_prime, 0, 2);
    tcase_add_loop_test(tests, a_mask_multiplies_any_series_at_no_level, 0, 7);
    tcase_add_loop_test(tests, runs_hold_the_residues_of_the_whole_plaintext, 0, 2);
    tcase_add_test(tests, only_eval_mods_relinearisations_may_have_a_p_below_their_digits);
    tcase_add_loop_test(tests, the_fitted_series_is_nearer_at_the_integers_than_the_plain_one, 26,
                        32);
}
