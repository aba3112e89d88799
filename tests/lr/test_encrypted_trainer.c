/* The encrypted trainer against the algorithm written out in plain loops. */
#include "support/fixture.h"
#include "support/stored.h"

#include <ckks/lr.h>
#include <math.h>
#include <stdlib.h>

enum { LOG_N = 8, MAX_WIDTH = 40, MAX_ROWS = 300, MAX_BLOCKS = 128, ITERATIONS = 3 };

typedef struct problem {
    fixture *f;
    ckks_lr_plan plan;
    ckks_lr_options options;
    size_t rows, width;
    double z[MAX_ROWS * MAX_WIDTH], step[MAX_WIDTH], start[MAX_WIDTH];
    ckks_ciphertext *blocks[MAX_BLOCKS], *encrypted_step, *encrypted_start;
    ckks_stored_matrix stored;
} problem;

static ckks_ciphertext *encrypt_plain(fixture *f) {
    ckks_ciphertext *c = new_ciphertext(f);
    assert_ok(ckks_encrypt_secret(f->evaluator, c, f->plain, f->secret));
    return c;
}

typedef struct shape {
    uint32_t columns, baby_steps;
} shape;
static const shape planned = {0};

static problem *pose(size_t rows, size_t features, shape forced, ckks_lr_options options) {
    problem *p = calloc(1, sizeof *p);
    ck_assert_ptr_nonnull(p);
    *p = (problem){.options = options, .rows = rows, .width = features + 1};
    ckks_lr_plan *plan = &p->plan;
    const ckks_lr_shape table = {.rows = rows, .features = features, .insecure_log_n = LOG_N};
    assert_ok(ckks_lr_plan_make(plan, &table, &options));
    ckks_params params =
        toy_bootstrap_params(LOG_N, (int32_t)plan->chain.levels, plan->chain.bootstrap_slots);
    const uint32_t columns = forced.columns;
    if (columns) {
        params.levels += (columns > 1) - (plan->block_columns > 1);
        plan->block_columns = columns;
        plan->column_blocks = params.bootstrap_slots / 2 / columns;
        plan->baby_steps = forced.baby_steps;
        plan->block_rows = (1U << (LOG_N - 1)) / columns;
        assert_ok(ckks_chain_select(&plan->chain, &params));
    }
    params.chain = &plan->chain;
    fixture *f = p->f = fixture_open(params);
    assert_ok(ckks_lr_key_plan_add_training(f->evaluator, f->plan, plan));
    fixture_make_keys(f);

    for (size_t k = 0; k < rows * p->width; k++) p->z[k] = random_real(f) + 0.3;
    for (size_t j = 0; j < p->width; j++) {
        p->step[j] = (2 + random_real(f)) / (double)(rows * p->width);
        p->start[j] = random_real(f) / 4;
    }
    size_t count = 0;
    for (size_t first = 0; first < rows; first += plan->block_rows) {
        const size_t taken = rows - first < plan->block_rows ? rows - first : plan->block_rows;
        for (uint32_t j = 0; j < plan->column_blocks; j++) {
            assert_ok(ckks_lr_encode_block(f->evaluator, f->plain, plan, p->z + first * p->width,
                                           taken, j));
            p->blocks[count++] = encrypt_plain(f);
        }
    }
    assert_ok(ckks_lr_encode_step(f->evaluator, f->plain, plan, p->step));
    p->encrypted_step = encrypt_plain(f);
    assert_ok(ckks_lr_encode_weights(f->evaluator, f->plain, plan, p->start));
    p->encrypted_start = encrypt_plain(f);
    return p;
}

static void finish(problem *p) {
    fixture_close(p->f);
    free(p);
}

static double sigmoid(const ckks_lr_options *options, double x) {
    if (options->sigmoid == CKKS_LR_G8) return 0.5 + 0.15 * x - 0.0015 * x * x * x;
    for (size_t index = 0; index < ckks_lr_sigmoid_stages(options); index++) {
        ckks_lr_stage stage;
        ckks_lr_sigmoid_stage(options, index, &stage);
        const double angle = acos(x / stage.range);
        x = 0;
        for (size_t k = 0; k <= stage.degree; k++)
            x += stage.coefficients[k] * cos((double)k * angle);
    }
    return x;
}

