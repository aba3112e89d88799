/* A result has the same bits whether its output is new, is an input, or held something else. */
#include "support/fixture.h"

typedef ckks_status unary(ckks_evaluator *e, ckks_ciphertext *out, const ckks_ciphertext *in);
typedef ckks_status binary(ckks_evaluator *e, ckks_ciphertext *out, const ckks_ciphertext *a,
                           const ckks_ciphertext *b);
typedef ckks_status with_plain(ckks_evaluator *e, ckks_ciphertext *out, const ckks_ciphertext *a,
                               const ckks_plaintext *b);

enum { SLOTS = 16, TOP = 4 };

static ckks_status add_half(ckks_evaluator *e, ckks_ciphertext *out, const ckks_ciphertext *in) {
    return ckks_add_constant(e, out, in, 0.5);
}

static ckks_status halve(ckks_evaluator *e, ckks_ciphertext *out, const ckks_ciphertext *in) {
    return ckks_multiply_constant(e, out, in, 0.5);
}

static ckks_status negate(ckks_evaluator *e, ckks_ciphertext *out, const ckks_ciphertext *in) {
    return ckks_multiply_integer(e, out, in, -1);
}

static ckks_status rotate(ckks_evaluator *e, ckks_ciphertext *out, const ckks_ciphertext *in) {
    return ckks_rotate(e, out, in, 1);
}

static ckks_status sum_four(ckks_evaluator *e, ckks_ciphertext *out, const ckks_ciphertext *in) {
    return ckks_sum_slots(e, out, in, 1, 4);
}

static ckks_status lower(ckks_evaluator *e, ckks_ciphertext *out, const ckks_ciphertext *in) {
    return ckks_align(e, out, in, 1, 0);
}

static ckks_status cubic(ckks_evaluator *e, ckks_ciphertext *out, const ckks_ciphertext *in) {
    const ckks_polynomial p = {.coefficients = (const double[]){1, 2, 3, 4}, .count = 4};
    return ckks_evaluate_polynomial(e, out, in, &p);
}

static ckks_status dot(ckks_evaluator *e, ckks_ciphertext *out, const ckks_ciphertext *a,
                       const ckks_ciphertext *b) {
    const ckks_ciphertext *left[] = {a, b}, *right[] = {b, a};
    return ckks_dot_lazy(e, out, left, right, 2, NULL);
}

static unary *const on_two_parts[] = {ckks_copy, ckks_multiply_i, ckks_conjugate, add_half, halve,
                                      negate,    rotate,          sum_four,       lower,    cubic};
static unary *const on_three_parts[] = {ckks_copy,
                                        ckks_multiply_i,
                                        ckks_relinearize,
                                        ckks_rescale,
                                        ckks_relinearize_rescale,
                                        add_half,
                                        negate,
                                        lower};
static binary *const binaries[] = {ckks_add, ckks_subtract, ckks_multiply, ckks_multiply_lazy, dot};
static with_plain *const with_plains[] = {ckks_add_plain, ckks_subtract_plain, ckks_multiply_plain,
                                          ckks_multiply_plain_lazy};

static ckks_ciphertext *fresh(fixture *f, int32_t level) {
    return encrypted(f, random_vector(f, SLOTS), SLOTS, level);
}

static ckks_ciphertext *three_parts(fixture *f, int32_t level) {
    return lazy_product(f, fresh(f, level), fresh(f, level));
}

static void check_unary_outputs(fixture *f, unary *operation, const ckks_ciphertext *in) {
    ckks_ciphertext *expected = new_ciphertext(f), *in_place = copy_of(f, in);
    ckks_ciphertext *used = three_parts(f, 1);
    assert_ok(operation(f->evaluator, expected, in));
    assert_ok(operation(f->evaluator, in_place, in_place));
    assert_ok(operation(f->evaluator, used, in));
    ck_assert(same_bits(in_place, expected));
    ck_assert(same_bits(used, expected));
}

