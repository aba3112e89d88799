/* SumColVec and SumRowVec. */
#include "support/fixture.h"

#include <ckks/lr.h>

enum { LOG_N = 7, SLOTS = 32, LEVEL = 2 };

START_TEST(every_entry_becomes_the_sum_of_its_row_or_column) {
    const uint32_t columns = 1U << _i;
    fixture *f = fixture_open(toy_params(LOG_N, LEVEL));
    assert_ok(ckks_lr_key_plan_add_sum_col_vec(f->plan, SLOTS, columns, LEVEL));
    assert_ok(ckks_lr_key_plan_add_sum_row_vec(f->plan, SLOTS, columns, LEVEL));
    fixture_make_keys(f);
    const number *matrix = random_vector(f, SLOTS);
    number *row_sums = new_vector(f, SLOTS), *column_sums = new_vector(f, SLOTS);
    for (size_t x = 0; x < SLOTS; x++) {
        for (size_t y = 0; y < SLOTS; y++) {
            if (x / columns == y / columns) row_sums[x] += matrix[y];
            if (x % columns == y % columns) column_sums[x] += matrix[y];
        }
    }
    ckks_ciphertext *in = encrypted(f, matrix, SLOTS, LEVEL), *out = new_ciphertext(f);
    assert_ok(ckks_lr_sum_row_vec(f->evaluator, out, in, columns));
    ck_assert_uint_eq(ckks_ciphertext_slots(out), columns);
    ck_assert_int_eq(ckks_ciphertext_level(out), LEVEL);
    assert_close(f, out, column_sums, 1e-7);
    assert_ok(ckks_lr_sum_col_vec(f->evaluator, in, in, columns));
    ck_assert_int_eq(ckks_ciphertext_level(in), LEVEL - (columns > 1));
    assert_close(f, in, row_sums, 1e-7);
    fixture_close(f);
}
END_TEST

START_TEST(a_refused_sum_leaves_its_input) {
    fixture *f = fixture_open(toy_params(LOG_N, LEVEL));
    assert_ok(ckks_lr_key_plan_add_sum_col_vec(f->plan, SLOTS, 4, LEVEL));
    fixture_make_keys(f);
    const number *matrix = random_vector(f, SLOTS);
    ckks_ciphertext *c = encrypted(f, matrix, SLOTS, 0);
    assert_fails(ckks_lr_sum_col_vec(f->evaluator, c, c, 4), CKKS_OUT_OF_LEVELS, "levels");
    assert_fails(ckks_lr_sum_col_vec(f->evaluator, c, c, 3), CKKS_INVALID_ARGUMENT, "3 columns");
    assert_fails(ckks_lr_sum_row_vec(f->evaluator, c, c, 0), CKKS_INVALID_ARGUMENT, "0 columns");
    assert_fails(ckks_lr_sum_row_vec(f->evaluator, c, c, 4), CKKS_MISSING_KEY, "step 4");
    assert_close(f, c, matrix, 1e-7);
    fixture_close(f);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, every_entry_becomes_the_sum_of_its_row_or_column, 0, 6);
    tcase_add_test(tests, a_refused_sum_leaves_its_input);
}
