/* Joint keys at work. The parties exchange nothing but files. */
#include "bootstrap/stages.h"
#include "io/joint_record.h"
#include "keys/keygen.h"
#include "ring/poly.h"
#include "support/ceremony.h"
#include "threshold/contribute.h"

#include <math.h>

static const ckks_flooding light = {.noise_bound = 0x1p-30, .tolerance = 1e-4, .bits = 2};

static fixture *open_joint(ckks_params params, uint32_t parties) {
    params.parties = parties;
    return fixture_open(params);
}

static double joint_error(const ceremony *c, const ckks_ciphertext *x, const uint32_t *group,
                          const number *expected, const ckks_flooding *flooding,
                          ckks_flood *achieved) {
    const char *shares[CKKS_MAX_PARTIES];
    ceremony_share(c, shares, x, group, flooding);
    assert_ok(ckks_joint_decrypt(c->f->evaluator, c->f->plain, achieved, x, shares, c->threshold));
    return plain_error(c->f, expected, ckks_ciphertext_slots(x));
}

START_TEST(every_three_of_five_decrypt_after_a_bootstrap) {
    enum { SLOTS = 64 }; /* enough for the raise to apply a matrix */
    fixture *f = open_joint(toy_bootstrap_params(9, 2, SLOTS), 5);
    ckks_bootstrapper *b = NULL;
    assert_ok(ckks_bootstrapper_create(f->evaluator, &b, NULL));
    ck_assert(b->to_slots.factors[0]->from_sparse);
    assert_ok(ckks_key_plan_add_bootstrap_only(f->plan, b));
    assert_ok(ckks_key_plan_add_rotation(f->plan, 3, SLOTS, f->top));
    ceremony *c = ceremony_run(f, 3);

    const number *values = random_vector(f, SLOTS);
    number *expected = new_vector(f, SLOTS);
    for (size_t j = 0; j < SLOTS; j++) expected[j] = conj(cpow(values[(j + 3) % SLOTS], 4));
    ckks_ciphertext *x = ceremony_encrypt(c, values, SLOTS);
    assert_ok(ckks_multiply(f->evaluator, x, x, x));
    assert_ok(ckks_rotate(f->evaluator, x, x, 3));
    assert_ok(ckks_bootstrap(f->evaluator, x, x, b));
    assert_ok(ckks_multiply(f->evaluator, x, x, x));
    assert_ok(ckks_conjugate(f->evaluator, x, x));

    const double bound = 2 * exp2(-ckks_bootstrapper_precision(b));
    ck_assert_double_le(bound, 1e-4);
    size_t groups = 0;
    for (uint32_t i = 1; i <= 5; i++)
        for (uint32_t j = i + 1; j <= 5; j++)
            for (uint32_t k = j + 1; k <= 5; k++, groups++)
                ck_assert_double_le(
                    joint_error(c, x, (const uint32_t[]){k, i, j}, expected, &light, NULL), bound);
    ck_assert_uint_eq(groups, 10);
    ckks_bootstrapper_destroy(b);
    ceremony_close(c);
    fixture_close(f);
}

static const struct {
    uint32_t log_n, parties, threshold;
} shapes[] = {{3, 2, 2}, {8, 4, 4}, {5, 16, 2}, {5, 16, 16}};

START_TEST(the_extreme_shapes_work) {
    fixture *f = open_joint(toy_params(shapes[_i].log_n, 1), shapes[_i].parties);
    ceremony *c = ceremony_run(f, shapes[_i].threshold);
    uint32_t group[CKKS_MAX_PARTIES];
    for (uint32_t k = 0; k < c->threshold; k++) group[k] = c->parties - k;
    ckks_ciphertext *x = ceremony_encrypt(c, constant_vector(f, 1, -3), 1);
    assert_ok(ckks_multiply(f->evaluator, x, x, x));
    ck_assert_double_le(joint_error(c, x, group, constant_vector(f, 1, 9), &light, NULL), 1e-5);
    ceremony_close(c);
    fixture_close(f);
}