static void train_in_the_clear(const problem *p, double *w) {
    double previous[MAX_WIDTH], v[MAX_WIDTH];
    memcpy(w, p->start, sizeof previous);
    memcpy(previous, p->start, sizeof previous);
    for (uint64_t t = 0; t < ITERATIONS; t++) {
        const double eta = ckks_lr_momentum(&p->options, t);
        double gradient[MAX_WIDTH] = {0};
        for (size_t j = 0; j < p->width; j++) {
            v[j] = (1 - eta) * w[j] + eta * previous[j];
            if (j > 0) gradient[j] = -p->options.l2 * (double)p->rows * v[j];
        }
        for (const double *row = p->z; row < p->z + p->rows * p->width; row += p->width) {
            double margin = 0;
            for (size_t j = 0; j < p->width; j++) margin += row[j] * v[j];
            const double residual = 1 - sigmoid(&p->options, margin);
            for (size_t j = 0; j < p->width; j++) gradient[j] += residual * row[j];
        }
        for (size_t j = 0; j < p->width; j++) {
            previous[j] = w[j];
            w[j] = v[j] + ckks_lr_rate(&p->options, t) * p->step[j] * gradient[j];
        }
    }
}

static ckks_status read_block(void *user, uint64_t index, const ckks_ciphertext *const **blocks) {
    const problem *p = user;
    *blocks = (const ckks_ciphertext *const *)p->blocks + index * p->plan.column_blocks;
    return ckks_ok();
}

static ckks_lr_batch whole_batch(problem *p) {
    return (ckks_lr_batch){.rows = p->rows,
                           .step = p->encrypted_step,
                           .row_blocks = ckks_lr_plan_row_blocks(&p->plan, p->rows),
                           .read = read_block,
                           .user = p};
}

static ckks_lr_trainer *trainer_from(problem *p, ckks_lr_state state) {
    ckks_lr_trainer *trainer = NULL;
    assert_ok(ckks_lr_trainer_create(p->f->evaluator, &trainer, &p->plan, &p->options, p->f->keys,
                                     &state));
    return trainer;
}

static ckks_lr_trainer *trained(problem *p, uint64_t iterations) {
    ckks_lr_trainer *trainer = trainer_from(
        p, (ckks_lr_state){.weights = p->encrypted_start, .previous = p->encrypted_start});
    const ckks_lr_batch batch = whole_batch(p);
    for (uint64_t t = 0; t < iterations; t++) assert_ok(ckks_lr_trainer_step(trainer, &batch));
    return trainer;
}

static ckks_status decrypt_weights(problem *p, double *weights, const ckks_lr_trainer *trainer) {
    fixture *f = p->f;
    assert_ok(
        ckks_decrypt(f->evaluator, f->plain, ckks_lr_trainer_state(trainer).weights, f->secret));
    return ckks_lr_decode_weights(f->evaluator, weights, &p->plan, f->plain);
}

static void assert_trains_like_the_clear(problem *p) {
    double got[MAX_WIDTH], expected[MAX_WIDTH];
    ckks_lr_trainer *trainer = trained(p, ITERATIONS);
    assert_ok(decrypt_weights(p, got, trainer));
    ck_assert_uint_eq(ckks_lr_trainer_state(trainer).bootstraps, ITERATIONS - 1);
    train_in_the_clear(p, expected);
    for (size_t j = 0; j < p->width; j++) ck_assert_double_eq_tol(got[j], expected[j], 1e-4);
    ckks_lr_trainer_destroy(trainer);
    finish(p);
}

static const ckks_lr_options cubic = {.sigmoid = CKKS_LR_G8, .lr_steps = 4};

START_TEST(row_counts_around_a_block_with_any_padding) {
    const size_t features[] = {1, 8, 9}, feature_count = features[_i / 4];
    const uint32_t columns = feature_count > 1 ? 2 : 1, capacity = (1U << (LOG_N - 1)) / columns;
    const size_t rows[] = {1, capacity - 1, capacity, capacity + 1};
    assert_trains_like_the_clear(
        pose(rows[_i % 4], feature_count, (shape){columns, columns}, cubic));
}
END_TEST

static const shape shapes[] = {{0, 0}, {1, 1}, {1, 4}, {1, 16}, {2, 2},
                               {2, 8}, {4, 1}, {4, 2}, {8, 2},  {16, 1}};

START_TEST(every_block_shape_gives_the_same_model) {
    assert_trains_like_the_clear(pose(150, 27, shapes[_i], cubic));
}
END_TEST

START_TEST(the_wide_sigmoid_and_a_penalty) {
    assert_trains_like_the_clear(pose(200, 12, planned, (ckks_lr_options){.l2 = _i * 0.3}));
}
END_TEST

START_TEST(a_rate_of_zero_leaves_only_momentum) {
    static const double rates[] = {1, 0, 1};
    const ckks_lr_options options = {.sigmoid = CKKS_LR_G8, .lr_list = rates, .lr_list_count = 3};
    assert_trains_like_the_clear(pose(20, 3, planned, options));
}
END_TEST

