#include "parameters/bootstrap_design.h"

#include "arith/modular.h"
#include "arith/real.h"
#include "base/arguments.h"
#include "parameters/noise.h"
#include "parameters/security.h"

#include <math.h>

static ckks_status check_own_eval_mod(const ckks_polynomial *p) {
    CKKS_TRY(check_reserved(p->reserved));
    if (p->basis != CKKS_CHEBYSHEV_BASIS || !p->coefficients || p->count < 2 ||
        p->count > MAX_EVAL_MOD_DEGREE + 1)
        return ckks_fail(CKKS_INVALID_ARGUMENT,
                         "eval_mod takes 2 to %d coefficients in the Chebyshev basis",
                         MAX_EVAL_MOD_DEGREE + 1);
    bool constant = true;
    for (size_t k = 0; k < p->count; k++) {
        if (!isfinite(p->coefficients[k]))
            return ckks_fail(CKKS_INVALID_ARGUMENT, "eval_mod's coefficient %zu is not finite", k);
        constant &= k == 0 || p->coefficients[k] == 0;
    }
    if (constant) return ckks_fail(CKKS_INVALID_ARGUMENT, "eval_mod is a constant");
    if (p->low < 0 && p->high > 0 && p->high - p->low >= 1 &&
        p->high - p->low <= 2 * MAX_EVAL_MOD_RANGE)
        return ckks_ok();
    return ckks_fail(CKKS_INVALID_ARGUMENT,
                     "eval_mod's interval must hold 0, and have a length from 1 to %d",
                     2 * MAX_EVAL_MOD_RANGE);
}

ckks_status check_bootstrap_options(const ckks_bootstrap_options *options) {
    if (!options) return ckks_ok();
    CKKS_TRY(CHECK_RESERVED(options));
    const double bound = options->bound, ratio = options->message_ratio;
    if (bound != 0 && !(bound >= 0x1p-30 && bound <= 0x1p30))
        return ckks_fail(CKKS_INVALID_ARGUMENT, "the bound must be from 2^-30 to 2^30");
    if (ratio != 0 && !(ratio >= 4 && ratio <= 0x1p40))
        return ckks_fail(CKKS_INVALID_ARGUMENT, "message_ratio must be from 4 to 2^40");
    if (options->eval_mod_doublings > (options->eval_mod ? MAX_DOUBLINGS : 0))
        return ckks_fail(CKKS_INVALID_ARGUMENT,
                         "eval_mod_doublings must be at most %d, and needs eval_mod",
                         MAX_DOUBLINGS);
    return options->eval_mod ? check_own_eval_mod(options->eval_mod) : ckks_ok();
}

static ckks_status place_eval_mod(bootstrap_design *d, const ckks_chain *chain,
                                  const ckks_bootstrap_options *options) {
    list_eval_mod_steps(&d->steps, chain, options);
    const int32_t levels = eval_mod_levels(&d->steps), has_room_for = chain_evalmod_levels(chain);
    if (levels != has_room_for)
        return ckks_fail(CKKS_INVALID_ARGUMENT,
                         "this EvalMod spends %d levels, and the chain has %d for it: select the "
                         "chain with these bootstrap_options",
                         levels, has_room_for);
    if (is_doubling(&d->steps.list[0]))
        return ckks_fail(CKKS_INVALID_ARGUMENT, "EvalMod cannot start with a doubling");
    d->evalmod_limbs = chain_top_limbs(chain) + levels;
    profile_eval_mod(&d->profile, &d->steps);

    d->masked_step = d->steps.count - 1;
    while (is_doubling(&d->steps.list[d->masked_step])) d->masked_step--;
    d->packed = chain->bootstrap_layout > 0 && !d->real_parts_only && d->copies > 1;
    return ckks_ok();
}

static int32_t to_coeffs_matrices(const ckks_chain *chain) {
    return chain->slots_to_coeffs_matrices ? (int32_t)chain->slots_to_coeffs_matrices
                                           : (int32_t)chain->base_count - 1;
}

