/* Which primes form a digit, and how many special primes a key gets. Few digits mean few NTTs and a
 * small key, but P must exceed each digit, and it counts against the security bound [HK20]. That
 * paper gives all digits equally many primes. We may fill each up to a number of bits instead. */
#include "parameters/key_shape.h"

#include "arith/modular.h"

#include <math.h>

/* The switch adds noise of about σ·√(N/12)·digit/P, and its rounding √(h/12). With P this many bits
 * above the digit, the first is the smaller for a secret of weight h ≥ N/390. */
enum { QUIET_MARGIN_BITS = 6 };

/* Measured beside one NTT: a term of a base conversion, and reading one limb of a key. A stored key
 * states its own shape, so tuning these changes new keys only. */
static const double conversion_cost = 0.05, key_limb_cost = 0.4;
/* Measured with AVX2, beside a prime of 50 bits. A wide one has an NTT only twice as
 * long, but slows the whole conversion that it is a source of. */
static const double small_prime_time = 0.55, roomy_prime_time = 0.92, wide_prime_time = 4;

static int32_t size_of_prime(const ckks_chain *chain, int32_t i) {
    return digits_by_bits(chain) ? (int32_t)bit_length(chain->primes[i]) : 1;
}

/* Each prime, in the given order, joins the first digit that has room for it, or opens the next. */
static digit_map first_fit(const ckks_chain *chain, key_shape shape, const int32_t *order) {
    digit_map map = {0};
    int32_t filled[CKKS_MAX_PRIMES] = {0};
    for (int32_t k = 0; k < shape.limbs; k++) {
        const int32_t size = size_of_prime(chain, order[k]);
        int32_t j = 0;
        while (j < map.count && filled[j] + size > shape.digit_size) j++;
        map.digit_of[order[k]] = j, filled[j] += size;
        if (j == map.count) map.count++;
    }
    return map;
}

/* Numbers the digits by their lowest primes, so that a lower level uses the first few. */
static digit_map renumbered(digit_map map, int32_t limbs) {
    int32_t from_one[CKKS_MAX_PRIMES] = {0}, seen = 0;
    for (int32_t i = 0; i < limbs; i++) {
        if (!from_one[map.digit_of[i]]) from_one[map.digit_of[i]] = ++seen;
        map.digit_of[i] = from_one[map.digit_of[i]] - 1;
    }
    return map;
}

/* In the chain's order the lower levels get the fewest digits. So the largest primes go first only
 * where that saves a digit. Stored keys depend on this rule. */
digit_map assign_digits(const ckks_chain *chain, key_shape shape) {
    int32_t order[CKKS_MAX_PRIMES] = {0};
    for (int32_t i = 0; i < shape.limbs; i++) order[i] = i;
    const digit_map in_order = first_fit(chain, shape, order);
    if (!digits_by_bits(chain)) return in_order;
    for (int32_t i = 0; i < shape.limbs; i++) {
        int32_t k = i;
        for (; k > 0 && size_of_prime(chain, order[k - 1]) < size_of_prime(chain, i); k--)
            order[k] = order[k - 1];
        order[k] = i;
    }
    const digit_map packed = first_fit(chain, shape, order);
    return packed.count < in_order.count ? renumbered(packed, shape.limbs) : in_order;
}

int32_t digit_count(const ckks_chain *chain, key_shape shape) {
    return assign_digits(chain, shape).count;
}

int32_t digits_in_use(digit_map map, int32_t limbs) {
    int32_t count = 0;
    for (int32_t i = 0; i < limbs; i++) count += map.digit_of[i] == count;
    return count;
}

key_shape one_digit_shape(const ckks_chain *chain, int32_t limbs, int32_t specials) {
    key_shape shape = {limbs, 0, specials};
    for (int32_t i = 0; i < limbs; i++) shape.digit_size += size_of_prime(chain, i);
    return shape;
}

static double largest_digit_bits(const ckks_chain *chain, key_shape shape) {
    const digit_map map = assign_digits(chain, shape);
    double bits[CKKS_MAX_PRIMES] = {0}, largest = 0;
    for (int32_t i = 0; i < shape.limbs; i++)
        bits[map.digit_of[i]] += log2((double)chain->primes[i]);
    for (int32_t j = 0; j < map.count; j++) largest = fmax(largest, bits[j]);
    return largest;
}

double key_shape_margin(const ckks_chain *chain, key_shape shape) {
    return log2_product(chain->special_primes, (size_t)shape.specials) -
           largest_digit_bits(chain, shape);
}

/* The bits by which the rescale lowers the noise of a relinearisation with a key of so many limbs.
 * A few are kept back, for the noise to vanish beside the rounding, and more for a joint key. */
static double rescale_allowance(const ckks_chain *chain, int32_t limbs) {
    enum { KEPT_BITS = 3 };
    const int32_t last = chain_top_limbs(chain) + 1;
    if (!digits_by_bits(chain) || limbs <= last) return 0;
    double least = INFINITY;
    for (int32_t k = last + 1; k <= limbs; k++) least = fmin(least, chain_prime(chain, k));
    const double joint = chain_parties(chain) > 1 ? sqrt(two_round_factor(chain)) : 1;
    return fmax(0, floor(log2(least / joint)) - KEPT_BITS);
}

bool key_shape_is_sound(const ckks_chain *chain, key_shape shape, bool relinearizes) {
    if (shape.digit_size < 1 ||
        shape.digit_size > one_digit_shape(chain, shape.limbs, 0).digit_size ||
        shape.specials < 1 || shape.specials > (int32_t)chain->special_count)
        return false;
    const double allowance = relinearizes ? rescale_allowance(chain, shape.limbs) : 0;
    return key_shape_margin(chain, shape) + allowance >=
           fmin(-1, key_shape_margin(chain, chain_key_shape(chain, shape.limbs)));
}

