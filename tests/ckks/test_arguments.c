/* Arguments that are NULL, empty, or from other keys or parameters. */
#include "support/fixture.h"

static const double ones[8] = {1, 1, 1, 1, 1, 1, 1, 1};
static const ckks_polynomial square = {.coefficients = ones, .count = 3};

typedef struct setup {
    fixture *f;
    ckks_bootstrapper *bootstrapper;
    ckks_transform *transform;
    ckks_ciphertext *c;
} setup;

static setup open_setup(int32_t levels, uint64_t seed) {
    ckks_params params = toy_bootstrap_params(5, levels, 8);
    params.insecure_seed = seed;
    setup s = {.f = fixture_open(params)};
    const ckks_diagonal shift = {1, ones, NULL};
    assert_ok(ckks_transform_create(s.f->evaluator, &s.transform, &shift, 1, 8, 2));
    assert_ok(ckks_key_plan_add_transform(s.f->plan, s.transform));
    s.bootstrapper = fixture_bootstrapper(s.f, (ckks_bootstrap_options){0});
    s.c = encrypted_constant(s.f, 0.5, 2);
    return s;
}

static void close_setup(setup s) {
    ckks_transform_destroy(s.transform);
    ckks_bootstrapper_destroy(s.bootstrapper);
    fixture_close(s.f);
}

/* Each call in which `in` meets a key, or a ciphertext, of the setup. */
static void check_keyed_calls(setup s, ckks_evaluator *e, ckks_ciphertext *out,
                              const ckks_ciphertext *in, ckks_code code, const char *words) {
    const ckks_ciphertext *own = s.c;
    assert_fails(ckks_add(e, out, in, own), code, words);
    assert_fails(ckks_subtract(e, out, own, in), code, words);
    assert_fails(ckks_multiply(e, out, in, in), code, words);
    assert_fails(ckks_multiply_lazy(e, out, own, in), code, words);
    assert_fails(ckks_dot_lazy(e, out, &in, &own, 1, NULL), code, words);
    assert_fails(ckks_rotate(e, out, in, 1), code, words);
    assert_fails(ckks_conjugate(e, out, in), code, words);
    assert_fails(ckks_sum_slots(e, out, in, 1, 2), code, words);
    assert_fails(ckks_evaluate_polynomial(e, out, in, &square), code, words);
    assert_fails(ckks_transform_apply(e, out, in, s.transform), code, words);
    assert_fails(ckks_bootstrap(e, out, in, s.bootstrapper), code, words);
}

static void check_all_calls(setup s, ckks_evaluator *e, ckks_ciphertext *out,
                            const ckks_ciphertext *in, ckks_code code, const char *words) {
    check_keyed_calls(s, e, out, in, code, words);
    assert_fails(ckks_copy(e, out, in), code, words);
    assert_fails(ckks_add_plain(e, out, in, s.f->plain), code, words);
    assert_fails(ckks_subtract_plain(e, out, in, s.f->plain), code, words);
    assert_fails(ckks_multiply_plain(e, out, in, s.f->plain), code, words);
    assert_fails(ckks_multiply_plain_lazy(e, out, in, s.f->plain), code, words);
    assert_fails(ckks_add_constant(e, out, in, 1), code, words);
    assert_fails(ckks_multiply_constant(e, out, in, 1), code, words);
    assert_fails(ckks_multiply_integer(e, out, in, 1), code, words);
    assert_fails(ckks_multiply_i(e, out, in), code, words);
    assert_fails(ckks_relinearize(e, out, in), code, words);
    assert_fails(ckks_rescale(e, out, in), code, words);
    assert_fails(ckks_relinearize_rescale(e, out, in), code, words);
    assert_fails(ckks_align(e, out, in, 0, 0), code, words);
    assert_fails(ckks_drop_level(e, out, in, 0), code, words);
}

