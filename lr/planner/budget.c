#include "planner/budget.h"

#include "clear/prepared.h"
#include "clear/sigmoid.h"
#include "encrypted/keys.h"
#include "encrypted/scales.h"
#include "planner/release_noise.h"

#include <math.h>

/* Of a scale, and of a prime that the vector kernels take at full speed. */
static const double most_bits = 58, fast_bits = 50;
/* z·v is divided by one prime, of at most 60 bits, and 3 more than the data's scale. */
static const double widest_prime_bits = 60, most_data_bits = 57;
/* Rows under the public key have this much more noise than a rescale adds. */
static const double public_key_bits = 3;

/* The worst slot's noise after a rescale, in bits, at log N = 15 or 16. */
static const double rescale_noise_bits = 14;
/* Few primes below this size are 1 mod 2N. */
static const double scarce_bits = 24;
/* The plan must also serve fewer rows than were stated. */
static const double most_averaged_bits = 7;

/* Whether ckks_lr_combine_steps may have to invert the curvatures of several owners. */
static bool may_invert(const ckks_lr_shape *shape, const ckks_lr_options *options) {
    return options->method == CKKS_LR_FULL_BATCH && !shape->one_file &&
           !curvature_follows_rows(options);
}

/* The shares of a joint key always are. Flooding needs a true bound on the noise. */
static bool is_flooded(const ckks_lr_shape *shape, const ckks_lr_options *options) {
    return options->flood_bits || shape->parties > 1;
}

/* The noise that an iteration may add to a weight is 2^-bits. A score is a sum of `width` such
 * errors, which the momentum carries on, so wide tables and long runs need more. So do large
 * tables, whose longest whitened row may have a length of √rows, in a direction where no other row
 * pulls the error back. */
static uint32_t wanted_precision(const ckks_lr_plan *plan, const ckks_lr_shape *shape,
                                 const ckks_lr_options *options) {
    enum { LEAST_BITS = 12, SMALL_TABLE = 1024, WIDE_TABLE = 32, LONG_RUN = 20 };
    enum { TOY_BITS = 6, FOR_LONG_ROWS = 4, FOR_SCORING = 4, FOR_AN_INVERSE = 22 };
    double bits = LEAST_BITS;
    bits += fmax(0, ceil(log2((double)ckks_lr_iterations(options) / LONG_RUN)));
    bits += fmax(0, floor(log2((double)plan->width / WIDE_TABLE) / 2));
    const bool long_rows = options->scaling == CKKS_LR_WHITEN && shape->rows > SMALL_TABLE;
    if (options->scoring)
        bits += FOR_SCORING + long_rows;
    else if (long_rows)
        bits += fmin(FOR_LONG_ROWS, ceil(log2((double)shape->rows / SMALL_TABLE)));
    /* On a toy ring precision costs next to nothing, and shows a mistake more plainly. */
    if (shape->insecure_log_n) bits += fmax(TOY_BITS, 15.0 - shape->insecure_log_n);
    if (may_invert(shape, options)) bits = fmax(bits, FOR_AN_INVERSE);
    ckks_lr_options flooded = *options;
    if (!flooded.flood_bits) flooded.flood_bits = 1;
    if (is_flooded(shape, options))
        bits = fmax(bits, precision_for_flooding(plan, &flooded, shape->parties) +
                              ceil(log2(inference_noise_ratio(options, shape->rows))));
    return (uint32_t)bits;
}

/* A whitened increment is no longer than 3.3, but few of its entries pass 1, and only at the start.
 * Those lose some bits to the curve of the bootstrap's sine, and all others gain. Without whitening
 * increments are that small only with a cubic on many columns, which share the step. Flooding
 * counts on a bound for every entry. */
