/* Each bootstrap must meet the precision that the library states, and that must meet a floor. */
#include "checks.h"

enum { FLOOR_BITS = 16 };

START_TEST(every_slot_count_real_and_complex) {
    const uint32_t rings[] = {3, 4, 6, 10};
    for (size_t k = 0; k < COUNT_OF(rings); k++)
        for (uint32_t slots = 1; slots < 1U << rings[k]; slots *= 2)
            check_bootstrap(toy_bootstrap_params(rings[k], 1, slots),
                            (ckks_bootstrap_options){.real = _i}, FLOOR_BITS);
}
END_TEST

START_TEST(every_pair_of_level_budgets) {
    const uint32_t layers = (uint32_t)_i;
    ckks_params params = toy_bootstrap_params(8, 1, 1U << layers);
    for (uint32_t pair = 0; pair < layers * layers; pair++) {
        params.coeffs_to_slots_levels = 1 + pair / layers;
        params.slots_to_coeffs_levels = 1 + pair % layers;
        check_bootstrap(params, (ckks_bootstrap_options){0}, FLOOR_BITS);
    }
    ckks_chain chain;
    params.coeffs_to_slots_levels = layers + 1;
    assert_fails(ckks_chain_select(&chain, &params), CKKS_INVALID_ARGUMENT, "at most");
    params.coeffs_to_slots_levels = 0, params.slots_to_coeffs_levels = layers + 1;
    assert_fails(ckks_chain_select(&chain, &params), CKKS_INVALID_ARGUMENT, "at most");
}
END_TEST

static const struct variant {
    double bound;
    uint32_t scale_bits, parties;
    double floor_bits;
} variants[] = {{1, 40, 1, FLOOR_BITS},
                {10, 40, 1, FLOOR_BITS},
                {1000, 40, 1, 12},
                {0.01, 40, 1, 16},
                {1, 30, 1, 12},
                {1, 50, 1, 22},
                {1000, 50, 1, 18},
                {1, 59, 1, 22},
                {1, 40, 5, FLOOR_BITS},
                {1, 50, 5, 22},
                {1, 40, CKKS_MAX_PARTIES, 14}};

START_TEST(bounds_scales_and_parties) {
    const struct variant v = variants[_i];
    for (uint32_t slots = 4; slots <= 256; slots *= 8) {
        ckks_params params = toy_bootstrap_params(9, 2, slots);
        params.scale_bits = v.scale_bits, params.parties = v.parties;
        check_bootstrap(params, (ckks_bootstrap_options){.bound = v.bound}, v.floor_bits);
    }
}
END_TEST

/* The integers that a joint key leaves are those of one secret with all the parties' weight. Errors
 * are largest at a few of them, so this takes many slots to see. */
START_TEST(the_stated_precision_holds_for_the_integers_of_a_joint_key) {
    ckks_params params = toy_bootstrap_params(9, 1, 256);
    params.parties = (uint32_t)_i;
    ckks_chain chain;
    assert_ok(ckks_chain_select(&chain, &params));
    chain.encapsulation_weight *= chain.parties;
    chain.parties = 1;
    fixture *f = fixture_open((ckks_params){.chain = &chain, .insecure_seed = 1});
    const ckks_bootstrap_options options = {.bound = 1};
    ckks_bootstrapper *b = fixture_bootstrapper(f, options);
    ck_assert_double_ge(ckks_bootstrapper_precision(b), FLOOR_BITS);
    for (size_t round = 0; round < 16; round++)
        check_vector(f, b, options, constant_vector(f, 256, 1), 256);
    ckks_bootstrapper_destroy(b);
    fixture_close(f);
}
END_TEST

START_TEST(fewer_slots_than_were_planned) {
    const ckks_params params = toy_bootstrap_params(7, 1, 64);
    for (size_t slots = 1; slots < 64; slots *= 4)
        check_bootstrap(params, (ckks_bootstrap_options){.slots = slots}, FLOOR_BITS);
    fixture *f = fixture_open(params);
    const ckks_bootstrap_options options = {.slots = 4, .bound = 1};
    ckks_bootstrapper *b = fixture_bootstrapper(f, options);
    check_vector(f, b, options, random_vector(f, 1), 1);
    ckks_bootstrapper_destroy(b);
    fixture_close(f);
}
END_TEST

/* As a program may, that makes its keys with one bootstrapper and serves with another. */
START_TEST(the_keys_serve_real_and_complex_values_alike) {
    for (uint32_t slots = 1; slots <= 256; slots *= 4) {
        fixture *f = fixture_open(toy_bootstrap_params(9, 1, slots));
        const ckks_bootstrap_options planned = {.real = _i}, used = {.real = !_i, .bound = 1};
        ckks_bootstrapper *first = fixture_bootstrapper(f, planned), *second = NULL;
        const uint64_t own_bytes = ckks_key_plan_memory(f->plan);
        assert_ok(ckks_key_plan_add_bootstrap(f->plan, first));
        if (slots > 1) ck_assert_uint_gt(ckks_key_plan_memory(f->plan), own_bytes);
        fixture_make_keys(f);
        assert_ok(ckks_bootstrapper_create(f->evaluator, &second, &used));
        check_vector(f, second, used, random_vector(f, slots), slots);
        ckks_bootstrapper_destroy(first), ckks_bootstrapper_destroy(second);
        fixture_close(f);
    }
}
END_TEST

