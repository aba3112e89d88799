/* What a paper might try: another order, another ratio, another EvalMod. */
#include "bootstrap/stages.h"
#include "checks.h"

static ckks_params by_hand(const ckks_chain *chain) {
    return (ckks_params){.chain = chain, .insecure_seed = 1};
}

START_TEST(the_classic_order_spends_levels_and_keeps_what_it_states) {
    const ckks_bootstrap_options options = {
        .classic_order = true, .real = _i, .bound = _i ? 0.25 : 4};
    for (uint32_t slots = 1; slots <= 64; slots *= 8) {
        ckks_params params = toy_bootstrap_params(7, 3, slots);
        params.slots_to_coeffs_levels = slots == 64 ? 2 : 1;
        const ckks_chain chain = selected(params);
        ck_assert_int_eq(estimated(&chain, &options).level, 3 - params.slots_to_coeffs_levels);
        check_bootstrap(params, options, 17);
    }
    ckks_params params = toy_bootstrap_params(7, 2, 16);
    params.scale_bits = 0, params.bootstrap_precision_bits = 30,
    params.bootstrap_options = &options;
    check_bootstrap(params, options, 30);
    const ckks_chain shallow = selected(toy_bootstrap_params(7, 0, 16));
    ckks_bootstrap_estimate estimate;
    assert_fails(ckks_chain_estimate_bootstrap(&estimate, &shallow, &options), CKKS_OUT_OF_LEVELS,
                 "classic order");
}
END_TEST

static void note_stage(void *user, ckks_stage stage, const ckks_ciphertext *state) {
    (void)state;
    uint32_t *digits = user;
    if (stage >= CKKS_STAGE_SLOTS_TO_COEFFS) *digits = 10 * *digits + stage;
}

START_TEST(the_classic_order_ends_with_slots_to_coeffs) {
    fixture *f = fixture_open(toy_bootstrap_params(6, 1, 8));
    ckks_bootstrapper *b = fixture_bootstrapper(f, (ckks_bootstrap_options){.classic_order = true});
    ckks_ciphertext *c = encrypted_constant(f, 0.5, 0);
    uint32_t digits = 0;
    ckks_evaluator_observe(f->evaluator, note_stage, &digits);
    assert_ok(ckks_bootstrap(f->evaluator, c, c, b));
    ck_assert_uint_eq(digits, 45673);
    ckks_bootstrapper_destroy(b);
    fixture_close(f);
}
END_TEST

/* Below the best ratio each halving costs two bits, and above it each doubling costs one. */
START_TEST(the_message_ratio_trades_the_bend_for_noise) {
    const ckks_params params = toy_bootstrap_params(7, 1, 16);
    const ckks_chain chain = selected(params);
    const ckks_bootstrap_estimate best = estimated(&chain, NULL);
    const double factors[] = {1.0 / 64, 1.0 / 8, 16}, losses[] = {10.4, 4.4, 3.4};
    for (size_t k = 0; k < COUNT_OF(factors); k++) {
        const ckks_bootstrap_options options = {.message_ratio = best.message_ratio * factors[k]};
        const ckks_bootstrap_estimate estimate = estimated(&chain, &options);
        ck_assert(estimate.message_ratio == options.message_ratio);
        ck_assert_double_eq_tol(best.precision_bits - estimate.precision_bits, losses[k], 0.6);
        ck_assert_double_le(check_bootstrap(params, options, 8), 3);
    }
    check_bootstrap(by_hand(&chain), (ckks_bootstrap_options){.message_ratio = 8}, 4);
}
END_TEST