/* The special primes that divide a matrix in the raise. Until the chain has any, its last prime
 * stands in for them. */
static double raise_divisor(const ckks_chain *chain) {
    const int32_t all = (int32_t)chain->prime_count;
    if (!chain->special_count) return chain_prime(chain, all);
    double divisor = 1;
    const int32_t end = raised_matrix_shape(chain, all).specials;
    for (int32_t k = raise_shape(chain, all).specials; k < end; k++)
        divisor *= (double)chain->special_primes[k];
    return divisor;
}

/* The raise takes all the layers it can while the other matrices keep three each, below which they
 * get no cheaper. With fewer than three itself, its keys would do more for the trace. */
static int32_t raise_layers(const bootstrap_design *d, const ckks_chain *chain) {
    enum { WORTHWHILE_LAYERS = 3 };
    const int32_t all = (int32_t)chain->prime_count, others = all - d->evalmod_limbs;
    const int32_t layers = (int32_t)bit_length(d->dft_slots) - 1 - WORTHWHILE_LAYERS * others;
    if (chain->bootstrap_layout == 0 || layers < WORTHWHILE_LAYERS ||
        4 * raise_divisor(chain) < chain_prime(chain, all))
        return 0;
    return layers < MAX_RAISE_LAYERS ? layers : MAX_RAISE_LAYERS;
}

/* A P of under a third of Q means four digits or more. A key is then large, and the product with it
 * a large part of a switch, so that hoisting gains little. */
static bool has_large_keys(const ckks_chain *chain) {
    return 3 * log2_product(chain->special_primes, chain->special_count) <
           log2_product(chain->primes, chain->prime_count);
}

static double switch_variance(const ckks_chain *chain, int32_t limbs) {
    if (!chain->special_count) return 0;
    return key_switch_variance(chain, chain_key_shape(chain, limbs));
}

ckks_status design_bootstrap(bootstrap_design *d, const ckks_chain *chain,
                             const ckks_bootstrap_options *options) {
    CKKS_TRY(check_bootstrap_options(options));
    const ckks_bootstrap_options given = options ? *options : (ckks_bootstrap_options){0};
    if (chain->bootstrap_slots == 0 || given.slots > chain->bootstrap_slots)
        return ckks_fail(CKKS_INVALID_ARGUMENT,
                         "the parameters were made to bootstrap %u slots: raise bootstrap_slots",
                         chain->bootstrap_slots);
    if (given.slots && !is_power_of_two(given.slots))
        return ckks_fail(CKKS_INVALID_ARGUMENT, "%zu slots: the count must be a power of two",
                         given.slots);
    d->slots = given.slots ? given.slots : chain->bootstrap_slots;
    d->bound = given.bound != 0 ? given.bound : 1;
    d->given_ratio = given.message_ratio;
    d->real = given.real;
    d->classic = given.classic_order;
    d->real_parts_only = d->real && !d->classic;
    d->folded = chain->bootstrap_layout > 0 && d->real_parts_only && d->slots > 1;
    d->dft_slots = d->slots >> d->folded;
    d->copies = ((size_t)1 << (chain->log_n - 1)) / d->slots;
    d->trace_terms = d->copies << d->folded;
    CKKS_TRY(place_eval_mod(d, chain, options));

    d->output_limbs = chain_top_limbs(chain) - (d->classic ? to_coeffs_matrices(chain) : 0);
    if (d->output_limbs < (int32_t)chain->base_count)
        return ckks_fail(CKKS_OUT_OF_LEVELS, "the classic order spends %d levels, and there are %u",
                         to_coeffs_matrices(chain), chain->levels);
    /* The more primes divide, the larger and so the more exact the integer that sets the scale. */
    const int32_t enough = (int32_t)chain->base_count + 3;
    d->lowering_limbs = d->output_limbs < enough ? d->output_limbs : enough;
    const size_t early_terms = raise_layers(d, chain) ? 1 : MAX_EARLY_TERMS;
    d->early_terms = d->trace_terms < early_terms ? d->trace_terms : early_terms;
    /* Three products on one decomposition beat two whole switches, but take a key more. */
    d->trace_radix = chain->bootstrap_layout > 0 && !has_large_keys(chain) ? 4 : 2;

    /* Short vectors have small matrices, for which as many giant steps as baby steps cost little
     * more. */
    const bool saves_keys = chain->bootstrap_layout > 0 && has_large_keys(chain) && d->copies > 2;
    d->giant_cost = saves_keys ? GIANT_STEP_COST / 2 : GIANT_STEP_COST;
    d->first_switch = switch_variance(chain, 1);
    d->base_switch =
        switch_variance(chain, d->classic ? chain_top_limbs(chain) : (int32_t)chain->base_count);
    d->top_switch = switch_variance(chain, (int32_t)chain->prime_count);
    predict_bootstrap(d, chain);
    return ckks_ok();
}

