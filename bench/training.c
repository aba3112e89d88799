/* One iteration with its bootstrap, on synthetic rows in the shape of the paper's MNIST set. Under
 * encryption the time does not depend on the values. */
#include "bench.h"

#include <ckks/lr.h>
#include <stdlib.h>

enum { RUNS = 5, ROWS = 11982, FEATURES = 196, WIDTH = FEATURES + 1, MAX_SLOTS = 256 };

typedef struct training {
    session s;
    ckks_lr_options options;
    ckks_lr_plan plan;
    ckks_lr_batch batch;
    ckks_lr_trainer *trainer;
    ckks_ciphertext **blocks;
    double *z, step[WIDTH];
} training;

static ckks_status read_block(void *user, uint64_t index, const ckks_ciphertext *const **blocks) {
    const training *t = user;
    *blocks = (const ckks_ciphertext *const *)t->blocks + index * t->plan.column_blocks;
    return ckks_ok();
}

static void iterate(void *user) {
    training *t = user;
    require(ckks_lr_trainer_step(t->trainer, &t->batch));
}

static void encrypt_data(training *t) {
    session *s = &t->s;
    const size_t columns = t->plan.column_blocks;
    t->blocks = allocate(t->batch.row_blocks * columns, sizeof(ckks_ciphertext *));
    for (size_t k = 0; k < t->batch.row_blocks * columns; k++) {
        const size_t first = k / columns * t->plan.block_rows, left = t->batch.rows - first;
        require(ckks_lr_encode_block(s->evaluator, s->plain, &t->plan, t->z + first * WIDTH,
                                     left < t->plan.block_rows ? left : t->plan.block_rows,
                                     (uint32_t)(k % columns)));
        require(ckks_ciphertext_create(&t->blocks[k], s->context));
        require(ckks_encrypt_secret(s->evaluator, t->blocks[k], s->plain, s->secret));
    }
    require(ckks_lr_encode_step(s->evaluator, s->plain, &t->plan, t->step));
    require(ckks_encrypt_secret(s->evaluator, s->a, s->plain, s->secret));
    require(ckks_lr_encode_weights(s->evaluator, s->plain, &t->plan, NULL));
    require(ckks_encrypt_secret(s->evaluator, s->b, s->plain, s->secret));
}

static void train_in_the_clear(const training *t, double *w, uint64_t iterations) {
    double previous[WIDTH] = {0}, v[WIDTH];
    for (uint64_t k = 0; k < iterations; k++) {
        const double eta = ckks_lr_momentum(&t->options, k), rate = ckks_lr_rate(&t->options, k);
        for (size_t j = 0; j < WIDTH; j++) {
            v[j] = (1 - eta) * w[j] + eta * previous[j];
            previous[j] = w[j];
            w[j] = v[j];
        }
        for (const double *row = t->z; row < t->z + t->batch.rows * WIDTH; row += WIDTH) {
            double x = 0;
            for (size_t j = 0; j < WIDTH; j++) x += row[j] * v[j];
            const double residual = 0.5 - 0.0843 * x + 0.0002 * x * x * x;
            for (size_t j = 0; j < WIDTH; j++) w[j] += rate * t->step[j] * residual * row[j];
        }
    }
}

static void run_method(bench *b, ckks_lr_method method) {
    training t = {
        .options = {
            .method = method, .sigmoid = CKKS_LR_G16, .scaling = CKKS_LR_MINMAX, .lr_steps = 36}};
    line l = line_for("iteration", "method=%s rows=%d features=%d sigmoid=g16",
                      method == CKKS_LR_MINI_BATCH ? "mini" : "full", ROWS, FEATURES);
    if (!wanted(b, &l)) return;
    require(ckks_lr_plan_make(&t.plan, &(ckks_lr_shape){.rows = ROWS, .features = FEATURES},
                              &t.options));
    t.s = session_open(b, (ckks_params){.chain = &t.plan.chain});
    require(ckks_lr_key_plan_add_training(t.s.evaluator, t.s.plan, &t.plan));
    session_make_keys(&t.s);
    const uint64_t rows = ckks_lr_batch_size(&t.options, ROWS);
    t.batch = (ckks_lr_batch){.rows = rows,
                              .step = t.s.a,
                              .row_blocks = ckks_lr_plan_row_blocks(&t.plan, rows),
                              .read = read_block,
                              .user = &t};
    t.z = uniform_values(rows * WIDTH, 1);
    for (size_t j = 0; j < WIDTH; j++) t.step[j] = 4 / (double)rows;
    encrypt_data(&t);
    require(ckks_lr_trainer_create(t.s.evaluator, &t.trainer, &t.plan, &t.options, t.s.keys,
                                   &(ckks_lr_state){.weights = t.s.b, .previous = t.s.b}));
    iterate(&t); /* the only one with no bootstrap */
    session_time(b, &t.s, &l, RUNS, iterate, &t);

    double expected[MAX_SLOTS] = {0};
    const ckks_lr_state state = ckks_lr_trainer_state(t.trainer);
    train_in_the_clear(&t, expected, state.iterations);
    require(ckks_copy(t.s.evaluator, t.s.out, state.weights));
    session_check(&t.s, &l, expected, NULL, 12);
    report(b, &l);

    ckks_lr_trainer_destroy(t.trainer);
    for (size_t k = 0; k < t.batch.row_blocks * t.plan.column_blocks; k++)
        ckks_ciphertext_destroy(t.blocks[k]);
    free(t.blocks);
    free(t.z);
    session_close(&t.s);
}

void bench_training(bench *b) {
    run_method(b, CKKS_LR_MINI_BATCH);
    run_method(b, CKKS_LR_FULL_BATCH);
}
