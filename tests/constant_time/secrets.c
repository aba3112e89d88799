/* Runs all that handles a secret, for Valgrind to watch. The library marks the seed of every key
 * and every noise term, and this program marks the messages. Each test also asserts that the mark
 * reached its results: without that, silence from Valgrind would prove nothing. */
#include "constant_time/taint.h"
#include "context/ciphertext.h"
#include "keys/keys.h"

enum { LOG_N = 9, DEGREE = 1 << LOG_N, SLOTS = DEGREE / 2 };

/* Primes of 60, 40 and 30 bits, since the vector kernels have arithmetic for each. */
static fixture *open_with_weight(uint32_t secret_weight) {
    ckks_params params = toy_params(LOG_N, 2);
    params.secret_weight = secret_weight;
    params.level_bits = (const uint32_t[]){40, 30};
    params.insecure_seed = 0;
    return fixture_open(params);
}

static void assert_secret_poly(poly a) {
    for (int32_t i = a.first; i < a.end; i++) assert_secret(limb(a, i), DEGREE);
}

static void encode_secret(fixture *f, size_t slots, double size) {
    double real[SLOTS], imaginary[SLOTS];
    for (size_t j = 0; j < slots; j++) {
        real[j] = size * random_real(f);
        imaginary[j] = size * random_real(f);
    }
    mark_secret(real, sizeof real);
    mark_secret(imaginary, sizeof imaginary);
    assert_ok(ckks_encode(f->evaluator, f->plain, real, imaginary, slots, f->top));
    assert_secret_poly(part(&f->plain->ciphertext, 0));
}

static void decrypt_and_decode(fixture *f, const ckks_ciphertext *c) {
    double real[SLOTS], imaginary[SLOTS], coefficients[DEGREE];
    assert_ok(ckks_decrypt(f->evaluator, f->plain, c, f->secret));
    assert_ok(ckks_decode(f->evaluator, real, imaginary, c->meta.slots, f->plain));
    assert_ok(ckks_decode_coefficients(f->evaluator, coefficients, f->plain));
    assert_secret(real, c->meta.slots);
    assert_secret(coefficients, DEGREE);
}

START_TEST(secret_and_public_keys) {
    fixture *f = open_with_weight(_i ? 64 : 0);
    assert_secret(f->secret->coefficients, DEGREE);
    assert_secret_poly(f->secret->s);
    assert_secret_poly(f->public_key->b);
    fixture_close(f);
}
END_TEST

START_TEST(every_kind_of_evaluation_key) {
    fixture *f = fixture_open(toy_bootstrap_params(LOG_N, 1, 64));
    ckks_bootstrapper *bootstrapper = NULL;
    assert_ok(ckks_bootstrapper_create(f->evaluator, &bootstrapper, NULL));
    assert_ok(ckks_key_plan_add_bootstrap(f->plan, bootstrapper));
    assert_ok(ckks_key_plan_add_rotation(f->plan, 3, SLOTS, 0));
    fixture_make_keys(f);
    uint32_t kinds = 0;
    for (size_t k = 0; k < f->keys->count; k++) {
        kinds |= 1U << f->keys->list[k].spec.kind;
        poly b;
        assert_ok(key_row_read(&f->evaluator->work, &b, &f->keys->list[k], 0, 0));
        assert_secret_poly(b);
    }
    ck_assert_uint_eq(kinds, ((2U << KEY_FROM_SPARSE) - 1) | 1U << KEY_FROM_ROTATED);
    ckks_bootstrapper_destroy(bootstrapper);
    fixture_close(f);
}
END_TEST

/* Full and sparse vectors, and values too large for a 64-bit coefficient. */
static const struct {
    size_t slots;
    double size;
} messages[] = {{SLOTS, 1}, {1, 1}, {8, 1e-3}, {SLOTS, 1e12}};

START_TEST(from_message_to_message) {
    fixture *f = open_with_weight(0);
    ckks_ciphertext *a = new_ciphertext(f), *b = new_ciphertext(f);
    encode_secret(f, messages[_i].slots, messages[_i].size);
    assert_ok(ckks_encrypt(f->evaluator, a, f->plain, f->public_key));
    assert_ok(ckks_encrypt_secret(f->evaluator, b, f->plain, f->secret));
    assert_secret_poly(part(a, 1));
    assert_secret_poly(part(b, 0));
    decrypt_and_decode(f, a);
    decrypt_and_decode(f, b);
    assert_ok(ckks_multiply_lazy(f->evaluator, a, a, b));
    decrypt_and_decode(f, a);
    fixture_close(f);
}
END_TEST

START_TEST(a_switch_to_another_secret) {
    fixture *f = open_with_weight(0);
    ckks_secret_key *other = NULL;
    ckks_keys *keys = NULL;
    ckks_ciphertext *c = new_ciphertext(f);
    assert_ok(ckks_secret_key_generate(f->evaluator, &other));
    assert_ok(ckks_keys_generate_switching(f->evaluator, &keys, other, f->secret, f->top));
    encode_secret(f, SLOTS, 1);
    assert_ok(ckks_encrypt_secret(f->evaluator, c, f->plain, other));
    assert_ok(ckks_switch_secret(f->evaluator, c, c, keys));
    assert_secret_poly(part(c, 0));
    decrypt_and_decode(f, c);
    ckks_keys_destroy(keys);
    ckks_secret_key_destroy(other);
    fixture_close(f);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, a_switch_to_another_secret);
    tcase_add_loop_test(tests, secret_and_public_keys, 0, 2);
    tcase_add_test(tests, every_kind_of_evaluation_key);
    tcase_add_loop_test(tests, from_message_to_message, 0, sizeof messages / sizeof *messages);
}