/* The chain is made with room for the depth, and then given the degree, doublings and range. */
START_TEST(an_insecure_chain_takes_any_degree_doublings_and_range) {
    const struct {
        uint32_t degree, doublings;
    } shapes[] = {{63, 0}, {62, 0}, {47, 1}, {40, 1}, {24, 2}, {14, 4}, {7, 6}};
    ckks_params params = toy_bootstrap_params(6, 4, _i ? 32 : 8);
    ckks_chain chain = selected(params);
    const int32_t levels = chain_evalmod_levels(&chain);
    chain.encapsulation_weight = 6, chain.evalmod_range = 3.5;
    for (size_t k = 0; k < COUNT_OF(shapes); k++) {
        chain.evalmod_degree = shapes[k].degree, chain.evalmod_doublings = shapes[k].doublings;
        chain.levels = (uint32_t)(params.levels + levels - chain_evalmod_levels(&chain));
        check_bootstrap(by_hand(&chain), (ckks_bootstrap_options){0}, 12);
    }
    chain.encapsulation_weight = 32;
    ck_assert_double_gt(estimated(&chain, NULL).log_failure, -2);
}
END_TEST

static double half_angle_cosine(double t, void *user) {
    (void)user;
    return cos(M_PI * (t - 0.25));
}

/* Two terms of the series of arcsin(sin 2πt): there is no cubic left. */
static double flat_wave(double t, void *user) {
    (void)user;
    return 4.0 / 3 * sin(2 * M_PI * t) - sin(4 * M_PI * t) / 6;
}

START_TEST(an_eval_mod_of_ones_own_gets_its_levels) {
    double coefficients[256];
    const ckks_polynomial own = {.basis = CKKS_CHEBYSHEV_BASIS,
                                 .coefficients = coefficients,
                                 .count = _i ? 256 : 100,
                                 .low = -13.5,
                                 .high = _i ? 13.5 : 14};
    assert_ok(ckks_chebyshev_fit(coefficients, own.count, _i ? flat_wave : half_angle_cosine, NULL,
                                 own.low, own.high));
    const ckks_bootstrap_options options = {.eval_mod = &own, .eval_mod_doublings = _i ? 0 : 1};
    ckks_params params = toy_bootstrap_params(6, 1, 8);
    const ckks_chain usual = selected(params);
    params.bootstrap_options = &options;
    const double usual_bits = estimated(&usual, NULL).precision_bits;
    check_bootstrap(params, options, _i ? usual_bits + 2 : usual_bits - 2);
}
END_TEST

START_TEST(a_mistaken_experiment_gets_a_message) {
    const double line[] = {0, 2 * M_PI}, constant[] = {1, 0}, broken[] = {0, NAN};
    const ckks_polynomial good = {
        .basis = CKKS_CHEBYSHEV_BASIS, .coefficients = line, .count = 2, .low = -1, .high = 1};
    ckks_polynomial bad[] = {good, good, good, good, good};
    bad[0].basis = CKKS_POWER_BASIS, bad[1].coefficients = constant, bad[2].coefficients = broken;
    bad[3].low = 0.5, bad[4].count = 257;
    const ckks_chain chain = selected(toy_bootstrap_params(6, 1, 8));
    ckks_bootstrap_estimate estimate;
    for (size_t k = 0; k < COUNT_OF(bad); k++)
        assert_fails(ckks_chain_estimate_bootstrap(&estimate, &chain,
                                                   &(ckks_bootstrap_options){.eval_mod = &bad[k]}),
                     CKKS_INVALID_ARGUMENT, "eval_mod");
    assert_fails(ckks_chain_estimate_bootstrap(&estimate, &chain,
                                               &(ckks_bootstrap_options){.eval_mod = &good}),
                 CKKS_INVALID_ARGUMENT, "spends 1 levels, and the chain has 8");
    assert_fails(ckks_chain_estimate_bootstrap(&estimate, &chain,
                                               &(ckks_bootstrap_options){.eval_mod_doublings = 1}),
                 CKKS_INVALID_ARGUMENT, "needs eval_mod");
    assert_fails(ckks_chain_estimate_bootstrap(&estimate, &chain,
                                               &(ckks_bootstrap_options){.message_ratio = 2}),
                 CKKS_INVALID_ARGUMENT, "message_ratio");

    const ckks_chain secure =
        selected((ckks_params){.levels = 1, .log_n = 16, .bootstrap_slots = 256});
    assert_fails(ckks_chain_estimate_bootstrap(&estimate, &secure,
                                               &(ckks_bootstrap_options){.message_ratio = 4}),
                 CKKS_INSECURE, "chance");
}
END_TEST