START_TEST(an_input_at_any_level_and_scale) {
    fixture *f = fixture_open(toy_bootstrap_params(7, 3, 8));
    ckks_bootstrapper *b = fixture_bootstrapper(f, (ckks_bootstrap_options){0});
    const double tolerance = exp2(-ckks_bootstrapper_precision(b));
    ckks_ciphertext *out = new_ciphertext(f);
    for (int32_t level = 1; level <= 3; level++) {
        ckks_ciphertext *c = encrypted_constant(f, 0.75, level);
        assert_ok(ckks_bootstrap(f->evaluator, out, c, b));
        assert_all_close(f, out, 0.75, tolerance);
        assert_ok(ckks_relinearize(f->evaluator, c, lazy_product(f, c, c)));
        assert_ok(ckks_bootstrap(f->evaluator, out, c, b));
        assert_all_close(f, out, 0.5625, tolerance);
    }
    assert_ok(ckks_subtract(f->evaluator, out, out, out));
    assert_ok(ckks_bootstrap(f->evaluator, out, out, b));
    assert_all_close(f, out, 0, tolerance);
    ckks_bootstrapper_destroy(b);
    fixture_close(f);
}
END_TEST

START_TEST(error_grows_no_faster_than_the_rounds) {
    fixture *f = fixture_open(toy_bootstrap_params(7, 2, 16));
    ckks_bootstrapper *b = fixture_bootstrapper(f, (ckks_bootstrap_options){0});
    number *values = random_vector(f, 16);
    values[0] = 1;
    ckks_ciphertext *c = encrypted(f, values, 16, 2);
    for (int32_t round = 1; round <= 128; round++) {
        while (ckks_ciphertext_level(c) > 0)
            assert_ok(ckks_multiply_constant(f->evaluator, c, c, -1));
        assert_ok(ckks_bootstrap(f->evaluator, c, c, b));
        ck_assert_int_eq(ckks_ciphertext_level(c), 2);
        ck_assert(ckks_ciphertext_scale(c) == ckks_context_scale(f->context, 2));
        assert_close(f, c, values, round * exp2(-ckks_bootstrapper_precision(b)));
    }
    ckks_bootstrapper_destroy(b);
    fixture_close(f);
}
END_TEST

START_TEST(what_cannot_be_refreshed_is_refused) {
    fixture *f = fixture_open(toy_bootstrap_params(6, 1, 8));
    ckks_evaluator *e = f->evaluator;
    ckks_bootstrapper *b = NULL;
    const ckks_bootstrap_options bad[] = {
        {.slots = 16}, {.slots = 3}, {.bound = -1}, {.bound = NAN}};
    for (size_t k = 0; k < COUNT_OF(bad); k++)
        assert_fails(ckks_bootstrapper_create(e, &b, &bad[k]), CKKS_INVALID_ARGUMENT, "");
    assert_fails(ckks_bootstrapper_create(e, &b, &(ckks_bootstrap_options){.bound = 1e9}),
                 CKKS_PRECISION_TOO_LOW, "bound");
    assert_ok(ckks_bootstrapper_create(e, &b, NULL));
    ckks_ciphertext *c = encrypted_constant(f, 0.5, 0), *before = copy_of(f, c);
    assert_fails(ckks_bootstrap(e, c, c, b), CKKS_MISSING_KEY, "key");
    assert_fails(ckks_bootstrap(e, c, encrypted(f, new_vector(f, 16), 16, 0), b),
                 CKKS_INVALID_ARGUMENT, "cannot take 16");
    assert_ok(ckks_ciphertext_declare_bound(c, 10));
    assert_fails(ckks_bootstrap(e, c, c, b), CKKS_OVERFLOW, "bound of 1");
    ck_assert(same_bits(c, before));
    ckks_bootstrapper_destroy(b);
    fixture_close(f);

    f = fixture_open(toy_params(6, 1));
    assert_fails(ckks_bootstrapper_create(f->evaluator, &b, NULL), CKKS_INVALID_ARGUMENT,
                 "bootstrap_slots");
    fixture_close(f);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, every_slot_count_real_and_complex, 0, 2);
    tcase_add_loop_test(tests, every_pair_of_level_budgets, 1, 8);
    tcase_add_loop_test(tests, the_stated_precision_holds_for_the_integers_of_a_joint_key, 1, 6);
    tcase_add_loop_test(tests, bounds_scales_and_parties, 0, COUNT_OF(variants));
    tcase_add_test(tests, fewer_slots_than_were_planned);
    tcase_add_loop_test(tests, the_keys_serve_real_and_complex_values_alike, 0, 2);
    tcase_add_test(tests, an_input_at_any_level_and_scale);
    tcase_add_test(tests, error_grows_no_faster_than_the_rounds);
    tcase_add_test(tests, what_cannot_be_refreshed_is_refused);
}
