#include "scheme/sum.h"

#include "scheme/noise.h"

#include <ckks/evaluate.h>
#include <float.h>
#include <math.h>
#include <string.h>

/* More products at once would be more streams than the CPU's prefetcher follows. */
enum { PRODUCTS_AT_ONCE = 4 };

static void include_operand(header *is, const header *operand, size_t parts) {
    if (parts > is->parts) is->parts = parts;
    if (operand->slots > is->slots) is->slots = operand->slots;
    if (operand->parts > 1) is->key_id = operand->key_id;
}

static double declared_bound(const header *is) {
    return is->bound > 0 ? is->bound : NAN;
}

static double assumed_size(const header *is) {
    return is->bound > 0 ? is->bound : 1;
}

header sum_header(const sum *terms) {
    header is = {.limbs = terms->limbs, .scale = terms->scale};
    for (size_t k = 0; k < terms->product_count; k++) {
        const header *a = &terms->a[k]->is, *b = &terms->b[k]->is;
        include_operand(&is, a, a->parts + b->parts - 1);
        include_operand(&is, b, 0);
    }
    for (size_t k = 0; k < terms->multiple_count; k++)
        include_operand(&is, &terms->c[k]->is, terms->c[k]->is.parts);

    double bound = fabs(terms->constant) + DBL_MIN;
    for (size_t k = 0; k < terms->product_count; k++) {
        const header *a = &terms->a[k]->is, *b = &terms->b[k]->is;
        bound += declared_bound(a) * declared_bound(b);
        const double from_a = assumed_size(b) * noise_at_slots(a, is.slots);
        const double from_b = assumed_size(a) * noise_at_slots(b, is.slots);
        /* A square meets one error twice, so the two do not average. */
        is.noise = hypot(is.noise, a == b ? from_a + from_b : hypot(from_a, from_b));
    }
    for (size_t k = 0; k < terms->multiple_count; k++) {
        bound += fabs(terms->weights[k]) * declared_bound(&terms->c[k]->is);
        is.noise = hypot(is.noise, terms->weights[k] * noise_at_slots(&terms->c[k]->is, is.slots));
    }
    is.bound = isnan(bound) ? 0 : bound;
    return is;
}

/* The multiples as they were before the output, which may be one of them, changed its header. */
typedef struct job {
    const ring *ring;
    const sum *terms;
    size_t parts[MAX_MULTIPLES];
    double integers[MAX_MULTIPLES];
    const ckks_ciphertext *out;
} job;

typedef struct chunk {
    const prime *p;
    int32_t limb;
    size_t at, count;
} chunk;

static uint64_t *chunk_of(const ckks_ciphertext *c, size_t k, chunk where) {
    return limb(c->storage[k], where.limb) + where.at;
}

/* Returns whether part k of the output now holds anything. */
static bool write_multiples(const job *j, size_t k, const uint64_t *residues, chunk where) {
    const uint64_t *rows[MAX_MULTIPLES];
    uint64_t weights[MAX_MULTIPLES];
    size_t count = 0;
    for (size_t m = 0; m < j->terms->multiple_count; m++) {
        if (k >= j->parts[m]) continue;
        rows[count] = chunk_of(j->terms->c[m], k, where);
        weights[count++] = residues[m];
    }
    uint64_t *out = chunk_of(j->out, k, where);
    const bool already_there = count == 1 && rows[0] == out && weights[0] == 1;
    if (count && !already_there)
        where.p->run->combine(where.p, out, rows, weights, count, where.p->q.bits, where.count);
    return count > 0;
}

/* Part k of a product is Σ aᵢ·bₖ₋ᵢ, as for any two polynomials in s. */
static bool add_products(const job *j, size_t k, size_t first, bool written, chunk where) {
    dot_terms pairs;
    pairs.count = 0, pairs.b_shift = 0, pairs.addend_weight = 1;
    pairs.addend = written ? chunk_of(j->out, k, where) : NULL;
    for (size_t m = first; m < first + PRODUCTS_AT_ONCE && m < j->terms->product_count; m++) {
        const ckks_ciphertext *a = j->terms->a[m], *b = j->terms->b[m];
        for (size_t i = 0; i < a->is.parts && i <= k; i++) {
            if (k - i >= b->is.parts) continue;
            pairs.a[pairs.count] = chunk_of(a, i, where);
            pairs.b[pairs.count++] = chunk_of(b, k - i, where);
        }
    }
    if (pairs.count) where.p->run->dot(where.p, chunk_of(j->out, k, where), &pairs, where.count);
    return written || pairs.count;
}

