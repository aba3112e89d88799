#include "base/logistic.h"
#include "clear/sigmoid.h"
#include "lr/tables.h"
#include "scaling/matrix.h"

/* The last column of mixed_rows() is constant. */
enum { ROWS = 300, FEATURES = 7, WIDTH = FEATURES + 1, BATCH = 128, STEPS = 9 };

START_TEST(the_wide_sigmoid_is_close_on_its_whole_range) {
    const sigmoid_chain chain = sigmoid_chain_of(&(ckks_lr_options){0});
    sigmoid_chain limiter = chain;
    limiter.count = 1;
    ck_assert_double_eq(chain.stages[0].range, 256);
    for (int i = -25600; i <= 25600; i++) {
        const double x = i / 100.0;
        if (!(fabs(sigmoid_chain_at(&chain, x) - logistic(x)) < 2e-4)) ck_abort_msg("at %g", x);
        if (!(fabs(sigmoid_chain_at(&limiter, x)) < 0.991)) ck_abort_msg("no room at %g", x);
    }
}
END_TEST

START_TEST(a_polynomial_keeps_its_values) {
    const double powers[] = {0.5, 0.2, 0.01, -0.003, 0, 1e-5, 0};
    const sigmoid_chain chain = sigmoid_chain_of(&(ckks_lr_options){.sigmoid = CKKS_LR_POLYNOMIAL,
                                                                    .polynomial = powers,
                                                                    .polynomial_count = 7,
                                                                    .polynomial_range = 6});
    ck_assert_uint_eq(chain.stages[0].degree, 5);
    for (int x = -7; x <= 7; x++)
        ck_assert_double_eq_tol(sigmoid_chain_at(&chain, x),
                                0.5 + 0.2 * x + 0.01 * x * x - 0.003 * pow(x, 3) + 1e-5 * pow(x, 5),
                                1e-13);
}
END_TEST

START_TEST(rates_follow_their_schedule) {
    ck_assert_double_eq(ckks_lr_rate(&(ckks_lr_options){0}, 5), 1);
    ck_assert_double_eq(ckks_lr_rate(&(ckks_lr_options){.lr_max = 3}, 5), 3);
    const ckks_lr_options falling = {.lr_steps = 4, .lr_max = 5, .lr_min = 3, .lr_power = 2};
    ck_assert_double_eq(ckks_lr_rate(&falling, 2), 4.5);
    ck_assert_double_eq(ckks_lr_rate(&falling, 9), 3);
    const ckks_lr_options listed = {.lr_list = (double[]){2, 0.5}, .lr_list_count = 2};
    ck_assert(ckks_lr_rate(&listed, 0) == 2 && ckks_lr_rate(&listed, 7) == 0.5);
    assert_fails(ckks_lr_options_check(&(ckks_lr_options){.lr_max = NAN}), CKKS_INVALID_ARGUMENT,
                 "finite");
    assert_fails(ckks_lr_options_check(&(ckks_lr_options){.sigmoid = CKKS_LR_POLYNOMIAL}),
                 CKKS_INVALID_ARGUMENT, "degree");
}
END_TEST

START_TEST(each_shuffled_epoch_visits_each_batch_once) {
    const ckks_lr_options options = {.shuffle = true, .shuffle_seed = 7};
    size_t repeats = 0;
    for (uint64_t batches = 1; batches <= 40; batches++) {
        uint64_t seen = 0;
        for (uint64_t t = 0; t < batches; t++) {
            const uint64_t batch = ckks_lr_batch_at(&options, batches, batches + t);
            seen |= UINT64_C(1) << batch;
            repeats += batch == ckks_lr_batch_at(&options, batches, t);
        }
        ck_assert_uint_eq(seen, (UINT64_C(1) << batches) - 1);
    }
    ck_assert_uint_lt(repeats, 80); /* two random orders agree in one place on average */
}
END_TEST

