/* The schedules and bounds that follow from the options. */
#include "base/failure.h"
#include "base/mix.h"
#include "scaling/scaling.h"

#include <ckks/lr_clear.h>
#include <math.h>

enum { DEFAULT_ITERATIONS = 20, DEFAULT_BATCH_SIZE = 1024, ITERATION_LIMIT = 100000 };

static double or_default(double value, double fallback) {
    return value != 0 ? value : fallback;
}

static bool is_size(double value) {
    return value >= 0 && isfinite(value);
}

static ckks_status invalid(const char *cause) {
    return ckks_fail(CKKS_INVALID_ARGUMENT, "%s", cause);
}

static ckks_status check_rates(const ckks_lr_options *options) {
    const double max = options->lr_max;
    const double min = options->lr_min;
    if (!is_size(max) || !is_size(min) || !is_size(options->lr_power))
        return invalid("--lr-max, --lr-min and --lr-power must be finite, and not negative");
    if (options->lr_list_count && (options->lr_steps || max + min + options->lr_power != 0))
        return invalid("--lr-list replaces the other --lr- options: give one or the others");
    for (size_t i = 0; i < options->lr_list_count; i++)
        if (!options->lr_list || !is_size(options->lr_list[i]))
            return invalid("each rate of --lr-list must be finite, and not negative");
    if (!options->lr_steps && max != 0 && min != 0 && max != min)
        return invalid("a rate that goes from --lr-max to --lr-min needs --lr-steps");
    if (options->lr_steps && or_default(min, 1) > or_default(max, 2))
        return invalid("--lr-min (1 by default) is above --lr-max (2 by default)");
    return ckks_ok();
}

static ckks_status check_polynomial(const ckks_lr_options *options) {
    const size_t count = options->polynomial_count;
    if (!options->polynomial || count < 2 || count > CKKS_LR_MAX_DEGREE + 1)
        return ckks_fail(CKKS_INVALID_ARGUMENT, "a sigmoid has a degree from 1 to %d",
                         CKKS_LR_MAX_DEGREE);
    if (!is_size(options->polynomial_range) || options->polynomial_range == 0)
        return invalid("a sigmoid's range must be finite and positive");
    ckks_lr_stage stage;
    ckks_lr_sigmoid_stage(options, 0, &stage);
    for (size_t k = 0; k < count; k++)
        if (!(fabs(stage.coefficients[k]) <= 64))
            return invalid("the polynomial is far from a sigmoid on its range, or is not finite");
    return ckks_ok();
}

ckks_status ckks_lr_options_check(const ckks_lr_options *options) {
    REQUIRE_POINTERS(options);
    CKKS_TRY(check_unused(options->reserved));
    if ((uint32_t)options->method > CKKS_LR_MINI_BATCH ||
        (uint32_t)options->gradient > CKKS_LR_PLAIN ||
        (uint32_t)options->sigmoid > CKKS_LR_POLYNOMIAL ||
        (uint32_t)options->scaling > CKKS_LR_UNSCALED)
        return invalid("an unknown method, gradient, sigmoid or scaling");
    if (options->iterations > ITERATION_LIMIT)
        return ckks_fail(CKKS_LIMIT_EXCEEDED, "more than the limit of %d iterations",
                         ITERATION_LIMIT);
    if (!is_size(options->l2) || options->l2 > 1e6) return invalid("--l2 must be from 0 to 1e6");
    if (options->sigmoid == CKKS_LR_POLYNOMIAL) CKKS_TRY(check_polynomial(options));
    return check_rates(options);
}

uint64_t ckks_lr_iterations(const ckks_lr_options *options) {
    return options->iterations ? options->iterations : DEFAULT_ITERATIONS;
}

uint64_t ckks_lr_batch_size(const ckks_lr_options *options, uint64_t rows) {
    const uint64_t size = options->batch_size ? options->batch_size : DEFAULT_BATCH_SIZE;
    return options->method == CKKS_LR_MINI_BATCH && size < rows ? size : rows;
}

/* A Feistel network permutes the numbers of 2 * half_bits bits. */
static uint64_t permute(uint64_t index, uint32_t half_bits, uint64_t key) {
    enum { ROUNDS = 8 };
    const uint64_t mask = (UINT64_C(1) << half_bits) - 1;
    for (int round = 0; round < ROUNDS; round++, key = mix64(key)) {
        const uint64_t right = index & mask;
        index = right << half_bits | ((index >> half_bits ^ mix64(key ^ right)) & mask);
    }
    return index;
}

uint64_t ckks_lr_batch_at(const ckks_lr_options *options, uint64_t batches, uint64_t t) {
    if (batches < 2) return 0;
    uint64_t index = t % batches;
    if (!options->shuffle) return index;
    const uint64_t key = mix64(mix64(options->shuffle_seed) + t / batches);
    uint32_t half_bits = 2;
    while (half_bits < 32 && (batches - 1) >> (2 * half_bits)) half_bits++;
    /* Following a cycle until it is back in range leaves a permutation of the range. */
    index = permute(index, half_bits, key);
    while (index >= batches) index = permute(index, half_bits, key);
    return index;
}

double ckks_lr_rate(const ckks_lr_options *options, uint64_t t) {
    const size_t listed = options->lr_list_count;
    if (listed) return options->lr_list[t < listed ? t : listed - 1];
    const double min = or_default(options->lr_min, 1);
    if (!options->lr_steps) return or_default(options->lr_max, min);
    if (t >= options->lr_steps) return min;
    const double max = or_default(options->lr_max, 2);
    const double progress = (double)t / (double)options->lr_steps;
    return max - (max - min) * pow(progress, or_default(options->lr_power, 2.5));
}

/* Whitened data is well conditioned, and gains nothing from a momentum near 1. That would only
 * drive the weights of separable data outwards, and make mini-batches resonate. */
static double momentum_limit(const ckks_lr_options *options) {
    if (options->scaling != CKKS_LR_WHITEN) return 1;
    return options->method == CKKS_LR_MINI_BATCH ? 0.5 : 0.9;
}

double ckks_lr_momentum(const ckks_lr_options *options, uint64_t t) {
    const double limit = momentum_limit(options);
    double alpha = 0.01;
    double eta = 0;
    for (uint64_t i = 0; i < t && eta > -limit; i++) {
        const double next_alpha = (1 + sqrt(1 + 4 * alpha * alpha)) / 2;
        eta = (1 - alpha) / next_alpha;
        alpha = next_alpha;
    }
    return fmax(eta, -limit);
}

/* A weight of 39 is met on the paper's credit data under g8. Without whitening, a wide sigmoid lets
 * the weight of a narrow column grow further. */
double ckks_lr_weight_bound(const ckks_lr_options *options, size_t features) {
    (void)features;
    ckks_lr_stage first;
    ckks_lr_sigmoid_stage(options, 0, &first);
    return options->scaling != CKKS_LR_WHITEN && first.range > 32 ? 256 : 64;
}

double ckks_lr_value_bound(const ckks_lr_options *options, size_t features) {
    return options->scaling == CKKS_LR_WHITEN ? whitened_norm_limit(features) : 1;
}