static void evaluate_span(const job *j, int32_t i, size_t start) {
    const prime *p = ring_prime(j->ring, i);
    const sum *terms = j->terms;
    const size_t parts = j->out->is.parts;
    uint64_t residues[MAX_MULTIPLES];
    for (size_t m = 0; m < terms->multiple_count; m++)
        residues[m] = mod_from_double(&p->q, j->integers[m]);
    const uint64_t constant = mod_from_double(&p->q, terms->constant * terms->scale);

    for (chunk where = {p, i, start, j->ring->chunk}; where.at < start + j->ring->span;
         where.at += where.count) {
        bool written[MAX_PARTS] = {false};
        for (size_t k = 0; k < parts; k++) written[k] = write_multiples(j, k, residues, where);
        for (size_t first = 0; first < terms->product_count; first += PRODUCTS_AT_ONCE)
            for (size_t k = 0; k < parts; k++)
                written[k] = add_products(j, k, first, written[k], where);
        /* A constant polynomial has the same value at every point of the NTT. */
        uint64_t *c0 = chunk_of(j->out, 0, where);
        if (constant) p->run->add_scalar(p, c0, c0, constant, where.count);
    }
}

static ckks_status check_constant(const ckks_context *context, double value, double integer,
                                  int32_t limbs) {
    if (!isfinite(value)) return ckks_fail(CKKS_INVALID_ARGUMENT, "a constant is not finite");
    if (log2(fabs(integer) + 1) < log2_product(context->chain.primes, (size_t)limbs) - 1)
        return ckks_ok();
    return ckks_fail(CKKS_OVERFLOW, "the constant %g is too large for level %d", value,
                     limbs - context->base_limbs);
}

static ckks_status evaluate_into(ckks_evaluator *evaluator, ckks_ciphertext *out,
                                 const sum *terms) {
    const ring *r = evaluator->work.ring;
    job j = {.ring = r, .terms = terms, .out = out};
    size_t operand_parts = 0;
    CKKS_TRY(check_constant(evaluator->context, terms->constant, terms->constant * terms->scale,
                            terms->limbs));
    for (size_t m = 0; m < terms->multiple_count; m++) {
        j.parts[m] = terms->c[m]->is.parts;
        j.integers[m] = terms->weights[m] * (terms->scale / terms->c[m]->is.scale);
        CKKS_TRY(
            check_constant(evaluator->context, terms->weights[m], j.integers[m], terms->limbs));
    }
    for (size_t m = 0; m < terms->product_count; m++)
        operand_parts += terms->a[m]->is.parts + terms->b[m]->is.parts;
    const header is = sum_header(terms);
    CKKS_TRY(ciphertext_reshape(out, &is));

    PARALLEL_FOR_2D(r)
    for (int32_t i = 0; i < terms->limbs; i++)
        for (size_t start = 0; start < r->degree; start += r->span) evaluate_span(&j, i, start);
    evaluator->work.counters.bytes += operand_parts * poly_bytes(r, 0, terms->limbs);
    return ckks_ok();
}

ckks_status sum_evaluate(ckks_evaluator *evaluator, ckks_ciphertext *out, const sum *terms) {
    SCRATCH_SCOPE(evaluator);
    /* One part of a product reads several parts of its factors, so it cannot be made in place. */
    for (size_t m = 0; m < terms->product_count; m++) {
        if (terms->a[m] != out && terms->b[m] != out) continue;
        ckks_ciphertext *result = temporary(evaluator);
        CKKS_TRY(evaluate_into(evaluator, result, terms));
        return ckks_copy(evaluator, out, result);
    }
    return evaluate_into(evaluator, out, terms);
}
