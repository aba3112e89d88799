/* One iteration of NAG under encryption, as lr_clear.h states it, on the layout of layout.h. */
#include "encrypted/row_block.h"
#include "encrypted/sums.h"
#include "encrypted/trainer.h"

#include <string.h>

static const ckks_context *context_of(const ckks_lr_trainer *t) {
    return ckks_evaluator_context(t->evaluator);
}

/* What multiplies a weight, by where its column lies in a slot. */
typedef struct column_factors {
    double intercept, first_half;
    double second_half;
    bool second_half_imaginary;
} column_factors;

static ckks_status weigh(ckks_lr_trainer *t, ckks_ciphertext *out, const ckks_ciphertext *weights,
                         double share, column_factors by, int32_t level, double scale) {
    const size_t half = complex_columns(&t->plan);
    double *real = t->factor_values, *imaginary = real + 2 * half;
    memset(real, 0, 4 * half * sizeof *real);
    for (size_t p = 0; p < half; p++) {
        real[p] = share * (p == 0 ? by.intercept : by.first_half);
        (by.second_half_imaginary ? imaginary : real)[half + p] = share * by.second_half;
    }
    CKKS_TRY(ckks_encode_scaled(t->evaluator, t->factors, real, imaginary, 2 * half, level,
                                scale / ckks_ciphertext_scale(weights)));
    CKKS_TRY(ckks_drop_level(t->evaluator, out, weights, level));
    return ckks_multiply_plain_lazy(t->evaluator, out, out, t->factors);
}

/* term = factors ⊙ v, with v = (1 - η)·w_t + η·w_(t-1), not rescaled. */
static ckks_status weigh_lookahead(ckks_lr_trainer *t, column_factors by, int32_t level,
                                   double scale) {
    const double eta = ckks_lr_momentum(&t->options, t->iterations);
    CKKS_TRY(weigh(t, t->term, t->current, 1 - eta, by, level, scale));
    CKKS_TRY(weigh(t, t->other_term, t->previous, eta, by, level, scale));
    return ckks_add(t->evaluator, t->term, t->term, t->other_term);
}

/* (a + ib)(u - iv) has the real part au + bv. The factor also halves, for adding the conjugate
 * later, and maps the sigmoid's range to [-1, 1]. */
static ckks_status spread_lookahead(ckks_lr_trainer *t) {
    ckks_lr_stage first;
    ckks_lr_sigmoid_stage(&t->options, 0, &first);
    const double factor = 0.5 / first.range;
    const int32_t top = top_level(&t->plan);
    const double scale = ckks_context_scale(context_of(t), top);
    CKKS_TRY(
        weigh_lookahead(t, (column_factors){factor, factor, -factor, true}, top, scale * scale));
    CKKS_TRY(ckks_rescale(t->evaluator, t->term, t->term));
    CKKS_TRY(ckks_sum_slots(t->evaluator, t->lookahead[0], t->term,
                            (int32_t)complex_columns(&t->plan), 2));
    for (size_t a = 1; a < t->plan.baby_steps; a++)
        CKKS_TRY(ckks_rotate(t->evaluator, t->lookahead[a], t->lookahead[a - 1],
                             (int32_t)t->plan.block_columns));
    return ckks_ok();
}

/* margins = z·v / range, in every slot of z's row. The giant steps go by Horner's rule, with one
 * key. */
static ckks_status compute_margins(ckks_lr_trainer *t, const row_block *rows) {
    ckks_ciphertext *const *parts = t->giants;
    CKKS_TRY(sum_over_baby_steps(t->evaluator, parts, rows, t->lookahead));
    for (size_t b = giant_steps(&t->plan); b-- > 0;) {
        CKKS_TRY(ckks_relinearize_rescale(t->evaluator, parts[b], parts[b]));
        if (b + 1 == giant_steps(&t->plan)) continue;
        CKKS_TRY(ckks_rotate(t->evaluator, t->term, parts[b + 1], giant_stride(&t->plan)));
        CKKS_TRY(ckks_add(t->evaluator, parts[b], parts[b], t->term));
    }
    CKKS_TRY(ckks_conjugate(t->evaluator, t->term, parts[0]));
    CKKS_TRY(ckks_add(t->evaluator, t->margins, parts[0], t->term));
    return sum_col_vec(t->evaluator, t->margins, t->margins, t->plan.block_columns,
                       t->first_column_mask);
}

/* giants[0] = rate·(1 - g(margins)), at the scale from which the last two products end on level
 * 0's. */
static ckks_status apply_sigmoid(ckks_lr_trainer *t) {
    const ckks_context *context = context_of(t);
    const size_t stages = ckks_lr_sigmoid_stages(&t->options);
    for (size_t index = 0; index < stages; index++) {
        ckks_lr_stage stage;
        ckks_lr_sigmoid_stage(&t->options, index, &stage);
        ckks_polynomial polynomial = {.basis = CKKS_CHEBYSHEV_BASIS,
                                      .coefficients = stage.coefficients,
                                      .count = stage.degree + 1};
        if (index + 1 == stages) {
            const double rate = ckks_lr_rate(&t->options, t->iterations);
            for (size_t k = 0; k <= stage.degree; k++)
                stage.coefficients[k] = rate * ((k == 0) - stage.coefficients[k]);
            polynomial.scale = ckks_context_scale(context, 0) / step_scale(&t->plan) *
                               (double)ckks_context_prime(context, 1) *
                               (double)ckks_context_prime(context, 2) /
                               ckks_context_scale(context, data_level(&t->plan));
        }
        CKKS_TRY(ckks_evaluate_polynomial(t->evaluator, t->margins, t->margins, &polynomial));
    }
    return ckks_drop_level(t->evaluator, t->giants[0], t->margins, GRADIENT_LEVEL);
}

