#include "base/failure.h"
#include "base/logistic.h"
#include "data/model.h"
#include "data/table.h"

#include <stdlib.h>

typedef struct tally {
    const ckks_lr_model *model;
    ckks_lr_metrics sums;
    double *scores; /* the negatives' from the front, and the positives' from the back */
    size_t negatives, positives;
} tally;

static ckks_status score_rows(void *context, double *rows, size_t count) {
    tally *state = context;
    for (size_t i = 0; i < count; i++) {
        double *row = rows + i * (state->model->columns.features + 1);
        const double score = ckks_lr_model_score(state->model, row);
        if (!isfinite(score))
            return ckks_fail(CKKS_OVERFLOW, "the model's score for a row is not finite");
        state->scores[row[0] > 0 ? state->sums.rows - ++state->positives : state->negatives++] =
            score;
        state->sums.accuracy += (score > 0) == (row[0] > 0);
        state->sums.log_likelihood += log_logistic(row[0] * score);
        state->sums.largest_margin = fmax(state->sums.largest_margin, fabs(score));
    }
    return ckks_ok();
}

static int compare_scores(const void *one, const void *other) {
    const double a = *(const double *)one;
    const double b = *(const double *)other;
    return (a > b) - (a < b);
}

/* The share of pairs of a positive and a negative that are in order; a tie counts half. */
static double area_under_roc(const tally *state) {
    if (state->negatives == 0 || state->positives == 0) return NAN;
    double *negative = state->scores;
    double *positive = state->scores + state->negatives;
    qsort(negative, state->negatives, sizeof(double), compare_scores);
    qsort(positive, state->positives, sizeof(double), compare_scores);
    size_t below = 0;
    size_t not_above = 0;
    double wins = 0;
    for (size_t i = 0; i < state->positives; i++) {
        while (below < state->negatives && negative[below] < positive[i]) below++;
        while (not_above < state->negatives && negative[not_above] <= positive[i]) not_above++;
        wins += (double)(below + not_above) / 2;
    }
    return wins / (double)state->positives / (double)state->negatives;
}

ckks_status ckks_lr_model_evaluate(ckks_lr_metrics *metrics, const ckks_lr_model *model,
                                   ckks_lr_table *table) {
    REQUIRE_POINTERS(metrics && model && table);
    CKKS_TRY(columns_check_same(&model->columns, ckks_lr_table_columns(table)));
    tally state = {.model = model, .sums.rows = ckks_lr_table_rows(table)};
    state.scores = calloc(state.sums.rows, sizeof(double));
    if (!state.scores) return no_memory("the scores");
    const ckks_status status = table_visit(table, score_rows, &state);
    if (status.code == CKKS_OK) {
        *metrics = state.sums;
        metrics->accuracy /= (double)metrics->rows;
        metrics->log_likelihood /= (double)metrics->rows;
        metrics->auroc = area_under_roc(&state);
    }
    free(state.scores);
    return status;
}