double design_log_failure(const bootstrap_design *d, const ckks_chain *chain) {
    return raise_log_failure(chain, d->profile.reach, d->ratio,
                             (d->real_parts_only ? 1 : 2) * d->slots);
}

/* EvalMod wants x = t/range at its own scale. On the way there the scale takes up
 * the n of the inverse FFT and the 2 of z + conj(z). */
static void lay_out_to_slots(bootstrap_design *d, const ckks_chain *chain) {
    const int32_t primes = (int32_t)chain->prime_count - d->evalmod_limbs;
    const int32_t in_raise = raise_layers(d, chain);
    const double terms = (double)d->trace_terms;
    lay_out_dft(&d->to_slots, chain,
                (dft_request){.inverse = true,
                              .slots = d->dft_slots,
                              .limbs = (int32_t)chain->prime_count,
                              .primes = primes,
                              .matrices = primes + (in_raise > 0),
                              .raise_layers = in_raise,
                              .raise_divisor = in_raise ? raise_divisor(chain) : 1,
                              .trace_terms = in_raise ? terms : 1,
                              .packs = d->packed || d->folded,
                              .giant_cost = d->giant_cost,
                              .input_scale = chain_prime(chain, 1) * (in_raise ? 1 : terms),
                              .output_scale = eval_mod_input_scale(&d->steps, chain) /
                                              (2 * (double)d->dft_slots * d->steps.range)});
}

/* Of the result, in units of the bound. */
static double result_scale(const bootstrap_design *d, const ckks_chain *chain) {
    return chain_scale(chain, d->output_limbs) * d->bound;
}

/* Its scales are those of values in units of the bound. */
static void lay_out_to_coeffs(bootstrap_design *d, const ckks_chain *chain) {
    const int32_t matrices = to_coeffs_matrices(chain), base = (int32_t)chain->base_count;
    const double top_scale = result_scale(d, chain);
    lay_out_dft(
        &d->to_coeffs, chain,
        (dft_request){.slots = d->dft_slots,
                      .limbs = d->classic ? chain_top_limbs(chain) : base,
                      .primes = d->classic ? matrices : base - 1,
                      .matrices = matrices,
                      .folds = d->folded,
                      .raise_divisor = 1,
                      .trace_terms = 1,
                      .giant_cost = GIANT_STEP_COST,
                      .input_scale = d->classic ? top_scale : chain->scale * d->bound,
                      .output_scale = d->classic ? top_scale : chain_prime(chain, 1) / d->ratio});
}

/* The error model. A variance is that of a complex slot, which has 2n times that of a coefficient.
 */

static double squared(double x) {
    return x * x;
}

/* Each factor rounds its output, and its input meets the baby steps' keys. The giant steps come
 * after the product, at a far larger scale. */
static double dft_variance(const dft_layout *layout, double rounding, double switches) {
    return 2 * (double)layout->request.slots *
           (rounding * layout->rounding_gain + switches * layout->switch_gain);
}