/* The paper's update, as it is written: on unscaled or min-max rows, with no cap on the step. */
static void paper_step(const double *z, size_t rows, bool plain, int t, const double *from,
                       double *to) {
    for (size_t j = 0; j < WIDTH; j++) {
        double gradient = 0;
        double gram[WIDTH] = {0};
        for (const double *row = z; row < z + rows * WIDTH; row += WIDTH) {
            const double x = dot_product(row, from, WIDTH);
            gradient += (1 - (0.5 + 0.0843 * x - 0.0002 * x * x * x)) * row[j];
            for (size_t k = 0; k < WIDTH; k++) gram[k] += row[j] * row[k];
        }
        double bound = 1e-8;
        for (size_t k = 0; k < WIDTH; k++) bound += fabs(gram[k]) / 4;
        to[j] = from[j] + (2 - pow(t / 12.0, 2.5)) * gradient / (plain ? (double)rows : bound);
    }
}

static void paper_train(const double *z, size_t batch_size, bool plain, double *weights) {
    double lookahead[WIDTH] = {0};
    double alpha = 0.01;
    for (int t = 0; t < STEPS; t++) {
        const size_t first = t % ((ROWS + batch_size - 1) / batch_size) * batch_size;
        double stepped[WIDTH];
        paper_step(z + first * WIDTH, first + batch_size < ROWS ? batch_size : ROWS - first, plain,
                   t, lookahead, stepped);
        const double next_alpha = (1 + sqrt(1 + 4 * alpha * alpha)) / 2;
        const double eta = (1 - alpha) / next_alpha;
        for (size_t j = 0; j < WIDTH; j++) lookahead[j] = (1 - eta) * stepped[j] + eta * weights[j];
        memcpy(weights, stepped, sizeof stepped);
        alpha = next_alpha;
    }
}

static void scale_to_unit_range(double *rows) {
    for (size_t j = 1; j < WIDTH; j++) {
        double low = INFINITY;
        double high = -INFINITY;
        for (size_t i = 0; i < ROWS; i++) {
            low = fmin(low, rows[i * WIDTH + j]);
            high = fmax(high, rows[i * WIDTH + j]);
        }
        for (size_t i = 0; i < ROWS; i++)
            rows[i * WIDTH + j] = (rows[i * WIDTH + j] - low) / (high > low ? high - low : 1);
    }
}

/* The bits of the index choose mini-batches, the plain gradient, and no scaling. */
START_TEST(the_trainer_is_the_papers_algorithm) {
    double *z = mixed_rows(ROWS, FEATURES);
    for (size_t i = 0; i < (size_t)ROWS * WIDTH; i++) z[i] /= i % WIDTH ? 8 : 1;
    const fitting fit =
        fitting_begin(z, ROWS, FEATURES,
                      (ckks_lr_options){.method = _i & 1,
                                        .gradient = _i >> 1 & 1,
                                        .scaling = _i & 4 ? CKKS_LR_UNSCALED : CKKS_LR_MINMAX,
                                        .sigmoid = CKKS_LR_G16,
                                        .iterations = STEPS,
                                        .lr_steps = 12,
                                        .batch_size = BATCH});
    assert_ok(fitting_train(&fit));
    double own[ROWS * WIDTH];
    assert_ok(ckks_lr_prepared_read(fit.prepared, 0, ROWS, own));
    if (!(_i & 4)) scale_to_unit_range(z);
    for (size_t i = 0; i < (size_t)ROWS * WIDTH; i++) z[i] *= i % WIDTH ? z[i - i % WIDTH] : 1;
    double weights[WIDTH] = {0};
    paper_train(z, _i & 1 ? BATCH : ROWS, _i & 2, weights);
    for (size_t i = 0; i < (size_t)ROWS * WIDTH; i += WIDTH)
        ck_assert_double_eq_tol(dot_product(own + i, ckks_lr_clear_weights(fit.trainer), WIDTH),
                                dot_product(z + i, weights, WIDTH), 1e-9);
    fitting_release(&fit);
    free(z);
}
END_TEST