START_TEST(unary_operations_after_a_rescale) {
    fixture *f = fixture_open(toy_params(6, TOP));
    fixture_add_rotations(f, 1, 2, SLOTS);
    ckks_ciphertext *in = fresh(f, TOP);
    assert_ok(ckks_multiply(f->evaluator, in, in, in));
    check_unary_outputs(f, on_two_parts[_i], in);
    assert_ok(on_two_parts[_i](f->evaluator, in, in));
    ck_assert(ckks_ciphertext_scale(in) ==
              ckks_context_scale(f->context, ckks_ciphertext_level(in)));
    fixture_close(f);
}
END_TEST

START_TEST(unary_operations_on_a_lazy_product) {
    fixture *f = fixture_open(toy_params(6, TOP));
    check_unary_outputs(f, on_three_parts[_i], three_parts(f, TOP));
    fixture_close(f);
}
END_TEST

static void check_binary_outputs(fixture *f, binary *operation, const ckks_ciphertext *a,
                                 const ckks_ciphertext *b) {
    ckks_ciphertext *expected = new_ciphertext(f), *first = copy_of(f, a), *second = copy_of(f, b);
    ckks_ciphertext *used = three_parts(f, TOP), *both = copy_of(f, a);
    assert_ok(operation(f->evaluator, expected, a, b));
    assert_ok(operation(f->evaluator, first, first, b));
    assert_ok(operation(f->evaluator, second, a, second));
    assert_ok(operation(f->evaluator, used, a, b));
    ck_assert(same_bits(first, expected));
    ck_assert(same_bits(second, expected));
    ck_assert(same_bits(used, expected));

    assert_ok(operation(f->evaluator, expected, a, copy_of(f, a)));
    assert_ok(operation(f->evaluator, both, both, both));
    ck_assert(same_bits(both, expected));
    fixture_recycle(f);
}

START_TEST(binary_operations_at_equal_and_unequal_levels) {
    fixture *f = fixture_open(toy_params(6, TOP));
    for (int32_t level = 1; level <= TOP; level++)
        check_binary_outputs(f, binaries[_i], fresh(f, 2), fresh(f, level));
    fixture_close(f);
}
END_TEST

START_TEST(subtraction_across_scales_and_parts) {
    fixture *f = fixture_open(toy_params(6, TOP));
    for (int32_t level = 0; level <= TOP; level++) {
        check_binary_outputs(f, ckks_subtract, three_parts(f, 3), fresh(f, level));
        check_binary_outputs(f, ckks_subtract, fresh(f, level), three_parts(f, 3));
    }
    fixture_close(f);
}
END_TEST

START_TEST(operations_with_a_plaintext) {
    fixture *f = fixture_open(toy_params(6, TOP));
    for (int32_t level = 1; level <= TOP; level++) {
        ckks_ciphertext *a = fresh(f, 2), *expected = new_ciphertext(f), *used = three_parts(f, 3);
        const ckks_plaintext *b = encoded(f, random_vector(f, SLOTS), SLOTS, level);
        assert_ok(with_plains[_i](f->evaluator, expected, a, b));
        assert_ok(with_plains[_i](f->evaluator, used, a, b));
        assert_ok(with_plains[_i](f->evaluator, a, a, b));
        ck_assert(same_bits(a, expected));
        ck_assert(same_bits(used, expected));
    }
    fixture_close(f);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, unary_operations_after_a_rescale, 0, COUNT_OF(on_two_parts));
    tcase_add_loop_test(tests, unary_operations_on_a_lazy_product, 0, COUNT_OF(on_three_parts));
    tcase_add_loop_test(tests, binary_operations_at_equal_and_unequal_levels, 0,
                        COUNT_OF(binaries));
    tcase_add_loop_test(tests, operations_with_a_plaintext, 0, COUNT_OF(with_plains));
    tcase_add_test(tests, subtraction_across_scales_and_parts);
}