static ckks_status refuse(void *user, uint64_t index, const ckks_ciphertext *const **blocks) {
    return index ? ckks_fail(CKKS_INTERRUPTED, "stopped") : read_block(user, index, blocks);
}

START_TEST(a_resumed_or_interrupted_trainer_gives_the_same_bits) {
    problem *p = pose(100, 5, (shape){2, 1}, cubic);
    ckks_lr_trainer *straight = trained(p, 3), *stopped = trained(p, 2);
    ckks_lr_batch batch = whole_batch(p);
    batch.read = refuse;
    assert_fails(ckks_lr_trainer_step(stopped, &batch), CKKS_INTERRUPTED, "stopped");
    ckks_lr_trainer *resumed = trainer_from(p, ckks_lr_trainer_state(stopped));
    batch = whole_batch(p);
    assert_ok(ckks_lr_trainer_step(resumed, &batch));
    ck_assert(
        same_bits(ckks_lr_trainer_state(straight).weights, ckks_lr_trainer_state(resumed).weights));
    ckks_lr_trainer_destroy(straight);
    ckks_lr_trainer_destroy(stopped);
    ckks_lr_trainer_destroy(resumed);
    finish(p);
}
END_TEST

static ckks_status locate_block(void *user, uint64_t index, ckks_stored_matrix *blocks) {
    const problem *p = user;
    *blocks = p->stored;
    blocks->columns = p->plan.column_blocks;
    blocks->offset += index * blocks->columns * blocks->column_bytes;
    return ckks_ok();
}

START_TEST(rows_in_a_file_give_the_bits_of_rows_in_memory) {
    problem *p = pose(150, 27, shapes[_i], cubic);
    ckks_lr_batch batch = whole_batch(p);
    stored_file file = store_ciphertexts(p->f, p->blocks, batch.row_blocks * p->plan.column_blocks);
    p->stored = file.matrix;
    batch.read = NULL, batch.locate = locate_block;
    ckks_lr_trainer *held = trained(p, 2), *streamed = trained(p, 0);
    for (size_t t = 0; t < 2; t++) assert_ok(ckks_lr_trainer_step(streamed, &batch));
    ck_assert(
        same_bits(ckks_lr_trainer_state(held).weights, ckks_lr_trainer_state(streamed).weights));
    ckks_lr_trainer_destroy(held);
    ckks_lr_trainer_destroy(streamed);
    stored_file_release(&file);
    finish(p);
}
END_TEST

START_TEST(a_blown_up_model_is_not_decoded) {
    problem *p = pose(50, 3, planned, (ckks_lr_options){.sigmoid = CKKS_LR_G8, .lr_max = 100});
    ckks_lr_trainer *trainer = trained(p, 8);
    double weights[MAX_WIDTH];
    assert_fails(decrypt_weights(p, weights, trainer), CKKS_DIVERGED, "diverged");
    ckks_lr_trainer_destroy(trainer);
    finish(p);
}
END_TEST

START_TEST(a_missing_key_is_found_before_the_first_step) {
    problem *p = pose(20, 3, planned, cubic);
    fixture *f = p->f;
    const ckks_lr_state state = {.weights = p->encrypted_start, .previous = p->encrypted_start};
    ckks_lr_trainer *trainer = NULL;
    const ckks_lr_options wide = {0};
    assert_fails(ckks_lr_trainer_create(f->evaluator, &trainer, &p->plan, &wide, f->keys, &state),
                 CKKS_INVALID_ARGUMENT, "levels");
    ckks_key_plan_destroy(f->plan);
    assert_ok(ckks_key_plan_create(&f->plan, f->context));
    fixture_make_keys(f);
    assert_fails(ckks_lr_trainer_create(f->evaluator, &trainer, &p->plan, &cubic, f->keys, &state),
                 CKKS_MISSING_KEY, "key");
    finish(p);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, row_counts_around_a_block_with_any_padding, 0, 12);
    tcase_add_loop_test(tests, every_block_shape_gives_the_same_model, 0, COUNT_OF(shapes));
    tcase_add_loop_test(tests, the_wide_sigmoid_and_a_penalty, 0, 2);
    tcase_add_test(tests, a_rate_of_zero_leaves_only_momentum);
    tcase_add_test(tests, a_resumed_or_interrupted_trainer_gives_the_same_bits);
    tcase_add_loop_test(tests, rows_in_a_file_give_the_bits_of_rows_in_memory, 0, COUNT_OF(shapes));
    tcase_add_test(tests, a_blown_up_model_is_not_decoded);
    tcase_add_test(tests, a_missing_key_is_found_before_the_first_step);
}