START_TEST(steps_are_capped_and_zero_for_empty_columns) {
    const double rows[] = {1, 0, 0.001, -1, 0, 0, 1, 1, 1};
    const fitting fit = fitting_begin(rows, 3, 2,
                                      (ckks_lr_options){.method = CKKS_LR_MINI_BATCH,
                                                        .batch_size = 2,
                                                        .scaling = CKKS_LR_MINMAX});
    double step[3];
    double curvature[3];
    assert_ok(ckks_lr_prepared_step(fit.prepared, 0, step, curvature));
    ck_assert(step[0] == 1 / curvature[0] && step[1] == 0 && step[2] == CKKS_LR_MAX_STEP);
    ck_assert_double_eq_tol(curvature[2], 1e-8 + 0.001001 / 4, 1e-15);
    assert_fails(ckks_lr_prepared_step(fit.prepared, 2, step, NULL), CKKS_INVALID_ARGUMENT,
                 "past the last");
    fitting_release(&fit);
}
END_TEST

/* At the optimum, the likelihood's gradient equals the penalty's. */
START_TEST(l2_finds_the_penalised_optimum) {
    double *z = mixed_rows(ROWS, FEATURES);
    const double l2 = _i ? 100 : 0.05;
    const fitting fit = fitting_begin(
        z, ROWS, FEATURES, (ckks_lr_options){.l2 = l2, .iterations = 150, .lr_steps = 100});
    assert_ok(fitting_train(&fit));
    assert_ok(ckks_lr_prepared_read(fit.prepared, 0, ROWS, z));
    const double *weights = ckks_lr_clear_weights(fit.trainer);
    for (size_t j = 0; j < WIDTH; j++) {
        double gradient = 0;
        for (size_t i = 0; i < ROWS; i++)
            gradient += logistic(-dot_product(z + i * WIDTH, weights, WIDTH)) * z[i * WIDTH + j];
        ck_assert_double_eq_tol(gradient / ROWS, j ? l2 * weights[j] : 0, 2e-4);
    }
    fitting_release(&fit);
    free(z);
}
END_TEST

static const ckks_lr_options RECKLESS[] = {
    {.lr_max = 100},
    {.lr_max = 6},
    {.lr_max = 8, .sigmoid = CKKS_LR_G8, .scaling = CKKS_LR_MINMAX},
    {.gradient = CKKS_LR_PLAIN, .sigmoid = CKKS_LR_G16, .scaling = CKKS_LR_UNSCALED, .lr_max = 5},
};

START_TEST(divergence_is_reported) {
    double *rows = mixed_rows(ROWS, FEATURES);
    const fitting fit = fitting_begin(rows, ROWS, FEATURES, RECKLESS[_i]);
    assert_fails(fitting_train(&fit), CKKS_DIVERGED, "Use ");
    fitting_release(&fit);
    free(rows);
}
END_TEST

START_TEST(debris_is_seen_without_the_data) {
    double *rows = mixed_rows(ROWS, FEATURES);
    const fitting fit = fitting_begin(rows, ROWS, FEATURES, (ckks_lr_options){.scaling = _i});
    const double debris[][WIDTH] = {{NAN}, {0, 1e4}, {5}, {0, -20}};
    for (int i = 0; i < COUNT(debris); i++)
        assert_fails(ckks_lr_judge_without_data(fit.scaling, &fit.options, debris[i]),
                     CKKS_DIVERGED, "diverged");
    fitting_release(&fit);
    free(rows);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, the_wide_sigmoid_is_close_on_its_whole_range);
    tcase_add_test(tests, a_polynomial_keeps_its_values);
    tcase_add_test(tests, rates_follow_their_schedule);
    tcase_add_test(tests, each_shuffled_epoch_visits_each_batch_once);
    tcase_add_loop_test(tests, the_trainer_is_the_papers_algorithm, 0, 8);
    tcase_add_test(tests, steps_are_capped_and_zero_for_empty_columns);
    tcase_add_loop_test(tests, l2_finds_the_penalised_optimum, 0, 2);
    tcase_add_loop_test(tests, divergence_is_reported, 0, COUNT(RECKLESS));
    tcase_add_loop_test(tests, debris_is_seen_without_the_data, 0, 3);
}
