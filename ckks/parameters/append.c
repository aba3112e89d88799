#include "parameters/append.h"

#include "arith/primes.h"
#include "parameters/key_shape.h"
#include "parameters/security.h"

#include <math.h>

ckks_status check_prime_count(uint64_t count) {
    if (count <= CKKS_MAX_PRIMES) return ckks_ok();
    return ckks_fail(CKKS_LIMIT_EXCEEDED, "too many levels: a chain holds at most %d primes",
                     CKKS_MAX_PRIMES);
}

/* Primes of one size are taken from the largest down, so the next lies below all that are in use.
 */
static ckks_status next_prime(uint64_t *q, const ckks_chain *chain, uint32_t bits) {
    uint64_t limit = UINT64_C(1) << bits;
    for (size_t i = 0; i < chain->prime_count + chain->special_count; i++) {
        const uint64_t used = i < chain->prime_count
                                  ? chain->primes[i]
                                  : chain->special_primes[i - chain->prime_count];
        if (bit_length(used) == bits && used < limit) limit = used;
    }
    *q = ntt_prime_below(limit, UINT64_C(1) << chain->log_n);
    if (bit_length(*q) == bits) return ckks_ok();
    return ckks_fail(
        CKKS_INVALID_ARGUMENT,
        "there are too few primes of %u bits for log N = %u or more: use a larger scale", bits,
        chain->log_n);
}

ckks_status append_prime(ckks_chain *chain, uint32_t bits) {
    CKKS_TRY(check_prime_count(chain->prime_count + 1));
    CKKS_TRY(next_prime(&chain->primes[chain->prime_count], chain, bits));
    chain->prime_count++;
    return ckks_ok();
}

/* Offers keys `count` special primes that share so many bits, and keeps what the largest key takes.
 * In a bootstrap the next one may take more, to do with a digit less. */
static ckks_status offer_bits(ckks_chain *chain, uint32_t count, uint32_t total_bits) {
    for (uint32_t k = 0; k < count; k++, chain->special_count++)
        CKKS_TRY(
            next_prime(&chain->special_primes[k], chain, (total_bits + count - 1 - k) / count));
    const key_shape shape = chain_key_shape(chain, (int32_t)chain->prime_count);
    if (!chain->insecure && key_shape_margin(chain, shape) < -1)
        return ckks_fail(CKKS_INSECURE,
                         "below 128 bits of security: log N = %u leaves no room for key switching. "
                         "Use a larger ring, more digits, fewer levels or a smaller scale",
                         chain->log_n);
    int32_t kept = shape.specials;
    if (digits_by_bits(chain))
        kept = (int32_t)fmax(kept, chain_key_shape(chain, shape.limbs - 1).specials);
    while (chain->special_count > (uint32_t)kept) chain->special_primes[--chain->special_count] = 0;
    return ckks_ok();
}

static ckks_status offer_specials(ckks_chain *chain, uint32_t count, uint32_t bits) {
    return offer_bits(chain, count, count * bits);
}

static double top_switch_cost(const ckks_chain *chain) {
    return key_shape_cost(chain, chain_key_shape(chain, (int32_t)chain->prime_count));
}

static double room_for_specials(const ckks_chain *chain) {
    if (chain->insecure) return INFINITY;
    return usable_log_qp(chain->log_n, chain->secret_weight) -
           log2_product(chain->primes, chain->prime_count);
}

ckks_status append_specials(ckks_chain *chain, uint32_t bits) {
    const double room = room_for_specials(chain);
    const uint32_t count = (uint32_t)fmax(1, fmin(floor(room / bits), CKKS_MAX_SPECIAL_PRIMES));
    if (count == CKKS_MAX_SPECIAL_PRIMES || room <= count * bits + 1)
        return offer_specials(chain, count, bits);
    /* One or two primes must use all the room, and may have to be wide for that. */
    if (count < 3) {
        const uint32_t sharing = count + (room > MAX_PRIME_BITS * count);
        return offer_specials(chain, sharing, (uint32_t)(room / sharing));
    }
    /* What is left of the room may save a digit, at the price of one more prime. */
    ckks_chain fuller = *chain;
    const bool fits = !offer_specials(&fuller, count + 1, (uint32_t)(room / (count + 1))).code;
    const ckks_status status = offer_specials(chain, count, bits);
    if (!fits || (!status.code && top_switch_cost(chain) <= top_switch_cost(&fuller)))
        return status;
    *chain = fuller;
    return ckks_ok();
}

bool fill_with_specials(ckks_chain *chain, uint32_t most_bits) {
    const double room = floor(room_for_specials(chain)), count = ceil(room / most_bits);
    return count >= 1 && count <= CKKS_MAX_SPECIAL_PRIMES &&
           !offer_bits(chain, (uint32_t)count, (uint32_t)room).code;
}
