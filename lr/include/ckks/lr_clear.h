/* The training algorithm: its options, the parts that both trainers share, and the clear trainer.
 *
 * With w_(-1) = w_0, iteration t = 0, 1, ... takes the rows z of batch k = batch_at(t), and does
 *
 *     v       = (1 - momentum(t)) * w_t + momentum(t) * w_(t-1)
 *     G       = sum of (1 - g(z . v)) * z, less l2 * (rows in the batch) * (0, v_1, ..., v_f)
 *     w_(t+1) = v + rate(t) * step_k * G, column by column. */
#ifndef CKKS_LR_CLEAR_H
#define CKKS_LR_CLEAR_H

#include <ckks/lr_data.h>

CKKS_BEGIN_API

typedef enum ckks_lr_method { CKKS_LR_FULL_BATCH = 0, CKKS_LR_MINI_BATCH = 1 } ckks_lr_method;
typedef enum ckks_lr_gradient { CKKS_LR_QUADRATIC = 0, CKKS_LR_PLAIN = 1 } ckks_lr_gradient;
typedef enum ckks_lr_sigmoid {
    CKKS_LR_WIDE = 0,
    CKKS_LR_G8 = 1,
    CKKS_LR_G16 = 2,
    CKKS_LR_POLYNOMIAL = 3 /* the caller's own */
} ckks_lr_sigmoid;

enum {
    CKKS_LR_MAX_DEGREE = 127, /* of one stage of the sigmoid */
    CKKS_LR_MAX_STEP = 16     /* no entry of a step vector is larger */
};

/* Zero means the default. None of this is secret. The arrays stay the caller's, and must outlive
 * whatever is made from the options. */
typedef struct ckks_lr_options {
    ckks_lr_method method;
    ckks_lr_gradient gradient;
    ckks_lr_sigmoid sigmoid;
    ckks_lr_scaling_kind scaling;
    uint64_t iterations; /* see ckks_lr_iterations */
    uint64_t batch_size; /* 1024 */
    bool shuffle;        /* visit the batches in another order in each epoch */
    uint64_t shuffle_seed;
    /* rate(t) = max - (max - min) * (t / steps)^power until t = steps, then min. The defaults are
     * 2, 1 and 2.5. Without steps the rate is constant: max or min, or else 1. */
    uint64_t lr_steps;
    double lr_max, lr_min, lr_power;
    const double *lr_list; /* or one rate for each iteration; the last one repeats */
    size_t lr_list_count;
    double l2; /* the mean log-likelihood is penalised by l2 / 2 * |w|^2, in internal units */
    const double *polynomial; /* CKKS_LR_POLYNOMIAL: the coefficients of 1, x, x^2, ... */
    size_t polynomial_count;
    double polynomial_range; /* ... which follow the sigmoid on [-range, range] */
    uint64_t reserved[8];
} ckks_lr_options;

/* The functions of the options below it take only options that have passed this check. */
CKKS_MUST_USE ckks_status ckks_lr_options_check(const ckks_lr_options *options);
uint64_t ckks_lr_iterations(const ckks_lr_options *options);
/* The rows in each batch but the last, which may be short. Full batch gives `rows`. */
uint64_t ckks_lr_batch_size(const ckks_lr_options *options, uint64_t rows);
uint64_t ckks_lr_batch_at(const ckks_lr_options *options, uint64_t batches, uint64_t t);
/* The paper's F2 and eta. The momentum is 0 at t = 0, and always in (-1, 1). */
double ckks_lr_rate(const ckks_lr_options *options, uint64_t t);
double ckks_lr_momentum(const ckks_lr_options *options, uint64_t t);
/* A power of two that no internal weight passes unless training has diverged. */
double ckks_lr_weight_bound(const ckks_lr_options *options, size_t features);

/* The sigmoid g is a chain of stages. Each maps x to the sum of coefficients[k] * T_k(x / range),
 * with T_k the Chebyshev polynomials, and feeds the next. All stages but the first have range 1. */
typedef struct ckks_lr_stage {
    double range;
    size_t degree;
    double coefficients[CKKS_LR_MAX_DEGREE + 1];
} ckks_lr_stage;

size_t ckks_lr_sigmoid_stages(const ckks_lr_options *options);
void ckks_lr_sigmoid_stage(const ckks_lr_options *options, size_t index, ckks_lr_stage *stage);

/* Prepared data: all that a trainer needs of a table, and all that an owner encrypts. */

typedef struct ckks_lr_prepared ckks_lr_prepared;

/* Reads the table once, and keeps z: in a temporary file if it is large. Borrows the scaling,
 * which must have the table's columns. */
CKKS_MUST_USE ckks_status ckks_lr_prepare(ckks_lr_prepared **prepared, ckks_lr_table *table,
                                          const ckks_lr_scaling *scaling,
                                          const ckks_lr_options *options);
void ckks_lr_prepared_destroy(ckks_lr_prepared *prepared);
uint64_t ckks_lr_prepared_rows(const ckks_lr_prepared *prepared);
size_t ckks_lr_prepared_width(const ckks_lr_prepared *prepared); /* features + 1 */
uint64_t ckks_lr_prepared_batches(const ckks_lr_prepared *prepared);
/* Rows `first` to `first + count - 1` of z, in any order and as often as needed. */
CKKS_MUST_USE ckks_status ckks_lr_prepared_read(const ckks_lr_prepared *prepared, uint64_t first,
                                                size_t count, double *z);
/* A batch's step vector and its curvature; either may be NULL. Full batch has the one batch 0.
 * The step is 1 / curvature, at most CKKS_LR_MAX_STEP, and 0 where the column is all zero.
 * Curvatures are not capped, so those of several owners add up to one for their union. */
CKKS_MUST_USE ckks_status ckks_lr_prepared_step(const ckks_lr_prepared *prepared, uint64_t batch,
                                                double *step, double *curvature);
/* No |z| is larger. Preparing refuses a table that lies outside its scaling's range. */
double ckks_lr_value_bound(const ckks_lr_options *options, size_t features);

/* Each fails with CKKS_DIVERGED, and says what to change, unless the internal weights are sound.
 * The second needs no rows, and so sees less. */
CKKS_MUST_USE ckks_status ckks_lr_judge(const ckks_lr_prepared *prepared, const double *weights);
CKKS_MUST_USE ckks_status ckks_lr_judge_without_data(const ckks_lr_scaling *scaling,
                                                     const ckks_lr_options *options,
                                                     const double *weights);

/* The trainer in the clear. */

typedef struct ckks_lr_clear ckks_lr_clear;

/* Borrows `prepared`. `initial` holds internal weights, or is NULL for zeros. */
CKKS_MUST_USE ckks_status ckks_lr_clear_create(ckks_lr_clear **trainer,
                                               const ckks_lr_prepared *prepared,
                                               const double *initial);
void ckks_lr_clear_destroy(ckks_lr_clear *trainer);
/* One iteration. CKKS_DIVERGED if a margin or a weight leaves its range; judge the last weights. */
CKKS_MUST_USE ckks_status ckks_lr_clear_step(ckks_lr_clear *trainer);
const double *ckks_lr_clear_weights(const ckks_lr_clear *trainer);

CKKS_END_API

#endif