/* As if an edit had taken a step out of EvalMod behind the back of its list. */
START_TEST(a_stage_that_ends_on_the_wrong_level_is_an_error) {
    fixture *f = fixture_open(toy_bootstrap_params(6, 1, 8));
    ckks_bootstrapper *b = fixture_bootstrapper(f, (ckks_bootstrap_options){.real = true});
    b->design.steps.count--;
    ckks_ciphertext *c = encrypted_constant(f, 0.5, 0);
    assert_fails(ckks_bootstrap(f->evaluator, c, c, b), CKKS_OUT_OF_LEVELS,
                 "eval_mod ended at level 2");
    ckks_bootstrapper_destroy(b);
    fixture_close(f);
}
END_TEST

/* It has the keys of release 1.0: the raise starts the trace, and complex values take two EvalMods.
 */
START_TEST(the_first_layout_still_bootstraps) {
    for (uint32_t slots = 2; slots <= 128; slots *= 8) {
        ckks_chain chain = selected(toy_bootstrap_params(9, 1, slots));
        chain.bootstrap_layout = 0;
        check_bootstrap(by_hand(&chain), (ckks_bootstrap_options){.real = _i}, 20);
    }
}
END_TEST

START_TEST(stored_keys_of_the_second_layout_still_bootstrap) {
    const char *secret =
        _i ? "tests/fixtures/layout_1/light.key" : "tests/fixtures/layout_1/precise.key";
    const char *keys =
        _i ? "tests/fixtures/layout_1/light.keys" : "tests/fixtures/layout_1/precise.keys";
    ckks_chain chain;
    assert_ok(ckks_chain_load(&chain, keys));
    ck_assert(chain.bootstrap_layout == 1 && chain.bootstrap_rounds == (_i ? 0 : 2));
    ck_assert(chain.evalmod_arcsine == (_i ? 0 : 3) &&
              chain.slots_to_coeffs_matrices == (_i ? 0 : 2));
    fixture *f = fixture_open(by_hand(&chain));
    ckks_secret_key_destroy(f->secret);
    ckks_keys_destroy(f->keys);
    assert_ok(ckks_secret_key_load(&f->secret, f->context, secret));
    assert_ok(ckks_keys_load(&f->keys, f->context, keys));
    assert_ok(ckks_evaluator_use_keys(f->evaluator, f->keys));
    for (int32_t real = 0; real < 2; real++) {
        const ckks_bootstrap_options options = {.bound = 1, .real = real};
        ckks_bootstrapper *b = NULL;
        assert_ok(ckks_bootstrapper_create(f->evaluator, &b, &options));
        if (_i && !real) ck_assert(b->to_slots.factors[0]->from_sparse);
        const size_t slots = chain.bootstrap_slots;
        ck_assert_double_ge(check_vector(f, b, options, random_vector(f, slots), slots),
                            _i ? 10 : 35);
        ckks_bootstrapper_destroy(b);
    }
    fixture_close(f);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, stored_keys_of_the_second_layout_still_bootstrap, 0, 2);
    tcase_add_loop_test(tests, the_classic_order_spends_levels_and_keeps_what_it_states, 0, 2);
    tcase_add_test(tests, the_classic_order_ends_with_slots_to_coeffs);
    tcase_add_test(tests, the_message_ratio_trades_the_bend_for_noise);
    tcase_add_loop_test(tests, an_insecure_chain_takes_any_degree_doublings_and_range, 0, 2);
    tcase_add_loop_test(tests, an_eval_mod_of_ones_own_gets_its_levels, 0, 2);
    tcase_add_test(tests, a_mistaken_experiment_gets_a_message);
    tcase_add_test(tests, a_stage_that_ends_on_the_wrong_level_is_an_error);
    tcase_add_loop_test(tests, the_first_layout_still_bootstraps, 0, 2);
}
