/* The step vector of several owners' full batch, from the sum of their curvatures (packing.h).
 *
 * With t = Σ curvature / (h·rows), which lies in [0, 1], the step is 1 / (h·rows·t). Columns differ
 * in t by factors of a million, and a bootstrap would wipe out the small reciprocals. So 1/t is
 * the product of two rough inverses, each over a range κ that a bootstrap can carry:
 *
 *     x = κ²·t + 1,   y₁ ≈ 1 / (κ·t + 1),   y₂ ≈ 1 / (x·y₁),   y = y₁·y₂.
 *
 * One step of Newton's, y·(2 - x·y), which no bootstrap follows, then squares all their error. The
 * 1 in x keeps empty columns in range. Both it and Newton's step can only make a step smaller. */
#include "clear/prepared.h"
#include "encrypted/packing.h"
#include "encrypted/scales.h"

#include <math.h>

/* A refresh costs the second inverse up to 7κ times a bootstrap's error, if all of that is bias.
 * The spare bits leave room for five refreshes. */
enum { FIRST_BITS = 3, SECOND_BITS = 5, MOST_RANGE_BITS = 10, SPARE_BITS = 5 };

/* These factors keep both inverses within the bootstrapper's bound of 1, for all their errors. */
static const double first_lift = 1.25, x_lift = 2;

enum { REAL, IMAGINARY, X, FIRST, SECOND, CIPHERTEXTS };

typedef struct combiner {
    ckks_evaluator *evaluator;
    const ckks_lr_plan *plan;
    double owners, rows;
    ckks_bootstrapper *bootstrapper;
    ckks_plaintext *plain;
    ckks_ciphertext *c[CIPHERTEXTS];
} combiner;

/* x·y and the last product take the two levels above the step's, and y takes one more. */
static int32_t newton_level(const combiner *it) {
    return gradient_level(it->plan) + 2;
}

static void combiner_release(combiner *it) {
    ckks_bootstrapper_destroy(it->bootstrapper);
    ckks_plaintext_destroy(it->plain);
    for (size_t k = 0; k < CIPHERTEXTS; k++) ckks_ciphertext_destroy(it->c[k]);
}

/* REAL = 2·rows·t and IMAGINARY = -2·owners·BOUND_GAIN / h. */
static ckks_status split(combiner *it, const ckks_ciphertext *curvature) {
    const ckks_context *context = ckks_evaluator_context(it->evaluator);
    CKKS_TRY(ckks_plaintext_create(&it->plain, context));
    for (size_t k = 0; k < CIPHERTEXTS; k++) CKKS_TRY(ckks_ciphertext_create(&it->c[k], context));
    CKKS_TRY(ckks_conjugate(it->evaluator, it->c[REAL], curvature));
    CKKS_TRY(ckks_subtract(it->evaluator, it->c[IMAGINARY], curvature, it->c[REAL]));
    CKKS_TRY(ckks_multiply_i(it->evaluator, it->c[IMAGINARY], it->c[IMAGINARY]));
    return ckks_add(it->evaluator, it->c[REAL], it->c[REAL], curvature);
}

/* IMAGINARY = factor / (h·rows), laid out as a step vector, at this level and scale. */
static ckks_status lay_out_bound(combiner *it, double factor, int32_t level, double scale) {
    ckks_ciphertext *c = it->c[IMAGINARY];
    const double prime =
        (double)ckks_context_prime(ckks_evaluator_context(it->evaluator), level + 1);
    CKKS_TRY(encode_even_step(it->evaluator, it->plain, it->plan,
                              -factor / (2 * it->owners * BOUND_GAIN * it->rows), level + 1,
                              scale * prime / ckks_ciphertext_scale(c)));
    CKKS_TRY(ckks_drop_level(it->evaluator, c, c, level + 1));
    return ckks_multiply_plain(it->evaluator, c, c, it->plain);
}

/* out = lift·(range·t + 1) */
static ckks_status stretch(const combiner *it, ckks_ciphertext *out, double range, double lift) {
    CKKS_TRY(
        ckks_multiply_constant(it->evaluator, out, it->c[REAL], lift * range / (2 * it->rows)));
    return ckks_add_constant(it->evaluator, out, out, lift);
}

static ckks_status refresh(void *user, ckks_ciphertext *c) {
    const combiner *it = user;
    return ckks_bootstrap(it->evaluator, c, c, it->bootstrapper);
}