START_TEST(shares_carry_the_stated_flood) {
    enum { SLOTS = 1024 };
    fixture *f = open_joint(toy_params(11, 0), 5);
    ceremony *c = ceremony_run(f, 3);
    const number *values = random_vector(f, SLOTS);
    const ckks_ciphertext *x = ceremony_encrypt(c, values, SLOTS);
    ckks_flooding flooding = {.noise_bound = 0x1p-24, .tolerance = 0.1, .bits = 8, .releases = 9};
    const uint32_t group[] = {1, 2, 5};
    ckks_flood achieved = {0};
    const double measured = joint_error(c, x, group, values, &flooding, &achieved);
    ck_assert(achieved.bits >= 8 && achieved.bits < 9 && achieved.releases == 9);
    ck_assert_double_eq_tol(measured / achieved.error, 1, 0.06);
    /* Each of the three shares must hide the noise alone. */
    const double one_share = exp2(achieved.bits) * flooding.noise_bound * sqrt(9.0 * 2 * SLOTS);
    ck_assert_double_eq_tol(measured / one_share, sqrt(3), 0.1);

    flooding.bits = ckks_flooding_most_bits(x, &flooding, 3) + 1;
    assert_fails(
        ckks_joint_share(f->evaluator, c->spare, NULL, x, c->paths[SECRET][0], group, 3, &flooding),
        CKKS_PRECISION_TOO_LOW, "too little precision");
    ceremony_close(c);
    fixture_close(f);
}

static void open_key_share(const ceremony *c, key_share *share, uint32_t number) {
    ckks_party party = {0};
    assert_ok(party_load(&party, c->paths[SECRET][number - 1], c->f->context));
    *share = party.share;
}

/* The test plays two colluding parties of a 2-of-5 key, who find s = 2·point₁ - point₂. */
START_TEST(the_noise_model_covers_a_two_round_key) {
    enum { SLOTS = 512 };
    ckks_params params = toy_params(10, 1);
    params.digits = 2, params.scale_bits = 43, params.base_bits = 45;
    fixture *f = open_joint(params, 5);
    ceremony *c = ceremony_run(f, 2);
    const ring *r = &f->context->ring;
    key_share first = {0}, second = {0};
    open_key_share(c, &first, 1);
    open_key_share(c, &second, 2);
    const poly s = poly_range(f->secret->s, 0, first.point.end);
    poly_add(r, s, first.point, first.point);
    poly_subtract(r, s, s, second.point);
    f->secret->id = ckks_public_key_id(f->public_key);

    const number *values = random_vector(f, SLOTS);
    ckks_ciphertext *product = ceremony_encrypt(c, values, SLOTS), *x = new_ciphertext(f);
    const double fresh = exp2(-ckks_predicted_precision(product));
    assert_ok(ckks_decrypt(f->evaluator, f->plain, product, f->secret));
    ck_assert_double_eq_tol(log2(plain_error(f, values, SLOTS) / fresh), 0, 0.3);

    assert_ok(ckks_multiply_lazy(f->evaluator, product, product, product));
    product->meta.noise = 0;
    assert_ok(ckks_relinearize(f->evaluator, x, product));
    const double predicted = x->meta.noise;
    assert_ok(ckks_subtract(f->evaluator, x, x, product));
    assert_ok(ckks_decrypt(f->evaluator, f->plain, x, f->secret));
    const double ratio = plain_error(f, new_vector(f, SLOTS), SLOTS) / predicted;
    ck_assert(ratio > 0.5 && ratio < 1.2);
    key_share_release(&first);
    key_share_release(&second);
    ceremony_close(c);
    fixture_close(f);
}

/* Party 1's Lagrange coefficients are 2 with party 2, and 3/2 with party 3. Unmasked, three times
 * the first share less four times the second would be nothing but floods. */
START_TEST(a_party_gives_unrelated_shares_to_two_groups) {
    enum { SLOTS = 16 };
    fixture *f = open_joint(toy_params(6, 0), 3);
    ceremony *c = ceremony_run(f, 2);
    const ckks_ciphertext *x = ceremony_encrypt(c, random_vector(f, SLOTS), SLOTS);
    const modulus *q = &ring_prime(&f->context->ring, 0)->q;
    key_share own = {0};
    poly shares[2];
    open_key_share(c, &own, 1);
    assert_ok(poly_scratch(&f->evaluator->work, shares, 2, 0, 1));
    for (uint32_t k = 0; k < 2; k++) {
        const decryption_round round = {party_bit(1) | party_bit(2 + k), 0};
        assert_ok(decryption_share(f->evaluator, shares[k], x, &own, round, 10));
    }
    for (size_t k = 0; k < SLOTS + SLOTS; k++) {
        const uint64_t rest = mod_subtract(q, mod_multiply(q, 3, limb(shares[0], 0)[k]),
                                           mod_multiply(q, 4, limb(shares[1], 0)[k]));
        ck_assert(rest >> 30 && mod_negate(q, rest) >> 30);
    }
    key_share_release(&own);
    ceremony_close(c);
    fixture_close(f);
}

static void open_party_secrets(const ceremony *c, party_secrets *secrets, size_t index) {
    SCOPED_PARTY party = {0};
    assert_ok(party_load(&party, c->paths[SECRET][index], c->f->context));
    assert_ok(party_secrets_derive(c->f->evaluator, secrets, &party.secret_seed));
}

