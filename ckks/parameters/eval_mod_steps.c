/* Which polynomials make EvalMod. To try another EvalMod, change list_eval_mod_steps.
 *
 * For t = I + z/R, sin 2πt = 2πz/R up to a cubic term [CHKKS18b]. With r doublings [HK20]:
 *
 *     θ = 2π(t - 1/4) / 2^r       y = cos θ or sin θ, a Chebyshev series in x [CCS19]
 *     y <- 2y² - 1, r times       ±cos 2θ, cos 4θ, ..., cos(2πt - π/2) = sin 2πt
 *     y <- y + y³/6, on request   the arcsine's first terms, which cancel the cubic [LLLKN21]
 *
 * Those papers start from the cosine. It saves a product or two, but it sees x only through x²,
 * whose rounding it magnifies most at the likeliest input, I = 0. So we offer both. */
#include "parameters/eval_mod_steps.h"

#include "arith/modular.h"
#include "arith/real.h"
#include "base/checked.h"

#include <math.h>
#include <string.h>

static eval_mod_step *append_step(eval_mod_steps *steps, const double *coefficients, size_t count) {
    CKKS_ASSERT(steps->count < MAX_EVAL_MOD_STEPS && count <= MAX_EVAL_MOD_DEGREE + 1,
                "EvalMod's step %zu has %zu coefficients", steps->count, count);
    while (count > 2 && coefficients[count - 1] == 0) count--;
    eval_mod_step *step = &steps->list[steps->count++];
    *step = (eval_mod_step){.degree = (uint32_t)count - 1};
    memcpy(step->coefficients, coefficients, count * sizeof *coefficients);
    return step;
}

/* The Bessel functions J₀(a) to J_degree(a), by Miller's method: Jₖ₋₁ = 2k/a·Jₖ - Jₖ₊₁ downwards
 * from where they are negligible, scaled so that J₀ + 2J₂ + 2J₄ + ... = 1. Unlike libm's, these
 * have the same bits on every machine. */
static void bessel_values(double *values, uint32_t degree, double a) {
    const double too_large = 0x1p500;
    double above = 0, here = 1, total = 0;
    for (uint32_t k = 2 * (degree + (uint32_t)a) + 32; k > 0; k--) {
        if (k <= degree) values[k] = here;
        if (k % 2 == 0) total += 2 * here;
        const double below = 2 * k / a * here - above;
        above = here, here = below;
        if (fabs(here) < too_large) continue;
        above /= too_large, here /= too_large, total /= too_large;
        for (uint32_t j = k; j <= degree; j++) values[j] /= too_large;
    }
    values[0] = here;
    for (uint32_t k = 0; k <= degree; k++) values[k] /= total + here;
}

/* sin(a·x) for an odd degree, and cos(a·x) for an even one: exp(iax) = J₀ + 2·Σ iᵏ·Jₖ(a)·Tₖ(x). */
static void wave_series(double *c, uint32_t degree, double a) {
    bessel_values(c, degree, a);
    for (uint32_t k = 0; k <= degree; k++)
        c[k] *= k % 2 != degree % 2 ? 0 : k == 0 ? 1 : k % 4 < 2 ? 2 : -2;
}

enum { MAX_FITTED_DEGREE = 63, DROPPED_TERMS = 16, MAX_FITTED_REACH = 32 };

/* The series need only be right at the integers [HK20], and the doublings magnify its error there
 * by 1/√(1 - y²). So each kept term in turn takes over what it can of the dropped ones, by least
 * squares with those weights. A few sweeps gain a bit or two, and hardly change the slopes. */
static void fit_to_integers(double *c, uint32_t degree, const eval_mod_steps *steps) {
    enum { POINTS = 2 * MAX_FITTED_REACH + 1, SWEEPS = 4 };
    double powers[POINTS][MAX_FITTED_DEGREE + DROPPED_TERMS + 1] = {{0}};
    double missing[POINTS] = {0}, weights[POINTS];
    const int32_t reach = (int32_t)(steps->range - fabs(steps->centre));
    for (int32_t j = 0; j <= 2 * reach; j++) {
        double *t = powers[j], y = 0;
        t[0] = 1, t[1] = (j - reach - steps->centre) / steps->range;
        for (uint32_t k = 0; k <= degree + DROPPED_TERMS; k++) {
            if (k > 1) t[k] = 2 * t[1] * t[k - 1] - t[k - 2];
            if (k > degree) missing[j] += c[k] * t[k];
            y += c[k] * t[k];
        }
        weights[j] = 1 / fmax(1 - y * y, 0x1p-20);
    }
    for (int32_t sweep = 0; sweep < SWEEPS; sweep++) {
        for (uint32_t k = degree % 2; k <= degree; k += 2) {
            double overlap = 0, norm = 0;
            for (int32_t j = 0; j <= 2 * reach; j++) {
                overlap += weights[j] * powers[j][k] * missing[j];
                norm += weights[j] * powers[j][k] * powers[j][k];
            }
            c[k] += overlap / norm;
            for (int32_t j = 0; j <= 2 * reach; j++) missing[j] -= overlap / norm * powers[j][k];
        }
    }
}

