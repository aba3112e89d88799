/* The cheapest chain that bootstraps with a given precision. A candidate is an EvalMod and a number
 * of rounds. It starts with the widest primes, and if it is precise enough with those, they are
 * narrowed for as long as it stays so. Until then 2^bits - 1 stands in for each prime. */
#include "parameters/select_bootstrap.h"

#include "arith/modular.h"
#include "arith/real.h"
#include "base/arguments.h"
#include "parameters/append.h"
#include "parameters/bootstrap_design.h"
#include "parameters/key_shape.h"
#include "parameters/noise.h"
#include "parameters/security.h"

#include <math.h>

enum {
    /* The sparsest secret that the security table has. The integers grow with its root. */
    ENCAPSULATION_WEIGHT = 32,
    /* A matrix of more layers costs more than the prime that a further one takes. On the few
     * primes of SlotsToCoeffs, one dense matrix is cheaper for longer. */
    LAYERS_EACH = 5,
    DENSE_LAYERS = 8,
    /* EvalMod's rounding is magnified about 2^10 times more than that at the first prime. So with
     * a first prime this much narrower, EvalMod's still prevails, and CoeffsToSlots has the
     * rest for its matrices. One special prime then serves the encapsulation keys, too. */
    FIRST_PRIME_SHORTFALL = 8,
    /* By default, the primes around the levels have at least this many bits more than they. */
    DEFAULT_HEADROOM_BITS = 10,
    /* A range of b bits holds about 2^(b - log N) / b primes that are 1 mod 2N. */
    SCARCE_BITS = 9
};

/* By how much narrower primes may raise the error of a default chain: a twentieth of a bit. */
static const double default_loss = 1.035;

/* The primes of a group have one size. FIT is EvalMod's first step, LAST its last if that is no
 * doubling, and TAIL those between. */
enum { FIRST, TO_COEFFS, LAST, TAIL, FIT, TO_SLOTS, GROUPS };

typedef struct candidate {
    ckks_chain chain;
    uint32_t counts[GROUPS], bits[GROUPS];
    bootstrap_design design;
} candidate;

typedef struct search {
    const ckks_params *params;
    ckks_chain blank; /* with no primes */
    double goal;      /* the largest error allowed */
    ckks_chain best;
    double best_cost;    /* infinite until there is a best */
    double best_error;   /* of any candidate, fit or not */
    ckks_chain fallback; /* the most precise that fits the ring */
    double fallback_error;
    ckks_status obstacle; /* why one that was precise enough did not do */
} search;

static uint32_t smaller(uint32_t a, uint32_t b) {
    return a < b ? a : b;
}

static uint32_t layer_count(const ckks_chain *chain) {
    return chain->bootstrap_slots > 2 ? bit_length(chain->bootstrap_slots) - 1 : 1;
}

static ckks_status set_primes(candidate *c, const ckks_params *params, bool real) {
    ckks_chain *chain = &c->chain;
    const uint32_t scale_bits = (uint32_t)ilogb(chain->scale);
    chain->prime_count = 0;
    for (size_t group = 0; group < GROUPS; group++) {
        const uint32_t levels = group == LAST ? chain->levels : 0; /* they lie below EvalMod */
        for (uint32_t k = 0; k < levels + c->counts[group]; k++) {
            const uint32_t bits =
                k < levels ? bits_of_level(params, scale_bits, k + 1) : c->bits[group];
            if (real)
                CKKS_TRY(append_prime(chain, bits));
            else
                chain->primes[chain->prime_count++] = (UINT64_C(1) << bits) - 1;
        }
    }
    return ckks_ok();
}

static double error_with(candidate *c, const ckks_params *params) {
    if (set_primes(c, params, false).code) return INFINITY;
    /* However small the bound, level 0 holds values up to 2. */
    if (log2_product(c->chain.primes, c->chain.base_count) < log2(4 * c->chain.scale))
        return INFINITY;
    predict_bootstrap(&c->design, &c->chain);
    return c->design.worst_error;
}

/* The least range whose integers are likely enough, with room for the values beside them. */
static void choose_range(ckks_chain *chain, const ckks_params *params) {
    const double bits =
        params->bootstrap_failure_bits ? params->bootstrap_failure_bits : DEFAULT_FAILURE_BITS;
    const double given = params->bootstrap_options ? params->bootstrap_options->message_ratio : 0;
    const double ratio = given != 0 ? fmin(given, LEAST_CHOSEN_RATIO) : LEAST_CHOSEN_RATIO;
    double reach = 1;
    while (raise_log_failure(chain, reach, ratio, 2 * (size_t)chain->bootstrap_slots) > -bits)
        reach++;
    chain->evalmod_range = reach + EVAL_MOD_SHIFT + 1 / ratio;
}

