/* The ranks share out each batch of a data set, which takes only files that belong together. */
#include "files/records.h"
#include "support/file_bytes.h"
#include "support/fixture.h"

#include <stdlib.h>

static ckks_lr_setup *setup;
static fixture *f;
static file_bytes file;
static ckks_reader *readers[8];
static size_t reader_count;

static void open_job(void) {
    setup = read_job(FIXTURES "job/public/job.ckks");
    f = fixture_open((ckks_params){.chain = &setup->plan.chain});
    file = read_whole(FIXTURES "job/data.enc");
}

static void close_job(void) {
    while (reader_count > 0) ckks_reader_destroy(readers[--reader_count]);
    free(file.bytes);
    fixture_close(f);
    free(setup);
}

static ckks_reader **new_reader(file_bytes from) {
    ckks_reader **reader = &readers[reader_count++];
    assert_ok(ckks_reader_open_memory(reader, from.bytes, from.size, CKKS_FILE_LR_DATA));
    return reader;
}

static ckks_lr_dataset *opened(ckks_lr_dataset_options options) {
    ckks_lr_dataset *data = NULL;
    assert_ok(ckks_lr_dataset_open(&data, f->context, setup, new_reader(file), 1, &options));
    return data;
}

static ckks_status never_called(void *user, ckks_ciphertext *const *sums, size_t count) {
    (void)user, (void)sums, (void)count;
    return ckks_fail(CKKS_INVALID_ARGUMENT, "no trainer runs here");
}

/* Compares a share with the whole from row block `first` on, and returns where it ends. */
static uint64_t compare_share(const ckks_lr_batch *whole, const ckks_lr_batch *share,
                              uint64_t first) {
    ck_assert(share->rows == whole->rows && same_bits(share->step, whole->step));
    for (uint64_t k = 0; k < share->row_blocks; k++) {
        ckks_stored_matrix expected, got;
        assert_ok(whole->locate(whole->user, first + k, &expected));
        assert_ok(share->locate(share->user, k, &got));
        ck_assert(got.offset == expected.offset && got.columns == setup->plan.column_blocks);
    }
    return first + share->row_blocks;
}

START_TEST(the_ranks_shares_make_up_each_batch) {
    const uint32_t ranks = (uint32_t)_i;
    ckks_lr_dataset *alone = opened((ckks_lr_dataset_options){0}), *shared[4];
    for (uint32_t rank = 0; rank < ranks; rank++)
        shared[rank] =
            opened((ckks_lr_dataset_options){.rank = rank, .ranks = ranks, .add_up = never_called});
    ck_assert(ckks_lr_dataset_rows(alone) == 20 && ckks_lr_dataset_batches(alone) == 2);
    for (uint64_t t = 0; t < 4; t++) {
        ckks_lr_batch whole, share;
        assert_ok(ckks_lr_dataset_batch(f->evaluator, &whole, alone, t % 2));
        ck_assert_uint_eq(whole.rows, t % 2 ? 8 : 12);
        uint64_t covered = 0;
        for (uint32_t rank = 0; rank < ranks; rank++) {
            assert_ok(ckks_lr_dataset_batch(f->evaluator, &share, shared[rank], t % 2));
            covered = compare_share(&whole, &share, covered);
        }
        ck_assert_uint_eq(covered, ckks_lr_plan_row_blocks(&setup->plan, whole.rows));
    }
    for (uint32_t rank = 0; rank < ranks; rank++) ckks_lr_dataset_destroy(shared[rank]);
    ckks_lr_dataset_destroy(alone);
}
END_TEST

START_TEST(another_scaling_or_shape_is_refused) {
    const file_bytes other = read_whole(FIXTURES "job/data.enc");
    other.bytes[find_payload(other, TAG_LAYOUT)] ^= 1;
    repair_checksums(other);
    ckks_lr_dataset *data = NULL;
    ckks_reader **both = new_reader(file);
    (void)new_reader(other);
    assert_fails(ckks_lr_dataset_open(&data, f->context, setup, both, 2, NULL),
                 CKKS_PARAMS_MISMATCH, "another scaling");
    setup->plan.width++;
    assert_fails(ckks_lr_dataset_open(&data, f->context, setup, new_reader(file), 1, NULL),
                 CKKS_PARAMS_MISMATCH, "other columns");
    free(other.bytes);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_checked_fixture(tests, open_job, close_job);
    tcase_add_loop_test(tests, the_ranks_shares_make_up_each_batch, 1, 5);
    tcase_add_test(tests, another_scaling_or_shape_is_refused);
}