/* The chains of release 1.0 keep their shapes, for which all primes were alike. */
static double time_of_primes(const ckks_chain *chain, const uint64_t *primes, int32_t count) {
    if (!chain->bootstrap_layout) return count;
    double time = 0;
    for (int32_t i = 0; i < count; i++) {
        const uint32_t bits = bit_length(primes[i]);
        time += bits <= FASTEST_PRIME_BITS  ? small_prime_time
                : bits <= FASTER_PRIME_BITS ? roomy_prime_time
                : bits <= FAST_PRIME_BITS   ? 1
                                            : wide_prime_time;
    }
    return time;
}

double key_shape_width(const ckks_chain *chain, key_shape shape) {
    return time_of_primes(chain, chain->primes, shape.limbs) +
           time_of_primes(chain, chain->special_primes, shape.specials);
}

/* A term of a conversion takes as long as the slower of its two primes calls for. */
double key_shape_cost_at(const ckks_chain *chain, key_shape shape, int32_t used_limbs) {
    const double limbs = used_limbs,
                 digits = digits_in_use(assign_digits(chain, shape), used_limbs);
    shape.limbs = used_limbs;
    const double width = key_shape_width(chain, shape);
    const double own = digits_by_bits(chain) ? limbs / digits : shape.digit_size;
    const double of_q = time_of_primes(chain, chain->primes, shape.limbs) / limbs;
    const double of_p =
        fmax(of_q * shape.specials, time_of_primes(chain, chain->special_primes, shape.specials));
    const double conversion_terms = limbs * (of_q * (limbs - own) + 3 * of_p);
    return (digits + 2) * width + conversion_cost * conversion_terms +
           key_limb_cost * 2 * digits * width;
}

double key_shape_cost(const ckks_chain *chain, key_shape shape) {
    return key_shape_cost_at(chain, shape, shape.limbs);
}

/* For each P, the largest digits that it serves. */
static key_shape shape_by_bits(const ckks_chain *chain, int32_t limbs, double allowance) {
    const int32_t all_bits = one_digit_shape(chain, limbs, 0).digit_size;
    int32_t widest = 0;
    for (int32_t i = 0; i < limbs; i++)
        if (size_of_prime(chain, i) > widest) widest = size_of_prime(chain, i);
    key_shape best = {limbs, 1, (int32_t)chain->special_count};
    double room = allowance - QUIET_MARGIN_BITS, best_cost = INFINITY;
    for (int32_t specials = 1; specials <= (int32_t)chain->special_count; specials++) {
        room += log2((double)chain->special_primes[specials - 1]);
        /* Primes lie a little below their powers of two, in a digit as in P. */
        const key_shape shape = {limbs, (int32_t)fmin(round(room), all_bits), specials};
        const double cost = shape.digit_size < widest ? INFINITY : key_shape_cost(chain, shape);
        if (cost < best_cost) best = shape, best_cost = cost;
        if (room >= all_bits) break;
    }
    return best;
}

/* For each count of primes in a digit, the smallest P that serves it. */
static key_shape shape_by_count(const ckks_chain *chain, int32_t limbs) {
    const int32_t most_specials = (int32_t)chain->special_count;
    const int32_t fixed_size =
        chain->digits ? (int32_t)((chain->prime_count + chain->digits - 1) / chain->digits) : 0;
    const int32_t largest = fixed_size && fixed_size < limbs ? fixed_size : limbs;
    const int32_t smallest = fixed_size ? largest : 1;
    key_shape best = {limbs, smallest, most_specials};
    for (int32_t size = smallest; size <= largest; size++) {
        key_shape shape = {limbs, size, 0};
        double missing_bits = largest_digit_bits(chain, shape) + QUIET_MARGIN_BITS;
        while (missing_bits > 0 && shape.specials < most_specials)
            missing_bits -= log2((double)chain->special_primes[shape.specials++]);
        if (missing_bits <= 0 && key_shape_cost(chain, shape) < key_shape_cost(chain, best))
            best = shape;
    }
    return best;
}

key_shape chain_key_shape(const ckks_chain *chain, int32_t limbs) {
    return digits_by_bits(chain) ? shape_by_bits(chain, limbs, 0) : shape_by_count(chain, limbs);
}

key_shape relinearization_shape(const ckks_chain *chain, int32_t limbs) {
    const double allowance = rescale_allowance(chain, limbs);
    return allowance > 0 ? shape_by_bits(chain, limbs, allowance) : chain_key_shape(chain, limbs);
}

key_shape raise_shape(const ckks_chain *chain, int32_t limbs) {
    return one_digit_shape(chain, limbs, chain_key_shape(chain, 1).specials);
}

/* Stored keys depend on this rule. */
key_shape raised_matrix_shape(const ckks_chain *chain, int32_t limbs) {
    key_shape shape = raise_shape(chain, limbs);
    double missing = chain_prime(chain, (int32_t)chain->prime_count) / 4;
    while (missing > 1 && shape.specials < (int32_t)chain->special_count)
        missing /= (double)chain->special_primes[shape.specials++];
    return shape;
}

double ckks_chain_key_switch_cost(const ckks_chain *chain, int32_t level) {
    const int64_t limbs = (int64_t)chain->base_count + level;
    if (limbs < 1 || limbs > chain->prime_count) return 0;
    return key_shape_cost(chain, chain_key_shape(chain, (int32_t)limbs));
}