static double increment_bound(const ckks_lr_shape *shape, const ckks_lr_options *options) {
    enum { MANY_FEATURES = 128 };
    const bool small = options->scaling == CKKS_LR_WHITEN ||
                       (!sigmoid_is_wide(options) && shape->features >= MANY_FEATURES);
    return small && !is_flooded(shape, options) ? 1 : 4;
}

/* log2 of each scale. */
typedef struct scale_bits {
    double weights, lookahead, data, margins, sigmoid, residual, step;
    double shortfall; /* the most bits that one of them lacks, since primes have a largest size */
} scale_bits;

/* The small offsets were measured: with them, each source of noise adds about as much to the scores
 * as the bootstrap does. A step of an unwhitened table may be 16, so its rows' errors count fully.
 */
static scale_bits scales_for(double precision, const ckks_lr_shape *shape,
                             const ckks_lr_options *options) {
    enum { MANY_SLOTS = 1024 };
    const bool whitened = options->scaling == CKKS_LR_WHITEN;
    const double rows = ceil(log2((double)ckks_lr_batch_size(options, shape->rows)));
    /* A slot at this scale has that precision. */
    const double bits = precision + rescale_noise_bits + (shape->features >= MANY_SLOTS) +
                        ceil(log2(fmax(shape->parties, 1)) / 2);
    /* A weight gets the mean of the rows' errors, which shrinks with the root of their number. */
    const double row_bits = bits - fmin(floor(rows / 2), most_averaged_bits);
    const double sigmoid = fmax(row_bits + 3, scarce_bits);
    /* The sigmoid magnifies an error of z·v / range by range / 4, and that has many roundings. */
    const double margins = fmax(row_bits + floor(log2(sigmoid_range(options))) + 2, sigmoid);
    /* An entry of the step vector is about 4 / rows, and its error counts relative to that. */
    const double step = bits + fmax(rows, 12) + (whitened ? -6 : -2);
    const double data =
        (whitened ? row_bits : bits) + 3 + (is_flooded(shape, options) ? public_key_bits : 0);
    const double residual = whitened ? row_bits + 4 : bits;
    const double widest = fmax(fmax(bits, margins), residual);
    return (scale_bits){.weights = fmin(bits, most_bits),
                        .lookahead = fmin(margins + 3, most_bits),
                        .data = fmin(data, most_data_bits),
                        .margins = fmin(margins, most_bits),
                        .sigmoid = fmin(sigmoid, most_bits),
                        .residual = fmin(residual, most_bits),
                        .step = step,
                        .shortfall = fmax(0, fmax(widest - most_bits, data - most_data_bits))};
}

/* A plan never states more precision than its scales give. What it lacks then adds to the error of
 * a flood, as far as the default tolerance allows. */
static ckks_status choose_precision(ckks_lr_plan *plan, const ckks_lr_shape *shape,
                                    const ckks_lr_options *options) {
    const uint32_t wanted = wanted_precision(plan, shape, options);
    const double shortfall = scales_for(wanted, shape, options).shortfall;
    const double missing =
        shortfall - floor(log2(DEFAULT_FLOOD_TOLERANCE / PLANNED_FLOOD_TOLERANCE));
    plan->precision_bits = wanted - (uint32_t)shortfall;
    if (missing <= 0 || !options->flood_bits) return ckks_ok();
    return ckks_fail(CKKS_PRECISION_TOO_LOW,
                     "this job can be planned for at most %.0f bits of flooding. Whitening, and "
                     "fewer features, iterations or parties, leave room for more",
                     fmax(0, options->flood_bits - missing));
}

/* z·residual·step·coefficient is one product, which the lowest primes bring back to the scale. */
static uint32_t fill_lowest_levels(uint32_t *level_bits, scale_bits bits, double widest) {
    double left = bits.data + bits.residual + bits.step + COEFFICIENT_BITS - bits.weights;
    const uint32_t count = (uint32_t)fmax(2, ceil(left / widest));
    for (uint32_t k = 0; k < count; k++) {
        const double rest = (count - 1 - k) * scarce_bits;
        level_bits[k] = (uint32_t)fmax(fmin(widest, left - rest), scarce_bits);
        left -= level_bits[k];
    }
    return count;
}