static ckks_status empty_gradients(ckks_lr_trainer *t) {
    for (size_t a = 0; a < t->plan.baby_steps; a++) {
        ckks_ciphertext *empty = NULL;
        CKKS_TRY(ckks_ciphertext_create(&empty, context_of(t)));
        ckks_ciphertext_destroy(t->gradients[a]);
        t->gradients[a] = empty;
    }
    return ckks_ok();
}

/* The residuals turn as the ciphertexts of each giant step are turned. */
static ckks_status add_gradients(ckks_lr_trainer *t, const row_block *rows, bool accumulate) {
    for (size_t b = 1; b < giant_steps(&t->plan); b++)
        CKKS_TRY(
            ckks_rotate(t->evaluator, t->giants[b], t->giants[b - 1], -giant_stride(&t->plan)));
    return sum_over_giant_steps(t->evaluator, t->gradients, rows, t->giants, accumulate);
}

/* The products pile up with no rounding, and so in any order, until all rows are in. */
static ckks_status sum_over_row_blocks(ckks_lr_trainer *t, const ckks_lr_batch *batch) {
    if (batch->row_blocks == 0) CKKS_TRY(empty_gradients(t));
    for (uint64_t i = 0; i < batch->row_blocks; i++) {
        row_block rows;
        CKKS_TRY(row_block_open(&rows, &t->plan, batch, i));
        CKKS_TRY(compute_margins(t, &rows));
        CKKS_TRY(apply_sigmoid(t));
        CKKS_TRY(add_gradients(t, &rows, i > 0));
    }
    if (!batch->add_up) return ckks_ok();
    return batch->add_up(batch->user, t->gradients, t->plan.baby_steps);
}

/* gradients[0] = rate·G, in F slots. Σ rot(gradients[a], -a·g) goes by Horner's rule, with
 * one key. */
static ckks_status gather_gradient(ckks_lr_trainer *t, uint64_t rows) {
    ckks_ciphertext *const *sums = t->gradients;
    for (size_t a = t->plan.baby_steps; a-- > 0;) {
        CKKS_TRY(ckks_relinearize(t->evaluator, sums[a], sums[a]));
        if (a + 1 == t->plan.baby_steps) continue;
        CKKS_TRY(ckks_rotate(t->evaluator, t->term, sums[a + 1], -(int32_t)t->plan.block_columns));
        CKKS_TRY(ckks_add(t->evaluator, sums[a], sums[a], t->term));
    }
    const size_t half = complex_columns(&t->plan);
    if (t->options.l2 > 0) { /* SumRowVec adds up all the copies of these 2F slots */
        const double copies = (double)block_slots(&t->plan) / (double)(2 * half);
        const double penalty =
            -ckks_lr_rate(&t->options, t->iterations) * t->options.l2 * (double)rows / copies;
        CKKS_TRY(weigh_lookahead(t, (column_factors){0, penalty, penalty, true}, GRADIENT_LEVEL,
                                 ckks_ciphertext_scale(sums[0])));
        CKKS_TRY(ckks_add(t->evaluator, sums[0], sums[0], t->term));
    }
    return ckks_lr_sum_row_vec(t->evaluator, sums[0], sums[0], (uint32_t)half);
}

/* next = v + step ⊙ gradient. Both rescales come last, where their rounding matters least. */
static ckks_status take_step(ckks_lr_trainer *t, const ckks_ciphertext *step) {
    CKKS_TRY(ckks_multiply(t->evaluator, t->next, t->gradients[0], step));
    CKKS_TRY(ckks_conjugate(t->evaluator, t->term, t->next));
    CKKS_TRY(ckks_add(t->evaluator, t->next, t->next, t->term));
    CKKS_TRY(weigh_lookahead(t, (column_factors){1, 1, 1, false}, GRADIENT_LEVEL - 1,
                             ckks_ciphertext_scale(t->next)));
    CKKS_TRY(ckks_add(t->evaluator, t->next, t->next, t->term));
    return ckks_rescale(t->evaluator, t->next, t->next);
}

ckks_status iterate(ckks_lr_trainer *t, const ckks_lr_batch *batch) {
    if (ckks_ciphertext_level(batch->step) != GRADIENT_LEVEL ||
        ckks_ciphertext_slots(batch->step) != 2 * complex_columns(&t->plan))
        return ckks_fail(CKKS_INVALID_ARGUMENT, "the step vector was packed for another plan");
    CKKS_TRY(spread_lookahead(t));
    CKKS_TRY(sum_over_row_blocks(t, batch));
    CKKS_TRY(gather_gradient(t, batch->rows));
    return take_step(t, batch->step);
}
