/* One iteration of Nesterov's method: in the clear, encrypted step by step, and by the trainer. */
#include "lab.h"

#include <ckks/lr.h>
#include <math.h>
#include <stdio.h>

enum { LOG_N = 6, ROWS = 4, WIDTH = 4, SLOTS = ROWS * WIDTH, LEVELS = 8, T = 3 };

/* Each row is y·(1, x), for a label y = ±1. */
static const double z[SLOTS] = {1,  0.9,  0.2,  0.5,  1,  0.7,  0.1,  0.8,
                                -1, -0.2, -0.8, -0.4, -1, -0.1, -0.6, -0.9};
static const double weights[WIDTH] = {0.1, 1.2, -0.9, 0}, previous[WIDTH] = {0.1, 0.8, -0.6, 0};
static const double g8[] = {0.5, 0.15, 0, -0.0015};
static const ckks_lr_options options = {.sigmoid = CKKS_LR_G8, .scaling = CKKS_LR_MINMAX};

/* B[j] = 1 / (ε + ¼ Σₖ |ZᵀZ|[j][k]) */
static void find_step(double *step) {
    for (size_t j = 0; j < WIDTH; j++) {
        double curvature = 1e-8;
        for (size_t k = 0; k < WIDTH; k++) {
            double entry = 0;
            for (const double *row = z; row < z + SLOTS; row += WIDTH) entry += row[j] * row[k];
            curvature += fabs(entry) / 4;
        }
        step[j] = 1 / curvature;
    }
}

static void in_the_clear(double *next, const double *step, double eta) {
    double v[WIDTH];
    for (size_t j = 0; j < WIDTH; j++) next[j] = v[j] = (1 - eta) * weights[j] + eta * previous[j];
    for (const double *row = z; row < z + SLOTS; row += WIDTH) {
        double margin = 0;
        for (size_t j = 0; j < WIDTH; j++) margin += row[j] * v[j];
        const double residual = 1 - (g8[0] + g8[1] * margin + g8[3] * pow(margin, 3));
        for (size_t j = 0; j < WIDTH; j++) next[j] += step[j] * residual * row[j];
    }
}

/* Prints the first row, or with a stride of WIDTH the first column. */
static void show(lab *l, const char *name, const ckks_ciphertext *c, size_t stride) {
    double values[SLOTS];
    char label[32];
    lab_decrypt(l, values, SLOTS, c);
    for (size_t j = 0; j < WIDTH; j++) values[j] = values[j * stride];
    snprintf(label, sizeof label, "%d  %s", ckks_ciphertext_level(c), name);
    print_row(label, values, WIDTH, 4);
}

/* A vector of WIDTH slots acts as if it were repeated in every row. */
static void step_by_step(const double *expected, const double *step, double eta) {
    lab l = lab_open((ckks_params){.log_n = LOG_N, .levels = LEVELS});
    MUST(ckks_key_plan_add_relinearization(l.plan, LEVELS));
    MUST(ckks_lr_key_plan_add_sum_col_vec(l.plan, SLOTS, WIDTH, LEVELS));
    MUST(ckks_lr_key_plan_add_sum_row_vec(l.plan, SLOTS, WIDTH, LEVELS));
    lab_make_keys(&l);
    ckks_evaluator *e = l.evaluator;
    const ckks_ciphertext *rows = lab_encrypt(&l, z, SLOTS), *b = lab_encrypt(&l, step, WIDTH);
    ckks_ciphertext *v = lab_encrypt(&l, weights, WIDTH), *c = lab_encrypt(&l, previous, WIDTH);

    printf("level\n");
    show(&l, "w(t)", v, 1);
    MUST(ckks_multiply_constant(e, v, v, 1 - eta));
    MUST(ckks_multiply_constant(e, c, c, eta));
    MUST(ckks_add(e, v, v, c));
    show(&l, "look-ahead v", v, 1);
    MUST(ckks_multiply(e, c, rows, v));
    MUST(ckks_lr_sum_col_vec(e, c, c, WIDTH));
    show(&l, "margins, by row", c, WIDTH);
    const double residual[] = {1 - g8[0], -g8[1], -g8[2], -g8[3]};
    MUST(ckks_evaluate_polynomial(e, c, c,
                                  &(ckks_polynomial){.coefficients = residual, .count = 4}));
    show(&l, "1 - g8, by row", c, WIDTH);
    MUST(ckks_multiply(e, c, c, rows));
    MUST(ckks_lr_sum_row_vec(e, c, c, WIDTH));
    show(&l, "gradient G", c, 1);
    MUST(ckks_multiply(e, c, c, b));
    MUST(ckks_add(e, c, c, v));
    show(&l, "w(t+1) = v + B*G", c, 1);
    CLAIM(lab_precision(&l, c, expected) > 25 && ckks_ciphertext_level(c) == LEVELS - 7);
    lab_close(&l);
}

static ckks_status read_blocks(void *user, uint64_t row_block,
                               const ckks_ciphertext *const **blocks) {
    CLAIM(row_block == 0);
    *blocks = user;
    return ckks_ok();
}

static void by_the_trainer(const double *expected, const double *step) {
    ckks_lr_plan plan;
    const ckks_lr_shape shape = {.rows = ROWS, .features = WIDTH - 1, .insecure_log_n = LOG_N};
    MUST(ckks_lr_plan_make(&plan, &shape, &options));
    lab l = lab_open((ckks_params){.chain = &plan.chain});
    MUST(ckks_lr_key_plan_add_training(l.evaluator, l.plan, &plan));
    lab_make_keys(&l);

    const ckks_ciphertext *blocks[WIDTH]; /* the owner's part */
    for (uint32_t j = 0; j < plan.column_blocks; j++) {
        MUST(ckks_lr_encode_block(l.evaluator, l.plain, &plan, z, ROWS, j));
        blocks[j] = lab_encrypt_plain(&l);
    }
    MUST(ckks_lr_encode_step(l.evaluator, l.plain, &plan, step));
    const ckks_lr_batch batch = {.rows = ROWS,
                                 .step = lab_encrypt_plain(&l),
                                 .row_blocks = 1,
                                 .read = read_blocks,
                                 .user = blocks};
    ckks_lr_state state = {.iterations = T};
    MUST(ckks_lr_encode_weights(l.evaluator, l.plain, &plan, weights));
    state.weights = lab_encrypt_plain(&l);
    MUST(ckks_lr_encode_weights(l.evaluator, l.plain, &plan, previous));
    state.previous = lab_encrypt_plain(&l);

    ckks_lr_trainer *trainer = NULL; /* the server's part */
    MUST(ckks_lr_trainer_create(l.evaluator, &trainer, &plan, &options, l.keys, &state));
    MUST(ckks_lr_trainer_step(trainer, &batch));
    const ckks_ciphertext *next = ckks_lr_trainer_state(trainer).weights;
    printf("\nthe trainer, from level %u\n", plan.chain.levels);
    show(&l, "w(t+1)", next, 1);
    CLAIM(lab_precision(&l, next, expected) > 20 && ckks_ciphertext_level(next) == 0);
    ckks_lr_trainer_destroy(trainer);
    lab_close(&l);
}

int main(void) {
    const double eta = ckks_lr_momentum(&options, T);
    double step[WIDTH], next[WIDTH];
    find_step(step);
    in_the_clear(next, step, eta);
    printf("t = %d, momentum %.4f\n", T, eta);
    print_row("B", step, WIDTH, 4);
    print_row("w(t+1), in the clear", next, WIDTH, 4);
    printf("\n");
    step_by_step(next, step, eta);
    by_the_trainer(next, step);
    return 0;
}
