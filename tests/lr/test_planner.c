#include "support/suite.h"

#include <ckks/lr.h>

static ckks_lr_plan plan_for(uint64_t rows, size_t features, const ckks_lr_options *options) {
    ckks_lr_plan plan;
    assert_ok(
        ckks_lr_plan_make(&plan, &(ckks_lr_shape){.rows = rows, .features = features}, options));
    assert_ok(ckks_lr_plan_check(&plan, options));
    return plan;
}

START_TEST(plans_are_secure_and_hold_the_table) {
    const size_t features[] = {1, 2, 23, 196, 4096};
    const uint64_t rows[] = {1, 12000, 100000000};
    const ckks_lr_options options = {.sigmoid = _i % 2 ? CKKS_LR_G8 : CKKS_LR_WIDE};
    const ckks_lr_plan plan = plan_for(rows[_i % 3], features[_i / 6], &options);
    ck_assert(!plan.chain.insecure);
    ck_assert_double_le(ckks_chain_log_qp(&plan.chain),
                        ckks_max_log_qp(plan.chain.log_n, plan.chain.secret_weight));
    ck_assert_uint_gt(2 * (size_t)plan.block_columns * plan.column_blocks, features[_i / 6]);
    ck_assert_uint_lt(ckks_lr_plan_working_memory(&plan), 4000000000);
}
END_TEST

START_TEST(more_rows_in_a_batch_want_narrower_blocks) {
    const ckks_lr_options full = {.sigmoid = CKKS_LR_G8};
    const ckks_lr_options mini = {.sigmoid = CKKS_LR_G8, .method = CKKS_LR_MINI_BATCH};
    const ckks_lr_plan small = plan_for(400000, 200, &mini), large = plan_for(400000, 200, &full);
    ck_assert_uint_eq(small.block_rows, 1024);
    ck_assert_uint_lt(large.block_columns, small.block_columns);
    ck_assert_double_lt(ckks_lr_plan_cost(&large, &full, 400000),
                        ckks_lr_plan_cost(&small, &full, 400000));
}
END_TEST

/* With three bits fewer, the outlying rows of 12,000 images miss their clear scores by up to 0.05.
 */
START_TEST(a_large_whitened_table_gets_the_bits_for_its_longest_row) {
    const ckks_lr_options options = {.scaling = CKKS_LR_WHITEN, .iterations = 8};
    const uint64_t rows[] = {1024, 1025, 4096, 12000, 100000000};
    const uint32_t bits[] = {13, 14, 15, 17, 17};
    for (size_t k = 0; k < sizeof rows / sizeof *rows; k++) {
        const ckks_lr_shape shape = {
            .rows = rows[k], .features = 196, .lean = true, .one_file = true};
        ckks_lr_plan plan;
        assert_ok(ckks_lr_plan_make(&plan, &shape, &options));
        ck_assert_uint_eq(plan.precision_bits, bits[k]);
    }
}
END_TEST

START_TEST(impossible_jobs_and_damaged_plans_are_refused) {
    const ckks_lr_options options = {0};
    ckks_lr_plan plan = plan_for(100, 10, &options);
    ckks_lr_shape shape = {.rows = 100, .features = 128, .insecure_log_n = 8};
    assert_fails(ckks_lr_plan_make(&plan, &shape, &options), CKKS_LIMIT_EXCEEDED, "127 features");
    shape.insecure_log_n = 40;
    assert_fails(ckks_lr_plan_make(&plan, &shape, &options), CKKS_INVALID_ARGUMENT, "log N");
    plan.block_rows = 3;
    assert_fails(ckks_lr_plan_check(&plan, &options), CKKS_INVALID_ARGUMENT, "sizes");
}
END_TEST

START_TEST(null_and_reserved_words_are_refused) {
    ckks_lr_plan plan;
    const ckks_lr_shape shape = {.rows = 9, .features = 3};
    const ckks_lr_shape dirty = {.rows = 9, .features = 3, .reserved[6] = 1};
    const ckks_lr_options options = {0};
    ckks_lr_table *table = NULL;
    ckks_lr_clear *trainer = NULL;
    const ckks_status refusals[] = {
        ckks_lr_plan_make(&plan, &dirty, &options),
        ckks_lr_plan_make(&plan, &shape, &(ckks_lr_options){.reserved[0] = 1}),
        ckks_lr_table_open(&table, "t.csv", &(ckks_lr_table_options){.reserved[3] = 1}),
        ckks_lr_table_open(&table, NULL, NULL),
        ckks_lr_options_check(NULL),
        ckks_lr_clear_create(&trainer, NULL, NULL)};
    for (size_t k = 0; k < sizeof refusals / sizeof *refusals; k++)
        ck_assert_int_eq(refusals[k].code, CKKS_INVALID_ARGUMENT);
    assert_ok(ckks_lr_plan_make(&plan, &shape, &options));
    plan.reserved[0] = 1;
    ck_assert_int_eq(ckks_lr_plan_check(&plan, &options).code, CKKS_INVALID_ARGUMENT);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, null_and_reserved_words_are_refused);
    tcase_add_loop_test(tests, plans_are_secure_and_hold_the_table, 0, 30);
    tcase_add_test(tests, more_rows_in_a_batch_want_narrower_blocks);
    tcase_add_test(tests, a_large_whitened_table_gets_the_bits_for_its_longest_row);
    tcase_add_test(tests, impossible_jobs_and_damaged_plans_are_refused);
}