/* With primes of at most `widest` bits. `c->chain` has all but its primes. */
static ckks_status start_candidate(candidate *c, const ckks_params *params, uint32_t widest,
                                   uint32_t to_slots) {
    ckks_chain *chain = &c->chain;
    eval_mod_steps *steps = &c->design.steps;
    list_eval_mod_steps(steps, chain, NULL);
    c->counts[FIRST] = 1;
    c->counts[TO_COEFFS] = chain->base_count - 1;
    c->counts[FIT] = (uint32_t)step_levels(&steps->list[0]);
    const eval_mod_step *last = &steps->list[steps->count - 1];
    c->counts[LAST] = steps->count > 1 && !is_doubling(last) ? (uint32_t)step_levels(last) : 0;
    c->counts[TAIL] = (uint32_t)eval_mod_levels(steps) - c->counts[FIT] - c->counts[LAST];
    c->counts[TO_SLOTS] = to_slots;
    uint64_t total = chain->levels;
    for (size_t group = 0; group < GROUPS; group++)
        c->bits[group] = widest, total += c->counts[group];
    c->bits[FIRST] -= FIRST_PRIME_SHORTFALL;
    CKKS_TRY(check_prime_count(total));
    CKKS_TRY(set_primes(c, params, false));
    return design_bootstrap(&c->design, chain, params->bootstrap_options);
}

/* A default chain must serve bounds and slot counts that it was not told of. So it keeps the first
 * prime, EvalMod's first step, and some room above the scale for SlotsToCoeffs. */
static uint32_t fewest_bits(const ckks_chain *chain, const ckks_params *params, size_t group) {
    const uint32_t plentiful = chain->log_n + SCARCE_BITS,
                   roomy = (uint32_t)ilogb(chain->scale) + DEFAULT_HEADROOM_BITS;
    if (params->bootstrap_precision_bits || (group > TO_COEFFS && group != FIT)) return plentiful;
    return group != TO_COEFFS ? MAX_PRIME_BITS : roomy > plentiful ? roomy : plentiful;
}

/* Takes a bit off the group where that costs the least error for each prime, again and again. */
static void narrow_primes(candidate *c, const ckks_params *params, double goal) {
    for (double error = error_with(c, params);;) {
        size_t best = GROUPS;
        double best_rise = INFINITY, best_error = error;
        for (size_t group = 0; group < GROUPS; group++) {
            if (!c->counts[group] || c->bits[group] <= fewest_bits(&c->chain, params, group))
                continue;
            c->bits[group]--;
            const double next = error_with(c, params), rise = (next - error) / c->counts[group];
            c->bits[group]++;
            if (next <= goal && rise < best_rise) best = group, best_rise = rise, best_error = next;
        }
        if (best == GROUPS) return;
        c->bits[best]--, error = best_error;
    }
}

/* Keeps the chain if it is the cheapest so far. Returns its error, or NaN if it does not fit. */
static double consider(search *s, const ckks_chain *chain, bootstrap_design *d) {
    ckks_status status = check_new_security(chain);
    if (!status.code) status = design_bootstrap(d, chain, s->params->bootstrap_options);
    if (status.code) {
        s->obstacle = status;
        return NAN;
    }
    if (d->worst_error < s->fallback_error)
        s->fallback = *chain, s->fallback_error = d->worst_error;
    const double cost = d->worst_error <= s->goal ? cost_of_bootstrap(d, chain).time : INFINITY;
    if (cost < s->best_cost) s->best = *chain, s->best_cost = cost;
    return d->worst_error;
}

/* Finds the real primes and the special ones. Where digits go by bits, every bit of P counts, and
 * the size of its primes decides their speed. Returns the least error, or NaN if nothing fits. */
static double finish_candidate(search *s, candidate c) {
    static const uint32_t sizes[] = {FAST_PRIME_BITS, FASTER_PRIME_BITS, FASTEST_PRIME_BITS};
    ckks_status status = set_primes(&c, s->params, true);
    ckks_chain chain = c.chain;
    if (!status.code) status = append_specials(&chain, FAST_PRIME_BITS);
    if (status.code) {
        s->obstacle = status;
        return NAN;
    }
    double error = consider(s, &chain, &c.design);
    for (size_t k = 0; k < sizeof sizes / sizeof *sizes && digits_by_bits(&chain); k++) {
        chain = c.chain;
        if (fill_with_specials(&chain, sizes[k]))
            error = fmin(error, consider(s, &chain, &c.design));
    }
    return error;
}