/* The scale falls from the margins' to the sigmoid's. An error in T₂ is magnified as much as one in
 * the margins, and that in each further doubling a quarter as much as the one before. */
static void fill_sigmoid_levels(uint32_t *level_bits, int32_t depth, scale_bits bits) {
    double scale = bits.margins;
    for (int32_t k = depth - 1; k >= 0; k--) {
        const double next = fmax(scale - (k == depth - 1 ? 1 : 2), bits.sigmoid);
        level_bits[k] = (uint32_t)fmin(2 * scale - next, most_bits);
        scale = next;
    }
}

static ckks_status choose_lean_chain(ckks_lr_plan *plan, const ckks_lr_shape *shape,
                                     const ckks_lr_options *options, ckks_params params) {
    CKKS_TRY(choose_precision(plan, shape, options));
    plan->increment_bound = increment_bound(shape, options);
    const scale_bits bits = scales_for(plan->precision_bits, shape, options);
    plan->data_scale = exp2(bits.data);
    plan->step_scale = exp2(bits.step);
    uint32_t level_bits[CKKS_MAX_PRIMES];
    const double widest = bits.weights > fast_bits ? most_bits : fast_bits;
    plan->gradient_level =
        fill_lowest_levels(level_bits, bits, may_invert(shape, options) ? bits.weights : widest);
    params.levels = gradient_level(plan) + upper_levels(options, plan->block_columns);
    const int32_t masks = plan->block_columns > 1;
    fill_sigmoid_levels(level_bits + plan->gradient_level,
                        params.levels - 2 - masks - gradient_level(plan), bits);
    if (masks) level_bits[params.levels - 3] = (uint32_t)bits.margins;
    const double margin_prime = fmin(bits.lookahead + bits.data - bits.margins, widest_prime_bits);
    level_bits[params.levels - 2] = (uint32_t)fmax(margin_prime, scarce_bits);
    /* The weights get the top level's standard scale: the mean of its prime and the scale below. */
    double below = bits.weights;
    for (int32_t k = 0; k < params.levels - 1; k++) below = (below + level_bits[k]) / 2;
    level_bits[params.levels - 1] = (uint32_t)fmin(round(2 * bits.weights - below), most_bits);
    /* The inverse runs at the standard scales, and those must stay close to each other. */
    for (int32_t k = 0; k < params.levels && may_invert(shape, options); k++)
        level_bits[k] = (uint32_t)bits.weights;
    const ckks_bootstrap_options bootstrap = bootstrap_options_of(plan);
    params.bootstrap_options = &bootstrap;
    params.level_bits = level_bits;
    params.scale_bits = (uint32_t)bits.weights;
    params.bootstrap_precision_bits = plan->precision_bits + (uint32_t)log2(plan->increment_bound);
    return ckks_chain_select(&plan->chain, &params);
}

ckks_status choose_chain(ckks_lr_plan *plan, const ckks_lr_shape *shape,
                         const ckks_lr_options *options, uint32_t log_n) {
    /* The largest scale with which the wide sigmoid fits log N = 16. It leaves a few bits for the
     * flooding of decryption shares. */
    enum { JOINT_SCALE_BITS = 48 };
    ckks_params params = {.log_n = log_n,
                          .parties = shape->parties,
                          .bootstrap_slots = (uint32_t)(2 * complex_columns(plan)),
                          .insecure = shape->insecure_log_n != 0};
    if (shape->lean || needs_lean_plan(options))
        return choose_lean_chain(plan, shape, options, params);
    params.levels = gradient_level(plan) + upper_levels(options, plan->block_columns);
    params.scale_bits = shape->parties > 1 ? JOINT_SCALE_BITS : 0;
    return ckks_chain_select(&plan->chain, &params);
}