static ckks_status invert(combiner *it, ckks_ciphertext *c, double high, uint32_t bits) {
    const ckks_inverse inverse = {
        .low = 1.2, .high = high, .precision_bits = bits, .refresh = refresh, .user = it};
    CKKS_TRY(ckks_evaluate_inverse(it->evaluator, c, c, &inverse));
    return ckks_ciphertext_level(c) <= newton_level(it) ? refresh(it, c) : ckks_ok();
}

/* X = x_lift·x, and FIRST is about its reciprocal. */
static ckks_status invert_roughly(combiner *it, double range) {
    ckks_ciphertext *const *c = it->c;
    CKKS_TRY(stretch(it, c[X], range * range, x_lift));
    CKKS_TRY(stretch(it, c[FIRST], range, first_lift));
    CKKS_TRY(invert(it, c[FIRST], first_lift * (range + 2), FIRST_BITS));
    CKKS_TRY(ckks_multiply(it->evaluator, c[SECOND], c[X], c[FIRST]));
    CKKS_TRY(invert(it, c[SECOND], x_lift * range, SECOND_BITS));
    CKKS_TRY(ckks_multiply(it->evaluator, c[FIRST], c[FIRST], c[SECOND]));
    return ckks_align(it->evaluator, c[FIRST], c[FIRST], newton_level(it), 0);
}

/* IMAGINARY = the step vector. */
static ckks_status divide_by_t(combiner *it) {
    ckks_ciphertext *const *c = it->c;
    const ckks_context *context = ckks_evaluator_context(it->evaluator);
    CKKS_TRY(ckks_bootstrapper_create(it->evaluator, &it->bootstrapper,
                                      &(ckks_bootstrap_options){.real = true}));
    const double range = exp2(fmin(MOST_RANGE_BITS, ckks_bootstrapper_precision(it->bootstrapper) -
                                                        SECOND_BITS - SPARE_BITS));
    CKKS_TRY(invert_roughly(it, range));
    CKKS_TRY(ckks_multiply(it->evaluator, c[X], c[X], c[FIRST]));
    CKKS_TRY(ckks_add_constant(it->evaluator, c[X], c[X], -2));

    double scale = step_scale(it->plan);
    for (int32_t level = newton_level(it); level > gradient_level(it->plan); level--)
        scale *= (double)ckks_context_prime(context, level) / ckks_context_scale(context, level);
    CKKS_TRY(lay_out_bound(it, -x_lift * range * range, newton_level(it), scale));
    CKKS_TRY(ckks_multiply(it->evaluator, c[IMAGINARY], c[IMAGINARY], c[FIRST]));
    return ckks_multiply(it->evaluator, c[IMAGINARY], c[IMAGINARY], c[X]);
}

/* IMAGINARY = the step vector, where t = 1 in every column. A lean plan's scale is too coarse for
 * the factor, so it goes by way of a larger one, which a level divides exactly. */
static ckks_status divide_by_one(combiner *it) {
    const int32_t level = gradient_level(it->plan);
    if (!is_lean(it->plan)) return lay_out_bound(it, 1, level, step_scale(it->plan));
    const ckks_context *context = ckks_evaluator_context(it->evaluator);
    const double product = step_scale(it->plan) * (double)ckks_context_prime(context, level + 1);
    const double largest = 0x1p58 * ckks_ciphertext_scale(it->c[IMAGINARY]) /
                           (double)ckks_context_prime(context, level + 2);
    return lay_out_bound(it, 1, level + 1, product / ceil(product / largest));
}

ckks_status ckks_lr_combine_steps(ckks_evaluator *evaluator, ckks_ciphertext *step,
                                  const ckks_lr_plan *plan, const ckks_lr_options *options,
                                  const ckks_ciphertext *curvature, size_t owners, uint64_t rows) {
    CKKS_TRY(check_evaluator(evaluator, plan));
    if (!step || !options || !curvature || owners == 0 || rows < owners)
        return ckks_fail(CKKS_INVALID_ARGUMENT,
                         "combining needs a curvature, its owners and their rows");
    if (ckks_ciphertext_level(curvature) != top_level(plan) ||
        ckks_ciphertext_slots(curvature) != 2 * complex_columns(plan))
        return ckks_fail(CKKS_INVALID_ARGUMENT, "the curvature was packed for another plan");
    __attribute__((cleanup(combiner_release))) combiner it = {
        .evaluator = evaluator, .plan = plan, .owners = (double)owners, .rows = (double)rows};
    CKKS_TRY(split(&it, curvature));
    CKKS_TRY(curvature_follows_rows(options) ? divide_by_one(&it) : divide_by_t(&it));
    return ckks_align(evaluator, step, it.c[IMAGINARY], gradient_level(plan), step_scale(plan));
}
