#include "context/sum.h"

#include "base/checked.h"
#include "context/prediction.h"

#include <float.h>
#include <math.h>
#include <string.h>

/* More products at once would be more streams than the CPU's prefetcher follows. */
enum { PRODUCTS_AT_ONCE = 4 };

static void include_operand(metadata *meta, const metadata *operand, size_t parts) {
    if (parts > meta->parts) meta->parts = parts;
    if (operand->slots > meta->slots) meta->slots = operand->slots;
    if (operand->parts > 1) meta->key_id = operand->key_id;
    meta->private_bound |= operand->private_bound;
    meta->private_noise |= operand->private_bound || operand->private_noise;
}

/* The triangle inequality, term by term. */
static double sum_bound(const sum *terms) {
    double size = fabs(terms->constant) + DBL_MIN;
    bool promised = true;
    for (size_t k = 0; k < terms->product_count; k++) {
        const double a = terms->a[k]->meta.bound, b = terms->b[k]->meta.bound;
        if (a == 0 || b == 0) return 0;
        size += fabs(a * b);
        promised &= a > 0 && b > 0;
    }
    for (size_t k = 0; k < terms->multiple_count; k++) {
        const double c = terms->c[k]->meta.bound;
        if (c == 0) return 0;
        if (terms->weights[k] != 0) size += fabs(terms->weights[k] * c);
        promised &= c > 0;
    }
    return promised ? size : -size;
}

/* What is lost of `value` when value·scale is rounded to an integer. */
static double rounding_loss(double value, double scale) {
    return fabs(round(value * scale) - value * scale) / scale;
}

/* Sets the noise of `total`, from the operands as they are or as a file would show them. */
static void predict_sum(metadata *total, const sum *terms, bool in_public) {
    double size = fabs(terms->constant), lost = rounding_loss(terms->constant, terms->scale);
    for (size_t k = 0; k < terms->product_count; k++) {
        const metadata a = in_public ? public_view(&terms->a[k]->meta) : terms->a[k]->meta;
        const metadata b = in_public ? public_view(&terms->b[k]->meta) : terms->b[k]->meta;
        const size_t all_slots = ckks_context_slots(terms->a[k]->context);
        add_error_of(total, noisy_size(&b, all_slots), &a);
        add_error_of(total, noisy_size(&a, all_slots), &b);
        size += assumed_size(&a) * assumed_size(&b);
    }
    for (size_t k = 0; k < terms->multiple_count; k++) {
        if (terms->weights[k] == 0) continue;
        const metadata c = in_public ? public_view(&terms->c[k]->meta) : terms->c[k]->meta;
        add_error_of(total, fabs(terms->weights[k]), &c);
        size += fabs(terms->weights[k]) * assumed_size(&c);
        lost += rounding_loss(terms->weights[k], terms->scale / c.scale) * assumed_size(&c);
    }
    add_bias(total, lost + DOUBLE_ROUNDING * size);
}

metadata sum_metadata(const sum *terms) {
    metadata meta = {.limbs = terms->limbs, .scale = terms->scale, .bound = sum_bound(terms)};
    for (size_t k = 0; k < terms->product_count; k++) {
        const metadata *a = &terms->a[k]->meta, *b = &terms->b[k]->meta;
        include_operand(&meta, a, a->parts + b->parts - 1);
        include_operand(&meta, b, 0);
    }
    for (size_t k = 0; k < terms->multiple_count; k++)
        include_operand(&meta, &terms->c[k]->meta, terms->c[k]->meta.parts);
    meta.private_bound &= meta.bound != 0;

    metadata shown = meta;
    predict_sum(&meta, terms, false);
    if (meta.private_noise) predict_sum(&shown, terms, true);
    meta.public_noise = shown.noise;
    return meta;
}

typedef struct chunk {
    const prime *p;
    int32_t limb;
    size_t at, count;
} chunk;

static uint64_t *chunk_of(poly a, chunk where) {
    return limb(a, where.limb) + where.at;
}