/* It is fitted where the series has begun to converge, and has fewer terms than there are integers.
 * The chains of release 1.0 keep the plain one. */
static void append_wave(eval_mod_steps *steps, const ckks_chain *chain, double a) {
    const uint32_t degree = chain->evalmod_degree;
    const bool fitted = chain->bootstrap_layout > 0 && degree > 2 * a &&
                        degree <= fmin(MAX_FITTED_DEGREE, 3 * steps->range) &&
                        steps->range <= MAX_FITTED_REACH;
    double c[MAX_EVAL_MOD_DEGREE + 1] = {0};
    wave_series(c, fitted ? degree + DROPPED_TERMS : degree, a);
    if (fitted) fit_to_integers(c, degree, steps);
    append_step(steps, c, degree + 1)->degree = degree; /* even if its last terms underflow */
}

static void append_doublings(eval_mod_steps *steps, uint32_t count) {
    for (uint32_t k = 0; k < count; k++) append_step(steps, (const double[]){0, 0, 1}, 3);
}

void list_eval_mod_steps(eval_mod_steps *steps, const ckks_chain *chain,
                         const ckks_bootstrap_options *options) {
    steps->count = 0;
    if (options && options->eval_mod) {
        const ckks_polynomial *p = options->eval_mod;
        steps->centre = (p->low + p->high) / 2;
        steps->range = (p->high - p->low) / 2;
        append_step(steps, p->coefficients, p->count);
        append_doublings(steps, options->eval_mod_doublings);
    } else {
        const uint32_t degree = chain->evalmod_degree, r = chain->evalmod_doublings;
        /* A sine needs no shift if it is not doubled, and one doubling turns it into minus a
         * cosine. */
        steps->centre = degree % 2 == 0 || r > 1 ? EVAL_MOD_SHIFT : -EVAL_MOD_SHIFT * r;
        steps->range = chain->evalmod_range;
        append_wave(steps, chain, ldexp(2 * M_PI * steps->range, -(int32_t)r));
        append_doublings(steps, r);
    }
    /* y³ = (3·T₁ + T₃) / 4 */
    if (chain->evalmod_arcsine)
        append_step(steps, (const double[]){0, 1 + 3.0 / 24, 0, 1.0 / 24}, 4);
}

bool is_doubling(const eval_mod_step *step) {
    const double *c = step->coefficients;
    return step->degree == 2 && c[0] == 0 && c[1] == 0 && c[2] == 1;
}

bool has_parity(const eval_mod_step *step) {
    for (uint32_t k = 1 - step->degree % 2; k < step->degree; k += 2)
        if (step->coefficients[k] != 0) return false;
    return true;
}

int32_t step_levels(const eval_mod_step *step) {
    return is_doubling(step) ? 1 : (int32_t)bit_length(step->degree);
}

int32_t eval_mod_levels(const eval_mod_steps *steps) {
    int32_t levels = 0;
    for (size_t k = 0; k < steps->count; k++) levels += step_levels(&steps->list[k]);
    return levels;
}

int32_t chain_evalmod_levels(const ckks_chain *chain) {
    eval_mod_steps steps;
    list_eval_mod_steps(&steps, chain, NULL);
    return eval_mod_levels(&steps);
}

/* Twice the prime keeps the powers' scales steady: T₂ = 2x² - 1 has half the scale of x². With a
 * little more or less, that of the highest power ends up 2^drift times as large. */
static double steady_scale(const eval_mod_step *step, double prime, double drift) {
    return prime * real_exp2(1 + ldexp(drift, 1 - step_levels(step)));
}

/* What the highest power loses, the quotients that it multiplies gain. */
double eval_mod_input_scale(const eval_mod_steps *steps, const ckks_chain *chain) {
    const double prime = chain_prime(chain, chain_top_limbs(chain) + eval_mod_levels(steps));
    return steady_scale(&steps->list[0], prime, -1);
}

/* A doubling squares its input's scale, so that scale is worked out backwards. Any other step can
 * leave any scale. In a later one the powers' scales shrink, so that its quotients have eight times
 * the result's scale, which keeps their rounding out of sight. */
void eval_mod_scales(double scales[MAX_EVAL_MOD_STEPS], const eval_mod_steps *steps,
                     const ckks_chain *chain, double final_scale) {
    int32_t limbs = chain_top_limbs(chain);
    scales[steps->count - 1] = final_scale;
    for (size_t k = steps->count - 1; k > 0; k--) {
        limbs += step_levels(&steps->list[k]);
        const double q = chain_prime(chain, limbs);
        scales[k - 1] = is_doubling(&steps->list[k]) ? sqrt(2 * scales[k] * q)
                                                     : steady_scale(&steps->list[k], q, -3);
    }
}
