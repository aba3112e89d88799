#include "parameters/bootstrap_design.h"

#include "arith/real.h"
#include "parameters/key_shape.h"

#include <math.h>

/* Measured beside an NTT, for both halves of one limb: each digit of a key product, the reduction
 * and the automorphism that end it, and a product with a diagonal. */
static const double digit_time = 0.3, product_end_time = 0.7, diagonal_time = 0.25;

typedef struct key_costs {
    double whole, product, diagonal; /* times of a switch, of its key product, and of a diagonal */
    double bytes;
} key_costs;

static key_costs costs_of(const ckks_chain *chain, key_shape shape) {
    const double digits = digit_count(chain, shape), width = key_shape_width(chain, shape);
    const double bits = log2_product(chain->primes, (size_t)shape.limbs) +
                        log2_product(chain->special_primes, (size_t)shape.specials);
    return (key_costs){.whole = key_shape_cost(chain, shape),
                       .product = (digit_time * digits + product_end_time) * width,
                       .diagonal = diagonal_time * width,
                       .bytes = ldexp(digits * bits / 8, (int32_t)chain->log_n)};
}

static key_costs costs_at(const ckks_chain *chain, int32_t limbs) {
    return costs_of(chain, chain_key_shape(chain, limbs));
}

/* One decomposition and one mod-down, with a product for each key. */
static void add_hoisted(bootstrap_cost *total, key_costs costs, double keys) {
    total->time += costs.whole + (keys - 1) * costs.product;
    total->key_bytes += keys * costs.bytes;
}

/* The baby steps are the power of two that costs least, and the giant steps share about one key. */
static void add_dft(bootstrap_cost *total, const dft_layout *layout, const ckks_chain *chain) {
    for (int32_t k = layout->request.raise_layers > 0; k < layout->request.matrices; k++) {
        const dft_factor *f = &layout->factors[k];
        const key_costs costs = costs_at(chain, f->limbs);
        const double diagonals = (double)f->diagonals;
        const double babies =
            real_exp2(floor(log2(2 * layout->request.giant_cost * diagonals) / 2));
        add_hoisted(total, costs, fmin(babies, diagonals));
        total->time += diagonals * costs.diagonal + (ceil(diagonals / babies) - 1) * costs.whole;
    }
}

static void add_raise_and_trace(bootstrap_cost *total, const bootstrap_design *d,
                                const ckks_chain *chain) {
    const int32_t all = (int32_t)chain->prime_count;
    const bool takes_matrix = d->to_slots.request.raise_layers > 0;
    const key_costs raise =
        costs_of(chain, takes_matrix ? raised_matrix_shape(chain, all) : raise_shape(chain, all));
    const double keys = (double)(takes_matrix ? d->to_slots.factors[0].diagonals : d->early_terms);
    add_hoisted(total, raise, keys);
    const key_costs trace = costs_at(chain, all);
    for (size_t left = d->trace_terms / d->early_terms; left > 1; left /= d->trace_radix)
        add_hoisted(total, trace, (double)(left < d->trace_radix ? left : d->trace_radix) - 1);
}

/* A power for each level but the last, about √degree more products for a polynomial with only odd
 * terms, and fewer for even ones, which are those of a polynomial in T₂. The two highest degrees
 * of a depth leave no level for their leading coefficient, which takes one more. */
static double step_products(const eval_mod_step *step) {
    if (is_doubling(step)) return 1;
    const int32_t levels = step_levels(step);
    const double share = !has_parity(step) ? 1.3 : step->degree % 2 ? 1.05 : 0.75;
    const bool fills_depth = levels > 2 && (step->degree + 2) >> levels;
    return levels - 2 + round(share * sqrt(step->degree)) + fills_depth;
}

/* A lower level gets a key of its own where that is enough faster, by a smaller P or fewer digits.
 * The last always does. The chains of release 1.0 keep its two keys. */
int32_t eval_mod_key_limbs(const bootstrap_design *d, const ckks_chain *chain, int32_t limbs) {
    const int32_t top = chain_top_limbs(chain), middle = (d->evalmod_limbs + top) / 2;
    if (!digits_by_bits(chain)) return limbs <= middle ? middle : d->evalmod_limbs;
    if (limbs == top + 1) return limbs;
    key_shape in_use = relinearization_shape(chain, d->evalmod_limbs);
    for (int32_t k = d->evalmod_limbs - 1; k >= limbs; k--) {
        const key_shape own = relinearization_shape(chain, k);
        if (key_shape_cost(chain, own) < 0.95 * key_shape_cost_at(chain, in_use, k)) in_use = own;
    }
    return in_use.limbs;
}

static void add_eval_mod(bootstrap_cost *total, const bootstrap_design *d,
                         const ckks_chain *chain) {
    const double runs = d->real_parts_only || d->packed ? 1 : 2;
    int32_t limbs = d->evalmod_limbs;
    const key_costs first = costs_at(chain, limbs),
                    last = costs_at(chain, chain_top_limbs(chain) + 1);
    total->time += first.whole + (d->packed ? last.whole : 0);
    total->key_bytes += 2 * first.bytes + (d->packed ? 2 : 1) * last.bytes;
    for (size_t k = 0; k < d->steps.count; k++) {
        const eval_mod_step *step = &d->steps.list[k];
        const key_shape shape = relinearization_shape(chain, limbs - step_levels(step) / 2);
        total->time += runs * step_products(step) * key_shape_cost(chain, shape);
        limbs -= step_levels(step);
    }
}

bootstrap_cost cost_of_bootstrap(const bootstrap_design *d, const ckks_chain *chain) {
    bootstrap_cost total = {0};
    add_dft(&total, &d->to_coeffs, chain);
    add_raise_and_trace(&total, d, chain);
    add_dft(&total, &d->to_slots, chain);
    add_eval_mod(&total, d, chain);
    total.time *= chain_rounds(chain);
    return total;
}
