/* Paterson-Stockmeyer evaluation [PS73] in the least depth, with exact scales, as in [BMTH21]. Each
 * quotient is asked for at the scale that its place in the result needs, and the constants absorb
 * the difference. Products share a relinearisation and a rescale where they can, as in [LLKKN22].
 * We depart from both in the split, which polynomial_plan.h searches for. Tₖ stands for x^k too. */
#include "circuits/polynomial.h"

#include "base/checked.h"
#include "circuits/polynomial_plan.h"
#include "context/prediction.h"
#include "scheme/levels.h"
#include "scheme/multiply.h"

#include <math.h>
#include <string.h>

typedef struct evaluation {
    ckks_evaluator *evaluator;
    polynomial_plan plan;
    const ckks_ciphertext *x, *powers[CKKS_MAX_DEGREE + 1];
    const slot_values *mask; /* if not NULL, a factor of every coefficient */
    int32_t lazy_limbs;      /* if not 0, those of the result, whose last sum is left as it is */
    bool halves_scales;
} evaluation;

typedef struct products {
    ckks_ciphertext *quotients[MAX_PRODUCTS];
    const ckks_ciphertext *divisors[MAX_PRODUCTS];
    size_t count;
} products;

static sum product_of(const ckks_ciphertext *const *a, const ckks_ciphertext *const *b,
                      size_t copies) {
    return (sum){.limbs = a[0]->meta.limbs < b[0]->meta.limbs ? a[0]->meta.limbs : b[0]->meta.limbs,
                 .scale = a[0]->meta.scale * b[0]->meta.scale,
                 .a = a,
                 .b = b,
                 .product_count = copies};
}

/* Tₐ₊ᵦ = 2·Tₐ·Tᵦ - Tₐ₋ᵦ */
static ckks_status make_power(evaluation *e, size_t k) {
    const size_t a = larger_factor(k), b = k - a;
    ckks_ciphertext *power = temporary(e->evaluator);
    e->powers[k] = power;
    const ckks_ciphertext *first[] = {e->powers[a], e->powers[a]};
    const ckks_ciphertext *second[] = {e->powers[b], e->powers[b]};
    sum terms = product_of(first, second, e->plan.chebyshev && !e->halves_scales ? 2 : 1);
    if (!e->plan.chebyshev) return sum_and_rescale(e->evaluator, power, &terms);
    const double share = e->halves_scales ? 0.5 : 1;
    if (a > b)
        sum_add_multiple(&terms, -share, e->powers[a - b]);
    else
        terms.constant = -share;
    CKKS_TRY(sum_and_rescale(e->evaluator, power, &terms));
    power->meta.scale *= share;
    power->meta.bound = -cosh((double)k * acosh(fmax(assumed_size(&e->x->meta), 1)));
    return ckks_ok();
}

/* An empty sum whose rescale will leave these limbs and this scale. */
static sum sum_above(const evaluation *e, int32_t limbs, double scale) {
    return (sum){.limbs = limbs + 1, .scale = scale * last_prime(e->evaluator->context, limbs + 1)};
}

/* out = mask·Σ cₖ·Tₖ, for k from `first` to `degree`, as a term of that sum. */
static ckks_status mask_terms(const evaluation *e, ckks_ciphertext *out, const sum *target,
                              const double *c, size_t first, size_t degree) {
    SCRATCH_SCOPE(e->evaluator);
    const ckks_ciphertext *powers[LARGEST_BABY], *weights[LARGEST_BABY];
    sum terms = {.limbs = target->limbs,
                 .scale = target->scale,
                 .a = powers,
                 .b = weights,
                 .b_shift = run_shift_of(e->evaluator->work.ring, e->mask->count)};
    for (size_t k = first; k <= degree; k++) {
        if (c[k] == 0) continue;
        const ckks_ciphertext *power = e->powers[k ? k : 1];
        ckks_ciphertext *plain = temporary(e->evaluator);
        const metadata meta = {.parts = 1,
                               .limbs = terms.limbs,
                               .slots = e->mask->count,
                               .scale = k ? terms.scale / power->meta.scale : power->meta.scale};
        CKKS_TRY(ciphertext_reshape(plain, &meta));
        CKKS_TRY(encode_runs(e->evaluator, part(plain, 0), *e->mask, (k ? c[k] : 1) * meta.scale,
                             k ? terms.b_shift : 0));
        if (k == 0)
            sum_add_multiple(&terms, c[0], plain);
        else
            powers[terms.product_count] = power, weights[terms.product_count++] = plain;
    }
    return sum_evaluate(e->evaluator, out, &terms);
}

/* Adds cₖ·Tₖ for k from `first` to `degree`. */
static ckks_status add_terms(const evaluation *e, sum *terms, const double *c, size_t first,
                             size_t degree) {
    if (e->mask && c[degree] != 0) {
        ckks_ciphertext *masked = temporary(e->evaluator);
        CKKS_TRY(mask_terms(e, masked, terms, c, first, degree));
        sum_add_multiple(terms, 1, masked);
        return ckks_ok();
    }
    for (size_t k = first ? first : 1; k <= degree; k++)
        if (c[k] != 0) sum_add_multiple(terms, c[k], e->powers[k]);
    if (first == 0) terms->constant = c[0];
    return ckks_ok();
}

