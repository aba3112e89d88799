/* The public polynomial: its checks, the map of its interval, its bound and its predicted error.
 * polynomial_series.c does the arithmetic. */
#include "circuits/polynomial.h"

#include "circuits/polynomial_plan.h"
#include "circuits/polynomial_value.h"
#include "context/prediction.h"
#include "scheme/multiply.h"

#include <float.h>
#include <math.h>
#include <string.h>

static ckks_status check_polynomial(const ckks_polynomial *p) {
    REQUIRE_POINTERS(p);
    CKKS_TRY(check_reserved(p->reserved));
    if (!p->coefficients || p->count == 0 || p->count > CKKS_MAX_DEGREE + 1)
        return ckks_fail(CKKS_INVALID_ARGUMENT, "a polynomial takes 1 to %d coefficients",
                         CKKS_MAX_DEGREE + 1);
    for (size_t k = 0; k < p->count; k++)
        if (!isfinite(p->coefficients[k]))
            return ckks_fail(CKKS_INVALID_ARGUMENT, "coefficient %zu is not finite", k);
    if (p->basis != CKKS_CHEBYSHEV_BASIS &&
        (p->basis != CKKS_POWER_BASIS || p->low != 0 || p->high != 0))
        return ckks_fail(CKKS_INVALID_ARGUMENT,
                         "the basis must be Chebyshev's, or the powers with no interval");
    if (!isfinite(half_width(p)) || half_width(p) <= 0)
        return ckks_fail(CKKS_INVALID_ARGUMENT, "an interval needs finite ends, with low < high");
    if (p->scale != 0 && !(isfinite(p->scale) && p->scale >= 1))
        return ckks_fail(CKKS_INVALID_ARGUMENT, "a scale must be finite and at least 1");
    return ckks_ok();
}

int32_t ckks_polynomial_levels(const ckks_polynomial *polynomial) {
    if (check_polynomial(polynomial).code) return -1;
    const size_t degree = degree_of(polynomial->coefficients, polynomial->count);
    return (int32_t)bit_length(degree) + (degree > 0 && half_width(polynomial) != 1);
}

double ckks_polynomial_value(const ckks_polynomial *polynomial, double x) {
    return check_polynomial(polynomial).code ? NAN : polynomial_value(polynomial, x);
}

/* x = (x - centre) / half-width. A wide interval's factor would round badly, so the nearest integer
 * multiplies, and the scale takes up the difference. Tₖ then has that ratio to the power k in its
 * scale, which may cost a quarter of the bits. Past that, both ways are off by about 1% or more. */
static ckks_status map_interval(ckks_evaluator *evaluator, ckks_ciphertext *x,
                                const ckks_polynomial *p, size_t degree) {
    const double width = half_width(p), centre = (p->low + p->high) / 2;
    if (width == 1 && centre == 0) return ckks_ok();
    sum map = {.limbs = x->meta.limbs, .scale = x->meta.scale, .constant = -centre / width};
    x->meta.bound = -(fabs(centre) + width);
    sum_add_multiple(&map, 1 / width, x);
    ckks_ciphertext *mapped = temporary(evaluator);
    if (width == 1) {
        CKKS_TRY(sum_evaluate(evaluator, mapped, &map));
    } else {
        const double standard = evaluator->context->scales[map.limbs];
        const double factor_scale = fmax(round(standard / width), 1) * width;
        const double drift =
            fabs(log2(factor_scale / standard)) * (double)larger_factor(degree + 1);
        if (drift > log2(standard) / 4)
            return ckks_fail(CKKS_PRECISION_TOO_LOW,
                             "the interval [%g, %g] is too wide to map at a scale of 2^%.1f: scale "
                             "the values down first, or use a larger scale",
                             p->low, p->high, log2(standard));
        map.scale *= factor_scale;
        CKKS_TRY(sum_and_rescale(evaluator, mapped, &map));
    }
    *x = *mapped;
    return ckks_ok();
}

/* A fit leaves its rounding where an odd or even function has zeros, and they would cost powers.
 * Returns the sum of what it cleared. */
static double clear_rounding(double *c, size_t degree) {
    double total = 0, cleared = 0;
    for (size_t k = 0; k <= degree; k++) total += fabs(c[k]);
    for (size_t k = 1; k < degree; k++) {
        if (fabs(c[k]) > 4 * DOUBLE_ROUNDING * total) continue;
        cleared += fabs(c[k]);
        c[k] = 0;
    }
    return cleared;
}

/* out = p(in), with only the error that the evaluation itself adds. Its inner values promise no
 * bound: they may wrap around the modulus, which does no harm as long as the result fits. */