/* Returns whether `out`, which is part k, now holds anything. */
static bool write_multiples(const prepared_sum *s, uint64_t *out, size_t k,
                            const uint64_t *residues, chunk where) {
    const uint64_t *rows[MAX_MULTIPLES];
    uint64_t weights[MAX_MULTIPLES];
    size_t count = 0;
    for (size_t m = 0; m < s->terms->multiple_count; m++) {
        if (k >= s->parts[m]) continue;
        rows[count] = chunk_of(s->terms->c[m]->storage[k], where);
        weights[count++] = residues[m];
    }
    const bool already_there = count == 1 && rows[0] == out && weights[0] == 1;
    if (count && !already_there)
        where.p->kernels->combine(where.p, out, rows, weights, count, where.p->q.bits, where.count);
    return count > 0;
}

/* Part k of a product is Σ aᵢ·bₖ₋ᵢ, as for any two polynomials in s. */
static bool add_products(const sum *terms, uint64_t *out, size_t k, size_t first, bool written,
                         chunk where) {
    dot_terms pairs;
    pairs.count = 0, pairs.b_shift = terms->b_shift, pairs.addend_weight = 1;
    pairs.addend = written ? out : NULL;
    for (size_t m = first; m < first + PRODUCTS_AT_ONCE && m < terms->product_count; m++) {
        const ckks_ciphertext *a = terms->a[m], *b = terms->b[m];
        for (size_t i = 0; i < a->meta.parts && i <= k; i++) {
            if (k - i >= b->meta.parts) continue;
            pairs.a[pairs.count] = chunk_of(a->storage[i], where);
            pairs.b[pairs.count++] =
                limb(b->storage[k - i], where.limb) + (where.at >> terms->b_shift);
        }
    }
    if (pairs.count) where.p->kernels->dot(where.p, out, &pairs, where.count);
    return written || pairs.count;
}

void sum_span(const prepared_sum *s, const poly out[MAX_PARTS], int32_t i, size_t start,
              size_t end) {
    const prime *p = ring_prime(s->ring, i);
    const sum *terms = s->terms;
    uint64_t residues[MAX_MULTIPLES];
    for (size_t m = 0; m < terms->multiple_count; m++)
        residues[m] = mod_from_double(&p->q, s->integers[m]);
    const uint64_t constant = mod_from_double(&p->q, terms->constant * terms->scale);

    for (chunk where = {p, i, start, s->ring->chunk}; where.at < end; where.at += where.count) {
        uint64_t *to[MAX_PARTS] = {NULL};
        bool written[MAX_PARTS] = {false};
        for (size_t k = 0; k < s->meta.parts; k++) {
            if (!out[k].origin) continue;
            to[k] = chunk_of(out[k], where);
            written[k] = write_multiples(s, to[k], k, residues, where);
        }
        for (size_t first = 0; first < terms->product_count; first += PRODUCTS_AT_ONCE)
            for (size_t k = 0; k < MAX_PARTS; k++)
                if (to[k]) written[k] = add_products(terms, to[k], k, first, written[k], where);
        /* A constant polynomial has the same value at every point of the NTT. */
        if (constant && to[0]) p->kernels->add_scalar(p, to[0], to[0], constant, where.count);
    }
}

static ckks_status check_constant(const ckks_context *context, double value, double integer,
                                  int32_t limbs) {
    if (!isfinite(value)) return ckks_fail(CKKS_INVALID_ARGUMENT, "a constant is not finite");
    if (log2(fabs(integer) + 1) < log2_product(context->chain.primes, (size_t)limbs) - 1)
        return ckks_ok();
    return ckks_fail(CKKS_OVERFLOW, "the constant %g is too large for level %d. %s", value,
                     limbs - context->base_limbs, headroom_advice(context));
}