/* Returns whether the chain is precise enough with the widest primes. */
static bool try_candidate(search *s, const ckks_chain *chain, uint32_t widest, uint32_t to_slots) {
    enum { ATTEMPTS = 4 };
    candidate wide = {.chain = *chain};
    const ckks_status status = start_candidate(&wide, s->params, widest, to_slots);
    if (status.code) {
        s->obstacle = status;
        return false;
    }
    s->best_error = fmin(s->best_error, wide.design.worst_error);
    if (wide.design.worst_error > s->goal) return false;
    /* If the real primes and the key switches leave it short, it aims that much lower. */
    double aim = s->params->bootstrap_precision_bits
                     ? s->goal
                     : fmin(s->goal, default_loss * wide.design.worst_error);
    for (int32_t attempt = 0; attempt < ATTEMPTS; attempt++) {
        candidate c = wide;
        narrow_primes(&c, s->params, aim);
        const double error = finish_candidate(s, c);
        if (!(error > s->goal)) break;
        aim *= 0.98 * s->goal / error;
    }
    return true;
}

/* The raise takes a matrix too. Past one dense matrix, a further prime for CoeffsToSlots may pay:
 * only the stages above EvalMod carry it, and each matrix needs less of its own. */
static bool try_chain(search *s, const ckks_chain *chain, uint32_t widest) {
    const uint32_t layers = layer_count(chain), given = s->params->coeffs_to_slots_levels;
    const uint32_t usual = given ? given : layers > LAYERS_EACH ? (layers - 1) / LAYERS_EACH : 1;
    const bool will_do = try_candidate(s, chain, widest, usual);
    const bool may_pay = !given && layers > DENSE_LAYERS;
    return (may_pay && try_candidate(s, chain, widest, usual + 1)) || will_do;
}

/* The degrees that fill five and six levels. The two lower ones of each need no product for their
 * highest term. Each gets the fewest doublings that make it precise enough.
 * A Chebyshev series of sin(a·x) converges once the degree passes a, and has 40 bits by 3a. */
static bool try_eval_mods(search *s, ckks_chain chain, uint32_t widest) {
    static const uint32_t degrees[] = {28, 29, 30, 31, 60, 61, 62, 63};
    const ckks_bootstrap_options *options = s->params->bootstrap_options;
    if (options && options->eval_mod) {
        eval_mod_steps own;
        list_eval_mod_steps(&own, &chain, options);
        chain.evalmod_degree = own.list[0].degree;
        chain.evalmod_doublings = options->eval_mod_doublings;
        return try_chain(s, &chain, widest);
    }
    bool any = false;
    for (size_t k = 0; k < sizeof degrees / sizeof *degrees; k++) {
        const double fewest = fmax(0, ceil(log2(2 * M_PI * chain.evalmod_range / degrees[k])));
        chain.evalmod_degree = degrees[k];
        bool found = false;
        for (uint32_t more = 0; more < 3 && !found; more++) {
            chain.evalmod_doublings = smaller((uint32_t)fewest + more, MAX_DOUBLINGS);
            found = try_chain(s, &chain, widest);
        }
        any |= found;
    }
    return any;
}

/* SlotsToCoeffs needs about half of a prime for each matrix. So it tries fewer primes than
 * matrices first, and a prime more last, which only a very large scale needs. */
static bool try_bases(search *s, ckks_chain chain, uint32_t widest) {
    const uint32_t layers = layer_count(&chain), given = s->params->slots_to_coeffs_levels;
    const uint32_t usual = layers <= DENSE_LAYERS ? 1 : (layers + LAYERS_EACH - 1) / LAYERS_EACH;
    const uint32_t fewest = given ? given : usual > 2 ? usual - 1 : usual;
    for (uint32_t primes = fewest; primes <= (given ? given : usual + 1); primes++) {
        chain.base_count = 1 + primes;
        chain.slots_to_coeffs_matrices = !given && primes < usual ? usual : 0;
        if (try_eval_mods(s, chain, widest)) return true;
    }
    return false;
}

/* With no precision given, the primes follow the scale, and EvalMod is the cheapest that comes
 * within half a bit of the best on those primes, or within a whole bit if it still keeps 20. */