static ckks_status evaluate_with_own_error(ckks_evaluator *evaluator, ckks_ciphertext *out,
                                           const ckks_ciphertext *in, const ckks_polynomial *p,
                                           const metadata *result) {
    SCRATCH_SCOPE(evaluator);
    const bool chebyshev = p->basis == CKKS_CHEBYSHEV_BASIS;
    const size_t degree = degree_of(p->coefficients, p->count);
    double c[CKKS_MAX_DEGREE + 1];
    memcpy(c, p->coefficients, (degree + 1) * sizeof *c);
    const double cleared = chebyshev ? clear_rounding(c, degree) : 0;

    ckks_ciphertext x = *in; /* a view of its residues */
    x.meta.noise = x.meta.coherent = x.meta.public_noise = 0;
    x.meta.private_noise = false;
    x.meta.private_bound = in->meta.private_noise || (in->meta.private_bound && !chebyshev);
    CKKS_TRY(map_interval(evaluator, &x, p, degree));
    const double noise = worst_noise(&in->meta, ckks_context_slots(evaluator->context));
    x.meta.bound = -(chebyshev ? 1 + noise / half_width(p) : assumed_size(&in->meta) + noise);

    const ckks_polynomial mapped = {
        .basis = p->basis, .coefficients = c, .count = degree + 1, .scale = result->scale};
    CKKS_TRY(evaluate_series(evaluator, out, &x, &mapped, (series_options){0}));
    add_bias(&out->meta, cleared);
    return ckks_ok();
}

/* The Chebyshev basis takes the inputs to lie in its interval. Its bound is a promise only if that
 * of the input keeps them there. */
static double result_bound(const ckks_polynomial *p, double largest, const metadata *in) {
    if (p->basis == CKKS_POWER_BASIS) return in->bound == 0 ? 0 : copysign(largest, in->bound);
    const double reach = in->bound + fabs(p->low + p->high) / 2;
    return in->bound > 0 && reach <= half_width(p) * (1 + SCALE_TOLERANCE) ? largest : -largest;
}

/* Large powers magnify the rounding of their small coefficients. An error of a sixteenth of the
 * result leaves it one digit. That error is certain only if the input's predicted noise, which may
 * be far too high, has had little part in it. */
static ckks_status check_powers_survive(const ckks_polynomial *p, const ckks_ciphertext *input,
                                        double error) {
    const metadata *in = &input->meta;
    if (p->basis != CKKS_POWER_BASIS || in->bound <= 1) return ckks_ok();
    const double noise = worst_noise(in, ckks_context_slots(input->context));
    if (!((double)p->count * noise < in->bound &&
          16 * error > fmax(1, largest_real_value(p, in->bound))))
        return ckks_ok();
    return ckks_fail(CKKS_PRECISION_TOO_LOW,
                     "the powers of values up to %g turn the rounding of the coefficients into an "
                     "error of %.2g: use the Chebyshev basis on their interval, or a tighter bound",
                     in->bound, error);
}

static void add_input_error(metadata *result, const ckks_polynomial *p, const metadata *in,
                            size_t all_slots) {
    const metadata in_shown = public_view(in);
    metadata shown = public_view(result);
    add_error_of(result, largest_slope(p, assumed_size(in), worst_noise(in, all_slots)), in);
    result->private_noise |= in->private_noise || in->private_bound;
    if (!result->private_noise) return;
    add_error_of(&shown,
                 largest_slope(p, assumed_size(&in_shown), worst_noise(&in_shown, all_slots)),
                 &in_shown);
    result->public_noise = shown.noise;
}

ckks_status ckks_evaluate_polynomial(ckks_evaluator *evaluator, ckks_ciphertext *out,
                                     const ckks_ciphertext *in, const ckks_polynomial *polynomial) {
    CKKS_TRY(check_unary(evaluator, out, in));
    CKKS_TRY(check_relinearized(in));
    CKKS_TRY(check_polynomial(polynomial));
    const ckks_context *context = evaluator->context;
    const ckks_polynomial *p = polynomial;
    const int32_t levels = ckks_polynomial_levels(p);
    CKKS_TRY(check_levels_left(in, levels));
    metadata meta = {.limbs = in->meta.limbs - levels};
    meta.scale = p->scale != 0 ? p->scale : context->scales[meta.limbs];
    if (levels == 0) {
        sum constant = {.limbs = meta.limbs, .scale = meta.scale, .constant = p->coefficients[0]};
        sum_add_multiple(&constant, 0, in);
        return sum_evaluate(evaluator, out, &constant);
    }
    const double largest = largest_value(p, assumed_size(&in->meta)) + DBL_MIN;
    const double bound = result_bound(p, largest, &in->meta);
    meta.bound = p->basis == CKKS_CHEBYSHEV_BASIS ? largest : bound;
    CKKS_TRY(check_headroom(context, &meta));

    SCRATCH_SCOPE(evaluator);
    ckks_ciphertext *result = temporary(evaluator);
    CKKS_TRY(evaluate_with_own_error(evaluator, result, in, p, &meta));
    CKKS_TRY(check_powers_survive(p, in, result->meta.noise));
    add_input_error(&result->meta, p, &in->meta, ckks_context_slots(context));
    result->meta.bound = bound;
    result->meta.private_bound = in->meta.private_bound;
    return ckks_copy(evaluator, out, result);
}