static void assert_operands(const sum *terms) {
    if (!CHECKED_BUILD) return;
    CKKS_ASSERT(terms->limbs >= 1 && terms->multiple_count <= MAX_MULTIPLES,
                "a sum of %zu multiples on %d limbs", terms->multiple_count, terms->limbs);
    for (size_t k = 0; k < terms->product_count; k++) {
        const metadata *a = &terms->a[k]->meta, *b = &terms->b[k]->meta;
        CKKS_ASSERT(a->limbs >= terms->limbs && b->limbs >= terms->limbs,
                    "factors of %d and %d limbs in a sum on %d", a->limbs, b->limbs, terms->limbs);
        CKKS_ASSERT(a->parts && b->parts && a->parts + b->parts - 1 <= MAX_PARTS,
                    "factors of %zu and %zu parts", a->parts, b->parts);
        CKKS_ASSERT(fabs(a->scale * b->scale / terms->scale - 1) <= 4 * SCALE_TOLERANCE,
                    "a product at a scale of %.17g in a sum at %.17g", a->scale * b->scale,
                    terms->scale);
    }
    for (size_t k = 0; k < terms->multiple_count; k++) {
        const metadata *c = &terms->c[k]->meta;
        CKKS_ASSERT(c->parts && c->limbs >= terms->limbs,
                    "a term of %zu parts and %d limbs in a sum on %d", c->parts, c->limbs,
                    terms->limbs);
    }
}

ckks_status sum_prepare(ckks_evaluator *evaluator, prepared_sum *prepared, const sum *terms) {
    const ckks_context *context = evaluator->context;
    assert_operands(terms);
    *prepared = (prepared_sum){.ring = &context->ring, .terms = terms, .meta = sum_metadata(terms)};
    CKKS_TRY(
        check_constant(context, terms->constant, terms->constant * terms->scale, terms->limbs));
    for (size_t m = 0; m < terms->multiple_count; m++) {
        prepared->parts[m] = terms->c[m]->meta.parts;
        prepared->integers[m] = terms->weights[m] * (terms->scale / terms->c[m]->meta.scale);
        CKKS_TRY(check_constant(context, terms->weights[m], prepared->integers[m], terms->limbs));
    }
    CKKS_TRY(check_headroom(context, &prepared->meta));
    for (size_t m = 0; m < terms->product_count; m++)
        evaluator->work.counters.bytes += (terms->a[m]->meta.parts + terms->b[m]->meta.parts) *
                                          poly_bytes(&context->ring, 0, terms->limbs);
    return ckks_ok();
}

void prefetch_factors(prefetch_list *next, const sum *terms, size_t first_part, int32_t i) {
    for (size_t m = 0; m < terms->product_count; m++) {
        const ckks_ciphertext *factors[] = {terms->a[m], terms->b[m]};
        for (size_t f = 0; f < 2; f++)
            for (size_t k = first_part; k < factors[f]->meta.parts; k++)
                prefetch_limb(next, limb(factors[f]->storage[k], i));
    }
}

static bool share_residues(const ckks_ciphertext *a, const ckks_ciphertext *b) {
    return a->storage[0].origin == b->storage[0].origin;
}

bool sum_reads(const sum *terms, const ckks_ciphertext *c) {
    bool found = false;
    for (size_t m = 0; m < terms->product_count; m++)
        found |= share_residues(terms->a[m], c) || share_residues(terms->b[m], c);
    for (size_t m = 0; m < terms->multiple_count; m++) found |= share_residues(terms->c[m], c);
    return found;
}

static ckks_status evaluate_into(ckks_evaluator *evaluator, ckks_ciphertext *out,
                                 const sum *terms) {
    const ring *r = evaluator->work.ring;
    prepared_sum s;
    CKKS_TRY(sum_prepare(evaluator, &s, terms));
    CKKS_TRY(ciphertext_reshape(out, &s.meta));
    PARALLEL_FOR_2D(r)
    for (int32_t i = 0; i < terms->limbs; i++)
        for (size_t start = 0; start < r->degree; start += r->span)
            sum_span(&s, out->storage, i, start, start + r->span);
    return ckks_ok();
}

ckks_status sum_evaluate(ckks_evaluator *evaluator, ckks_ciphertext *out, const sum *terms) {
    SCRATCH_SCOPE(evaluator);
    /* One part of a product reads several parts of its factors, so it cannot be made in place. */
    for (size_t m = 0; m < terms->product_count; m++) {
        if (terms->a[m] != out && terms->b[m] != out) continue;
        ckks_ciphertext *result = temporary(evaluator);
        CKKS_TRY(evaluate_into(evaluator, result, terms));
        return ciphertext_copy(out, result, terms->limbs);
    }
    return evaluate_into(evaluator, out, terms);
}