START_TEST(another_key_set_is_refused) {
    const setup a = open_setup(2, 1), b = open_setup(2, 2);
    ckks_evaluator *e = a.f->evaluator;
    ckks_ciphertext *out = copy_of(a.f, a.c);
    check_keyed_calls(a, e, out, b.c, CKKS_KEY_MISMATCH, "different key sets");
    ck_assert(same_bits(out, a.c));
    assert_fails(ckks_decrypt(e, a.f->plain, a.c, b.f->secret), CKKS_KEY_MISMATCH, "secret key");

    /* Two contexts with equal parameters mix freely. */
    assert_ok(ckks_evaluator_use_keys(e, b.f->keys));
    assert_ok(ckks_bootstrap(e, out, b.c, a.bootstrapper));
    assert_all_close(b.f, out, 0.5, 1e-5);
    close_setup(a);
    close_setup(b);
}
END_TEST

START_TEST(other_parameters_are_refused) {
    const setup a = open_setup(2, 1), b = open_setup(3, 1);
    ckks_evaluator *e = a.f->evaluator;
    const ckks_code code = CKKS_PARAMS_MISMATCH;
    const char *words = "other parameters";
    ckks_public_key *public_key = NULL;
    ckks_keys *keys = NULL;
    check_all_calls(a, e, a.c, b.c, code, words);
    check_all_calls(a, e, b.c, a.c, code, words);
    assert_fails(ckks_encode(e, b.f->plain, ones, NULL, 8, 0), code, words);
    assert_fails(ckks_add_plain(e, a.c, a.c, b.f->plain), code, words);
    assert_fails(ckks_encrypt(e, a.c, a.f->plain, b.f->public_key), code, words);
    assert_fails(ckks_encrypt(e, a.c, b.f->plain, a.f->public_key), code, words);
    assert_fails(ckks_encrypt_secret(e, a.c, a.f->plain, b.f->secret), code, words);
    assert_fails(ckks_decrypt(e, a.f->plain, a.c, b.f->secret), code, words);
    assert_fails(ckks_public_key_generate(e, &public_key, b.f->secret), code, words);
    assert_fails(ckks_keys_generate(e, &keys, b.f->plan, a.f->secret), code, words);
    assert_fails(ckks_keys_check(b.f->keys, a.f->plan), code, words);
    assert_fails(ckks_evaluator_use_keys(e, b.f->keys), code, words);
    assert_fails(ckks_transform_apply(e, a.c, a.c, b.transform), code, words);
    assert_fails(ckks_bootstrap(e, a.c, a.c, b.bootstrapper), code, words);
    assert_fails(ckks_key_plan_add_transform(a.f->plan, b.transform), code, words);
    assert_fails(ckks_key_plan_add_bootstrap(a.f->plan, b.bootstrapper), code, words);
    assert_fails(ckks_key_plan_add_bootstrap_only(a.f->plan, b.bootstrapper), code, words);
    assert_all_close(a.f, a.c, 0.5, 1e-9);
    close_setup(a);
    close_setup(b);
}
END_TEST

START_TEST(empty_inputs_are_refused) {
    const setup s = open_setup(2, 1);
    ckks_evaluator *e = s.f->evaluator;
    ckks_ciphertext *empty = new_ciphertext(s.f);
    ckks_plaintext *blank = NULL;
    assert_ok(ckks_plaintext_create(&blank, s.f->context));
    const ckks_code code = CKKS_INVALID_ARGUMENT;
    double value = 0;
    check_all_calls(s, e, s.c, empty, code, "empty");
    assert_fails(ckks_decrypt(e, blank, empty, s.f->secret), code, "empty");
    assert_fails(ckks_ciphertext_declare_bound(empty, 1), code, "empty");
    assert_fails(ckks_decode(e, &value, NULL, 1, blank), code, "empty");
    assert_fails(ckks_encrypt(e, s.c, blank, s.f->public_key), code, "empty");
    assert_fails(ckks_multiply_plain(e, s.c, s.c, blank), code, "empty");
    ckks_plaintext_destroy(blank);
    close_setup(s);
}
END_TEST

#define assert_refuses_null(call) assert_fails(call, CKKS_INVALID_ARGUMENT, "NULL")