static ckks_ciphertext *append_product(products *list, ckks_ciphertext *quotient,
                                       const ckks_ciphertext *divisor) {
    CKKS_ASSERT(list->count < MAX_PRODUCTS, "a sum of more than %d products", MAX_PRODUCTS);
    list->divisors[list->count] = divisor;
    return list->quotients[list->count++] = quotient;
}

static void set_products(sum *terms, const products *list) {
    terms->a = (const ckks_ciphertext *const *)list->quotients;
    terms->b = list->divisors;
    terms->product_count = list->count;
}

/* The waiting pieces still need their rescale. Many are multiplied first, and share one. */
static ckks_status add_waiting(const evaluation *e, sum *terms, products *ready,
                               const products *waiting) {
    if (waiting->count >= LEAST_LAZY_PIECES) {
        sum lazy = sum_above(e, terms->limbs, terms->scale);
        set_products(&lazy, waiting);
        ckks_ciphertext *block = temporary(e->evaluator);
        CKKS_TRY(sum_evaluate(e->evaluator, block, &lazy));
        CKKS_TRY(rescale(e->evaluator, block, block));
        block->meta.scale = terms->scale;
        sum_add_multiple(terms, 1, block);
        return ckks_ok();
    }
    for (size_t k = 0; k < waiting->count; k++) {
        ckks_ciphertext *piece = append_product(ready, waiting->quotients[k], waiting->divisors[k]);
        CKKS_TRY(rescale(e->evaluator, piece, piece));
        piece->meta.scale = terms->scale / waiting->divisors[k]->meta.scale;
    }
    return ckks_ok();
}

/* out = Σ quotient·Tₖ + a last piece, with these limbs and this scale. It overwrites c. */
static ckks_status evaluate(const evaluation *e, ckks_ciphertext *out, double *c, size_t degree,
                            int32_t limbs, double scale) {
    ckks_evaluator *evaluator = e->evaluator;
    SCRATCH_SCOPE(evaluator);
    sum terms = sum_above(e, limbs, scale);
    const int32_t depth = e->x->meta.limbs - terms.limbs;
    CKKS_ASSERT(depth >= 0, "a quotient of degree %zu lies %d levels too high", degree, -depth);
    products ready = {0}, waiting = {0};
    while (!is_piece(&e->plan, degree, depth)) {
        const size_t k = divide(&e->plan, c, degree, depth);
        const ckks_ciphertext *divisor = e->powers[k];
        const double quotient_scale = terms.scale / divisor->meta.scale;
        if (degree == k) {
            CKKS_TRY(add_terms(e, &terms, c, k, k));
        } else if (can_wait(&e->plan, degree - k, k, depth)) {
            sum piece = sum_above(e, terms.limbs, quotient_scale);
            CKKS_TRY(add_terms(e, &piece, c + k, 0, degree - k));
            CKKS_TRY(sum_evaluate(evaluator,
                                  append_product(&waiting, temporary(evaluator), divisor), &piece));
        } else {
            CKKS_TRY(evaluate(e, append_product(&ready, temporary(evaluator), divisor), c + k,
                              degree - k, terms.limbs, quotient_scale));
        }
        degree = degree_of(c, k);
    }
    CKKS_TRY(add_terms(e, &terms, c, 0, degree));
    CKKS_TRY(add_waiting(e, &terms, &ready, &waiting));
    set_products(&terms, &ready);
    if (limbs == e->lazy_limbs) return sum_evaluate(evaluator, out, &terms);
    CKKS_TRY(sum_and_rescale(evaluator, out, &terms));
    out->meta.scale = scale;
    return ckks_ok();
}

ckks_status evaluate_series(ckks_evaluator *evaluator, ckks_ciphertext *out,
                            const ckks_ciphertext *x, const ckks_polynomial *p,
                            series_options options) {
    SCRATCH_SCOPE(evaluator);
    const size_t degree = degree_of(p->coefficients, p->count);
    const int32_t levels = (int32_t)bit_length(degree);
    double c[CKKS_MAX_DEGREE + 1];
    memcpy(c, p->coefficients, (degree + 1) * sizeof *c);
    evaluation e = {.evaluator = evaluator,
                    .x = x,
                    .powers[1] = x,
                    .mask = options.mask,
                    .halves_scales = options.halves_scales,
                    .lazy_limbs = options.lazy ? x->meta.limbs - levels : 0};
    plan_polynomial(&e.plan, p->basis == CKKS_CHEBYSHEV_BASIS, c, degree, x->meta.limbs,
                    levels - 1);
    for (size_t k = 2; k <= degree; k++)
        if (e.plan.needs_power[k]) CKKS_TRY(make_power(&e, k));
    return evaluate(&e, out, c, degree, x->meta.limbs - levels, p->scale);
}