static void search_default(search *s) {
    const uint32_t scale_bits = (uint32_t)ilogb(s->blank.scale);
    const uint32_t widest = scale_bits <= FAST_PRIME_BITS - FIRST_PRIME_SHORTFALL
                                ? FAST_PRIME_BITS
                                : smaller(scale_bits + DEFAULT_HEADROOM_BITS, MAX_PRIME_BITS);
    choose_range(&s->blank, s->params);
    s->goal = 0;
    try_bases(s, s->blank, widest);
    s->goal = fmax(M_SQRT2 * s->best_error, fmin(2 * s->best_error, 0x1p-20));
    try_bases(s, s->blank, widest);
}

/* From the cheap means to the dear ones: an arcsine or wide primes cost more, and a further round
 * [BCCKK22] doubles the time. It may still be cheaper than both, or all that fits the ring. */
static void search_precision(search *s) {
    s->goal = ldexp(1, -(int32_t)smaller(s->params->bootstrap_precision_bits, MAX_PRIME_BITS));
    for (uint32_t rounds = 1; rounds <= MAX_ROUNDS; rounds++) {
        const bool last_try = isfinite(s->best_cost);
        ckks_chain plain = s->blank;
        plain.bootstrap_rounds = rounds > 1 ? rounds : 0;
        choose_range(&plain, s->params);
        const bool plain_will_do = try_bases(s, plain, FAST_PRIME_BITS);
        if (last_try || (plain_will_do && isfinite(s->best_cost))) return;
        if (plain_will_do) continue;
        ckks_chain with_arcsine = plain;
        with_arcsine.evalmod_arcsine = 3;
        try_bases(s, plain, MAX_PRIME_BITS);
        if (!try_bases(s, with_arcsine, FAST_PRIME_BITS))
            try_bases(s, with_arcsine, MAX_PRIME_BITS);
    }
}

/* Enough that an encryption under the public key is no worse than a bootstrap, with a bit to spare.
 * The bootstrap's own last roundings are smaller. */
double bootstrap_scale_bits(const ckks_chain *chain, const ckks_params *params) {
    const ckks_bootstrap_options *options = params->bootstrap_options;
    const double bound = options && options->bound != 0 ? options->bound : 1;
    const double noise = sqrt(2 * chain->bootstrap_slots * public_encryption_variance(chain));
    return params->bootstrap_precision_bits + 1 + ceil(log2(WORST_SLOT_FACTOR * noise / bound));
}

ckks_status select_bootstrap(ckks_chain *chain, const ckks_params *params) {
    const uint32_t layers = layer_count(chain);
    if (params->slots_to_coeffs_levels > layers || params->coeffs_to_slots_levels > layers)
        return ckks_fail(CKKS_INVALID_ARGUMENT, "a transform of %u slots takes at most %u levels",
                         chain->bootstrap_slots, layers);
    /* Told nothing, it plans for a bound so large that the last rounding hides no other error. */
    const ckks_bootstrap_options any = {
        .bound = fmax(1, fmin(0x1p40 / chain->scale, 1 << DEFAULT_HEADROOM_BITS))};
    ckks_params filled = *params;
    if (!params->bootstrap_options && !params->bootstrap_precision_bits)
        filled.bootstrap_options = &any;
    search s = {.params = &filled,
                .blank = *chain,
                .best_cost = INFINITY,
                .best_error = INFINITY,
                .fallback_error = INFINITY};
    s.blank.bootstrap_layout = CKKS_BOOTSTRAP_LAYOUT;
    s.blank.encapsulation_weight = smaller(ENCAPSULATION_WEIGHT, 1U << (chain->log_n - 1));
    if (params->bootstrap_precision_bits)
        search_precision(&s);
    else
        search_default(&s);
    /* A ring so full that its key switches are noisy still serves a user who chose it, and asked
     * for no precision. */
    const bool settles =
        params->log_n && !params->bootstrap_precision_bits && isfinite(s.fallback_error);
    if (isfinite(s.best_cost) || settles) {
        *chain = isfinite(s.best_cost) ? s.best : s.fallback;
        return ckks_ok();
    }
    CKKS_TRY(s.obstacle);
    if (s.best_error <= s.goal)
        return ckks_fail(
            CKKS_INSECURE,
            "below 128 bits of security: log N = %u leaves too little room for precise "
            "key switching. Use a larger ring, fewer levels or a smaller scale",
            chain->log_n);
    return ckks_fail(CKKS_PRECISION_TOO_LOW,
                     "a bootstrap of %u slots at a scale of 2^%d keeps at most %.1f bits, not %u: "
                     "use a larger scale, fewer slots or a larger bound",
                     chain->bootstrap_slots, ilogb(chain->scale),
                     floor(-10 * log2(s.best_error)) / 10, params->bootstrap_precision_bits);
}