/* The largest coefficient of b + a·Σ sparse - P·Σ own, where the first sum is over `known`. */
static double left_of_key(fixture *f, const switching_key *key, const party_secrets *secrets,
                          size_t parties, party_set known) {
    const ring *r = &f->context->ring;
    poly rest, gadget;
    assert_ok(poly_scratch(&f->evaluator->work, &rest, 1, 0, 1));
    assert_ok(poly_scratch(&f->evaluator->work, &gadget, 1, 0, 1));
    poly_wipe(gadget);
    for (size_t k = 0; k < parties; k++) add_gadget(r, gadget, secrets[k].own->s, key, 0);
    poly b, a;
    assert_ok(key_row_read(&f->evaluator->work, &b, key, 0, 0));
    assert_ok(key_row_read(&f->evaluator->work, &a, key, 0, 1));
    poly_subtract(r, rest, b, gadget);
    for (uint32_t k = 0; k < parties; k++)
        if (known & party_bit(k + 1)) poly_multiply_add(r, rest, a, secrets[k].sparse->s, rest);
    double coefficients[4], largest = 0;
    assert_ok(poly_to_doubles(&f->evaluator->work, coefficients, rest, r->degree / 4));
    for (size_t k = 0; k < 4; k++) largest = fmax(largest, fabs(coefficients[k]));
    return largest;
}

/* The key that leads to the encapsulation secret is an encryption of the main secret under it. */
START_TEST(only_all_parties_together_know_the_encapsulation_secret) {
    enum { PARTIES = 3, ALL = (1 << PARTIES) - 1 };
    fixture *f = open_joint(toy_bootstrap_params(8, 1, 2), PARTIES);
    assert_ok(key_plan_add(f->plan, (key_spec){KEY_TO_SPARSE, 0, 1}));
    ceremony *c = ceremony_open(f, 2);
    party_secrets secrets[PARTIES] = {0};
    ceremony_offer(c);
    for (size_t k = 0; k < PARTIES; k++) open_party_secrets(c, &secrets[k], k);
    ceremony_answer(c);
    ceremony_finish(c);

    const switching_key *key = f->keys->list;
    while (key->spec.kind != KEY_TO_SPARSE) key++;
    ck_assert_double_le(left_of_key(f, key, secrets, PARTIES, ALL), 21 * PARTIES);
    for (party_set known = 0; known < ALL; known++)
        ck_assert_double_ge(left_of_key(f, key, secrets, PARTIES, known), 0x1p30);
    for (size_t k = 0; k < PARTIES; k++) party_secrets_release(&secrets[k]);
    ceremony_close(c);
    fixture_close(f);
}

/* Two samples with the same `a` and secret would give away the difference of what they encrypt. */
START_TEST(no_two_rows_share_a_uniform_polynomial) {
    enum { MOST_ROWS = 256 };
    ckks_params params = toy_bootstrap_params(8, 1, 2);
    params.digits = 3;
    fixture *f = open_joint(params, 2);
    ckks_bootstrapper *b = NULL;
    assert_ok(ckks_bootstrapper_create(f->evaluator, &b, NULL));
    assert_ok(ckks_key_plan_add_bootstrap(f->plan, b));
    ceremony *c = ceremony_run(f, 2);

    uint64_t seen[MOST_ROWS] = {limb(f->public_key->a, 0)[0]};
    size_t count = 1;
    for (const switching_key *key = f->keys->list; key < f->keys->list + f->keys->count; key++) {
        for (int32_t row = 0; row < key_row_count(key); row++) {
            ck_assert_uint_lt(count, MOST_ROWS);
            poly a;
            assert_ok(key_row_read(&f->evaluator->work, &a, key, row, 1));
            seen[count] = limb(a, 0)[0];
            for (size_t k = 0; k < count; k++) ck_assert_uint_ne(seen[k], seen[count]);
            count++;
        }
    }
    ck_assert_uint_gt(count, 1 + f->keys->count);
    ckks_bootstrapper_destroy(b);
    ceremony_close(c);
    fixture_close(f);
}

void add_tests(TCase *tests) {
    tcase_add_test(tests, every_three_of_five_decrypt_after_a_bootstrap);
    tcase_add_loop_test(tests, the_extreme_shapes_work, 0, 4);
    tcase_add_test(tests, shares_carry_the_stated_flood);
    tcase_add_test(tests, the_noise_model_covers_a_two_round_key);
    tcase_add_test(tests, a_party_gives_unrelated_shares_to_two_groups);
    tcase_add_test(tests, only_all_parties_together_know_the_encapsulation_secret);
    tcase_add_test(tests, no_two_rows_share_a_uniform_polynomial);
}
