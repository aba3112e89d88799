#include "parameters/eval_mod_error.h"

#include <math.h>
#include <string.h>

/* A power series in u, cut off. */
typedef struct series {
    double a[TAYLOR_TERMS];
} series;

/* constant + weight·x·y - minus */
static series clenshaw_step(double constant, double weight, series x, series y, series minus,
                            size_t terms) {
    series out = {{constant}};
    for (size_t k = 0; k < terms; k++) {
        for (size_t j = 0; j <= k; j++) out.a[k] += weight * x.a[j] * y.a[k - j];
        out.a[k] -= minus.a[k];
    }
    return out;
}

static series step_of_series(const eval_mod_step *step, series x, size_t terms) {
    series last = {{0}}, before = {{0}};
    for (uint32_t k = step->degree; k > 0; k--) {
        const series next = clenshaw_step(step->coefficients[k], 2, x, last, before, terms);
        before = last, last = next;
    }
    return clenshaw_step(step->coefficients[0], 1, x, last, before, terms);
}

/* Dividing by T₂, T₄, T₈, ... as the encrypted evaluation does writes the step as Σ cₘ·Π T_(2^j),
 * over the `bits` bits j of m. */
static void divide_by_powers(double *c, const eval_mod_step *step, size_t bits) {
    const size_t size = (size_t)1 << bits;
    memcpy(c, step->coefficients, size * sizeof *c);
    for (size_t k = size / 2; k > 1; k /= 2)
        for (size_t block = k; block < size; block += 2 * k)
            for (size_t j = 1; j < k; j++) c[block - j] -= c[block + j], c[block + j] *= 2;
}

/* The derivative of that sum by one of its powers, with the others held still. */
static double partial_derivative(const double *c, const double *powers, size_t bits, size_t by) {
    double folded[MAX_EVAL_MOD_DEGREE + 1];
    size_t half = (size_t)1 << bits;
    memcpy(folded, c, half * sizeof *c);
    for (size_t j = bits; j-- > 0;) {
        half /= 2;
        for (size_t m = 0; m < half; m++)
            folded[m] = j == by ? folded[half + m] : folded[m] + powers[j] * folded[half + m];
    }
    return folded[0];
}

/* An error in a power acts directly, and through the next power, 2T² - 1. `after` is the gain of
 * the step's result. Returns that of its input. */
static double note_gains(double gains[MAX_STEP_LEVELS], const eval_mod_step *step, double x,
                         double after) {
    double c[MAX_EVAL_MOD_DEGREE + 1], powers[MAX_STEP_LEVELS] = {x}, gain = 0;
    size_t bits = 1;
    for (; bits < MAX_STEP_LEVELS && step->degree >> bits; bits++)
        powers[bits] = 2 * powers[bits - 1] * powers[bits - 1] - 1;
    divide_by_powers(c, step, bits);
    for (size_t j = bits; j-- > 0;) {
        gain = after * partial_derivative(c, powers, bits, j) + 4 * powers[j] * gain;
        gains[j] = fmax(gains[j], fabs(gain));
    }
    return gain;
}

/* Returns f(t + u). */
static series profile_at(eval_mod_profile *profile, const eval_mod_steps *steps, double t,
                         size_t terms) {
    double inputs[MAX_EVAL_MOD_STEPS];
    series y = {{(t - steps->centre) / steps->range, 1 / steps->range}};
    for (size_t k = 0; k < steps->count; k++) {
        inputs[k] = y.a[0];
        y = step_of_series(&steps->list[k], y, terms);
    }
    double gain = profile->gains[steps->count][0] = 1 / (2 * M_PI);
    for (size_t k = 0; k < TAYLOR_TERMS; k++) y.a[k] *= gain;
    for (size_t k = steps->count; k-- > 0;)
        gain = note_gains(profile->gains[k], &steps->list[k], inputs[k], gain);
    return y;
}

void profile_eval_mod(eval_mod_profile *profile, const eval_mod_steps *steps) {
    *profile = (eval_mod_profile){.reach = steps->range - fabs(steps->centre)};
    memcpy(profile->at_zero, profile_at(profile, steps, 0, TAYLOR_TERMS).a,
           sizeof profile->at_zero);
    for (int32_t integer = -(int32_t)profile->reach; integer <= profile->reach; integer++) {
        const series f = profile_at(profile, steps, integer, SPREAD_TERMS);
        for (size_t k = 0; k < SPREAD_TERMS; k++) {
            const double apart = fabs(f.a[k] - profile->at_zero[k]);
            profile->spread[k] = fmax(profile->spread[k], isnan(apart) ? INFINITY : apart);
        }
    }
}

/* On [-1, 1], the nearest line to z³ is 3z/4, and it is off by 1/4. That to z⁵ has a slope of
 * 0.6736, and is off by the rest. Higher terms count in full. */
static const double nearest_slope[TAYLOR_TERMS] = {0, 1, 0, 0.75, 0, 0.6736};

double eval_mod_slope(const eval_mod_profile *profile, double ratio) {
    double slope = 0;
    for (size_t k = TAYLOR_TERMS - 1; k > 0; k--)
        slope = slope / ratio + nearest_slope[k] * profile->at_zero[k];
    return 1 / slope;
}

double eval_mod_bend(const eval_mod_profile *profile, double ratio) {
    double bend = 0;
    for (size_t k = TAYLOR_TERMS - 1; k > 0; k--)
        bend =
            bend / ratio + (1 - nearest_slope[k]) * fabs(profile->at_zero[k]) + profile->spread[k];
    return bend * fabs(eval_mod_slope(profile, ratio));
}

double eval_mod_offset(const eval_mod_profile *profile) {
    return fabs(profile->at_zero[0]) + profile->spread[0];
}

static double squared(double x) {
    return x * x;
}

double eval_mod_variance(const eval_mod_profile *profile, const eval_mod_steps *steps,
                         const ckks_chain *chain, double final_scale) {
    double scales[MAX_EVAL_MOD_STEPS], variance = 0;
    eval_mod_scales(scales, steps, chain, final_scale);
    int32_t limbs = chain_top_limbs(chain) + eval_mod_levels(steps);
    for (size_t k = 0; k < steps->count; k++) {
        const eval_mod_step *step = &steps->list[k];
        const int32_t levels = step_levels(step);
        double scale = k ? scales[k - 1] : eval_mod_input_scale(steps, chain), last_power = scale;
        for (int32_t j = 0; j < levels; j++) {
            variance += squared(profile->gains[k][j] / scale);
            last_power = scale;
            scale *= scale / (2 * chain_prime(chain, limbs--));
        }
        if (is_doubling(step)) continue;
        /* There is a quotient for about every four terms. Each is rounded, and multiplied by
         * powers of at most 1 into the sum that the step's last prime divides. */
        const double quotient_scale = scales[k] * chain_prime(chain, limbs + 1) / last_power;
        variance += (step->degree + 1) / 4.0 * squared(profile->gains[k + 1][0] / quotient_scale);
    }
    return variance;
}