START_TEST(null_pointers_are_refused) {
    setup s = open_setup(2, 1);
    fixture *f = s.f;
    ckks_evaluator *e = f->evaluator;
    check_all_calls(s, NULL, s.c, s.c, CKKS_INVALID_ARGUMENT, "NULL");
    check_all_calls(s, e, NULL, s.c, CKKS_INVALID_ARGUMENT, "NULL");
    check_all_calls(s, e, s.c, NULL, CKKS_INVALID_ARGUMENT, "NULL");
    assert_refuses_null(ckks_chain_select(NULL, NULL));
    assert_refuses_null(ckks_context_create(&f->context, NULL));
    assert_refuses_null(ckks_evaluator_create(&e, NULL));
    assert_refuses_null(ckks_evaluator_use_keys(NULL, f->keys));
    assert_refuses_null(ckks_ciphertext_create(NULL, f->context));
    assert_refuses_null(ckks_plaintext_create(&f->plain, NULL));
    assert_refuses_null(ckks_ciphertext_declare_bound(NULL, 1));
    assert_refuses_null(ckks_secret_key_generate(e, NULL));
    assert_refuses_null(ckks_public_key_generate(e, &f->public_key, NULL));
    assert_refuses_null(ckks_keys_generate(e, &f->keys, NULL, f->secret));
    assert_refuses_null(ckks_keys_check(NULL, f->plan));
    assert_refuses_null(ckks_key_plan_create(&f->plan, NULL));
    assert_refuses_null(ckks_key_plan_add_relinearization(NULL, 0));
    assert_refuses_null(ckks_key_plan_add_rotation(NULL, 1, 8, 0));
    assert_refuses_null(ckks_key_plan_add_sum_slots(NULL, 1, 2, 8, 0));
    assert_refuses_null(ckks_key_plan_add_transform(f->plan, NULL));
    assert_refuses_null(ckks_key_plan_add_bootstrap(f->plan, NULL));
    assert_refuses_null(ckks_key_plan_add_bootstrap_only(f->plan, NULL));
    assert_refuses_null(ckks_encode(e, f->plain, NULL, ones, 8, 0));
    assert_refuses_null(ckks_decode(e, NULL, NULL, 8, f->plain));
    assert_refuses_null(ckks_decode_coefficients(e, NULL, f->plain));
    assert_refuses_null(ckks_encrypt(e, s.c, f->plain, NULL));
    assert_refuses_null(ckks_encrypt_secret(e, s.c, NULL, f->secret));
    assert_refuses_null(ckks_decrypt(e, f->plain, s.c, NULL));
    assert_refuses_null(ckks_measure_precision(e, &(ckks_precision){0}, s.c, ones, NULL, NULL));
    assert_refuses_null(ckks_add_plain(e, s.c, s.c, NULL));
    assert_refuses_null(ckks_multiply_plain(e, s.c, s.c, NULL));
    assert_refuses_null(ckks_rotate_hoisted(e, &s.c, s.c, NULL, 1));
    assert_refuses_null(ckks_dot_lazy(e, s.c, NULL, NULL, 1, NULL));
    assert_refuses_null(ckks_evaluate_polynomial(e, s.c, s.c, NULL));
    assert_refuses_null(ckks_chebyshev_fit(&(double){0}, 1, NULL, NULL, 0, 1));
    assert_refuses_null(ckks_transform_create(e, &s.transform, &(ckks_diagonal){0}, 1, 8, 1));
    assert_refuses_null(ckks_transform_apply(e, s.c, s.c, NULL));
    assert_refuses_null(ckks_bootstrapper_create(e, NULL, NULL));
    assert_refuses_null(ckks_bootstrap(e, s.c, s.c, NULL));
    assert_all_close(f, s.c, 0.5, 1e-9);
    close_setup(s);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, another_key_set_is_refused);
    tcase_add_test(tests, other_parameters_are_refused);
    tcase_add_test(tests, empty_inputs_are_refused);
    tcase_add_test(tests, null_pointers_are_refused);
}