/* Of t, from the switch to the sparse secret up to EvalMod's input. */
static double raised_variance(const bootstrap_design *d, const ckks_chain *chain) {
    const double rounding = rounding_variance(chain, 2), q0 = chain_prime(chain, 1);
    const double integers = 2 * (chain_parties(chain) * chain->encapsulation_weight + 1) / 12.0;
    const double raise = 2 * (rounding + 2 * d->first_switch) / squared(q0);
    const double trace = 2 * (rounding + d->top_switch) / squared(q0 * (double)d->early_terms);
    /* The slots of its input are sums of n coefficients, and its result is divided by that n. */
    const double to_slots =
        dft_variance(&d->to_slots, rounding, d->top_switch) / (double)d->dft_slots;
    return raise + trace + to_slots + integers * squared(d->to_slots.matrix_error);
}

/* Of t, from EvalMod, whose result in units of the bound has this scale. */
static double eval_mod_noise(const bootstrap_design *d, const ckks_chain *chain, double scale) {
    const double slot_terms = (d->packed ? 4 : 2) * (double)d->slots;
    const double roundings =
        rounding_variance(chain, 2) *
        eval_mod_variance(&d->profile, &d->steps, chain, scale * d->ratio / (2 * M_PI));
    const double conjugation =
        d->top_switch * squared(d->steps.range / eval_mod_input_scale(&d->steps, chain));
    return (d->real_parts_only ? 1 : 2) * slot_terms * (roundings + conjugation);
}

/* How many times its root mean square the worst slot's noise is, but for a chance of 2^-16. A
 * rounding meets the secret in a product of two Gaussians, with a tail of exp(-2k). The mean over
 * many copies of a slot is Gaussian again, with a tail of exp(-k²). */
static double worst_slot_factor(const bootstrap_design *d) {
    const double tail = log(0x1p16 * (double)d->slots);
    return sqrt(tail + tail * tail / (4 * (double)d->copies));
}

/* In the classic order a slot sums the errors of n coefficients. Noise adds up in squares, but an
 * offset may be the same in all. */
static double noise_growth(const bootstrap_design *d) {
    return d->classic ? sqrt((double)d->slots) : 1;
}

/* What EvalMod would leave with no noise. A slope cannot offset the bend of coefficients, most of
 * which are far below the bound, so the classic order keeps the whole cubic: four times as much. */
static double approximation_error(const bootstrap_design *d, double ratio) {
    const double offset = ratio * eval_mod_offset(&d->profile),
                 bend = eval_mod_bend(&d->profile, ratio);
    if (d->classic) return (double)d->slots * offset + 4 * bend;
    return (d->real_parts_only ? 1 : M_SQRT2) * (offset + bend);
}

static double error_at_ratio(const bootstrap_design *d, double ratio, double in_t, double others) {
    return approximation_error(d, ratio) +
           worst_slot_factor(d) * noise_growth(d) * sqrt(ratio * ratio * in_t + others);
}

/* The variance in t counts R² times, and the bend of the sine falls with R. */
static double best_ratio(const bootstrap_design *d, double in_t, double others) {
    const double step = 1.25;
    double ratio = LEAST_CHOSEN_RATIO, error = error_at_ratio(d, ratio, in_t, others);
    while (ratio < 0x1p40) {
        const double next = error_at_ratio(d, ratio * step, in_t, others);
        if (!(next < 0.995 * error)) break; /* a larger R also takes scale from SlotsToCoeffs */
        ratio *= step, error = next;
    }
    return ratio;
}

static double rescale_variance(const bootstrap_design *d, const ckks_chain *chain, double scale) {
    return 2 * (double)d->slots * rounding_variance(chain, 2) / squared(scale);
}

/* The classic order multiplies by an integer and divides by the base, all but q₀. From 8 up, the
 * nearest integer misses R by at most 6%. */
static bool base_reaches_ratio(const bootstrap_design *d, const ckks_chain *chain) {
    return log2_product(chain->primes, chain->base_count) >=
           log2(8 * d->ratio * d->bound * chain->scale);
}

/* Of the conjugation that makes folded values real, and doubles them. */
static double folding_variance(const bootstrap_design *d, const ckks_chain *chain) {
    return d->folded * (double)d->slots * (rounding_variance(chain, 2) + d->base_switch) /
           squared(chain->scale * d->bound);
}

/* The errors of one round, relative to the bound of its own input. */
static void predict_round(bootstrap_design *d, const ckks_chain *chain, double raised,
                          double scale) {
    const double rounding = rounding_variance(chain, 2), factor = worst_slot_factor(d);
    const double in_t = raised + eval_mod_noise(d, chain, scale);
    d->noise = noise_growth(d) * sqrt(squared(d->ratio) * in_t + rescale_variance(d, chain, scale) +
                                      dft_variance(&d->to_coeffs, rounding, d->base_switch) +
                                      folding_variance(d, chain));
    const double approximation = approximation_error(d, d->ratio);
    d->bias = real_hypot(M_SQRT1_2 * approximation, d->to_coeffs.matrix_error);
    d->worst_error = approximation + factor * real_hypot(d->noise, d->to_coeffs.matrix_error);
    if (isnan(d->worst_error) || (d->classic && !base_reaches_ratio(d, chain)))
        d->worst_error = INFINITY;
}

void predict_bootstrap(bootstrap_design *d, const ckks_chain *chain) {
    lay_out_to_slots(d, chain);
    const double raised = raised_variance(d, chain), scale = result_scale(d, chain);
    /* The last roundings shrink as R grows, so R is chosen for a result with a very large scale. */
    d->ratio = 1;
    const double in_t =
        raised + eval_mod_noise(d, chain, chain_prime(chain, d->evalmod_limbs) * 2 * M_PI);
    d->ratio = d->given_ratio != 0 ? d->given_ratio
                                   : best_ratio(d, in_t, rescale_variance(d, chain, scale));
    d->slope = d->classic ? 1 / d->profile.at_zero[1] : eval_mod_slope(&d->profile, d->ratio);
    lay_out_to_coeffs(d, chain);

    /* A round that another follows is averaged over its copies and its conjugate, by a sum whose
     * terms have that much less scale. So is the real part of the classic order's result. */
    const uint32_t rounds = chain_rounds(chain);
    double amplifier = 1;
    for (uint32_t k = 0; k < rounds; k++) {
        const bool last = k + 1 == rounds;
        const double terms =
            (last ? 1 : (double)d->copies) * (d->real && (d->classic || !last) ? 2 : 1);
        d->amplifiers[k] = amplifier;
        predict_round(d, chain, raised, scale / amplifier / terms);
        d->noise /= amplifier, d->bias /= amplifier, d->worst_error /= amplifier;
        amplifier = real_exp2(fmax(1, floor(-log2(d->worst_error))));
    }
    if (rounds == 1) return;
    /* Taking the result down to the input's level rounds it, and so does each round's conjugation
     * of real values. The scales, and the FFTs of encoding and decoding, keep 49 bits in doubles.
     */
    const double taken_down = sqrt(2.0 * (1 + rounds) * (double)d->slots *
                                   (rounding_variance(chain, 2) + d->base_switch)) /
                              (chain->scale * d->bound);
    const double bounded = approximation_error(d, d->ratio) / d->amplifiers[rounds - 1];
    const size_t primes = (size_t)d->lowering_limbs - chain->base_count;
    const double log_integer = log2_product(chain->primes + chain->base_count, primes) +
                               log2(chain->scale / chain_scale(chain, d->output_limbs));
    const double scale_miss = primes ? real_exp2(-1 - log_integer) : 0;
    d->noise = real_hypot(d->noise, taken_down);
    d->worst_error = bounded +
                     real_hypot(d->worst_error - bounded, worst_slot_factor(d) * taken_down) +
                     scale_miss + 0x1p-49;
}
