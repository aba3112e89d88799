#include "ring/poly.h"

#include "base/memory.h"
#include "ring/sample.h"

#include <string.h>

/* Values that a loop of several steps keeps in the first-level cache. */
enum { STRIP = 1024 };

void poly_copy(const ring *r, poly out, poly in) {
    if (out.origin == in.origin) return;
    PARALLEL_FOR(r)
    for (int32_t i = out.first; i < out.end; i++)
        memcpy(limb(out, i), limb(in, i), r->degree * sizeof(uint64_t));
}

void poly_add(const ring *r, poly out, poly a, poly b) {
    PARALLEL_FOR(r)
    for (int32_t i = out.first; i < out.end; i++) {
        const prime *p = ring_prime(r, i);
        p->kernels->add(p, limb(out, i), limb(a, i), limb(b, i), r->degree);
    }
}

void poly_subtract(const ring *r, poly out, poly a, poly b) {
    PARALLEL_FOR(r)
    for (int32_t i = out.first; i < out.end; i++) {
        const prime *p = ring_prime(r, i);
        p->kernels->subtract(p, limb(out, i), limb(a, i), limb(b, i), r->degree);
    }
}

void limb_multiply_add(const prime *p, uint64_t *out, const uint64_t *a, const uint64_t *b,
                       const uint64_t *addend) {
    const dot_terms terms = {.count = 1, .a = {a}, .b = {b}, .addend = addend, .addend_weight = 1};
    p->kernels->dot(p, out, &terms, p->degree);
}

void poly_multiply_add(const ring *r, poly out, poly a, poly b, poly addend) {
    PARALLEL_FOR(r)
    for (int32_t i = out.first; i < out.end; i++)
        limb_multiply_add(ring_prime(r, i), limb(out, i), limb(a, i), limb(b, i),
                          addend.origin ? limb(addend, i) : NULL);
}

/* The product would reveal a secret factor, so it is wiped. */
void limb_subtract_product(const prime *p, uint64_t *out, const uint64_t *a, const uint64_t *b) {
    const size_t strip = p->degree < STRIP ? p->degree : STRIP;
    _Alignas(CACHE_LINE_BYTES) uint64_t product[STRIP];
    dot_terms terms = {.count = 1};
    for (size_t at = 0; at < p->degree; at += strip) {
        terms.a[0] = a + at, terms.b[0] = b + at;
        p->kernels->dot(p, product, &terms, strip);
        p->kernels->subtract(p, out + at, out + at, product, strip);
    }
    memory_wipe(product, strip * sizeof *product);
}

void poly_subtract_product(const ring *r, poly out, poly a, poly b) {
    PARALLEL_FOR(r)
    for (int32_t i = out.first; i < out.end; i++)
        limb_subtract_product(ring_prime(r, i), limb(out, i), limb(a, i), limb(b, i));
}

/* X^(N/2) is ψ^(N/2) at the first half of the NTT's points, and its negative at the others. */
void poly_multiply_i(const ring *r, poly out, poly in) {
    const size_t half = r->degree / 2;
    PARALLEL_FOR(r)
    for (int32_t i = out.first; i < out.end; i++) {
        const prime *p = ring_prime(r, i);
        uint64_t root = mod_pow(&p->q, p->root, half);
        for (size_t at = 0; at < r->degree; at += half, root = mod_negate(&p->q, root)) {
            const uint64_t *row = limb(in, i) + at;
            p->kernels->combine(p, limb(out, i) + at, &row, &root, 1, p->q.bits, half);
        }
    }
}

/* This thread's next limb is most likely `threads` further on. */
void limb_ntt(const ring *r, poly a, int32_t i) {
    const prime *p = ring_prime(r, i);
    prefetch_list next = {0};
    if (i + r->threads < a.end) prefetch_limb(&next, limb(a, i + r->threads));
    p->kernels->ntt(p, limb(a, i), limb(a, i), &next);
}

void span_times_specials(const ring *r, uint64_t *out, poly in, int32_t specials, int32_t i,
                         size_t at, size_t count) {
    if (i < 0) {
        memset(out, 0, count * sizeof *out);
        return;
    }
    const prime *p = ring_prime(r, i);
    const uint64_t *row = limb(in, i) + at, special_product = ring_product(r, -specials, 0, &p->q);
    p->kernels->combine(p, out, &row, &special_product, 1, p->q.bits, count);
}

void poly_times_specials(const ring *r, poly out, poly in) {
    PARALLEL_FOR(r)
    for (int32_t i = out.first; i < out.end; i++)
        span_times_specials(r, limb(out, i), in, -out.first, i, 0, r->degree);
}

void poly_from_integers(workspace *work, poly out, const int64_t *coefficients) {
    const ring *r = work->ring;
    PARALLEL_FOR(r)
    for (int32_t i = out.first; i < out.end; i++) {
        const prime *p = ring_prime(r, i);
        p->kernels->lift(p, limb(out, i), coefficients, r->degree);
        limb_ntt(r, out, i);
    }
    work->counters.ntts += poly_limbs(out);
}

/* Its values are those of an NTT of that shorter length, each in a run. */
static bool limb_from_subring(const prime *p, uint64_t *out, const int64_t *coefficients,
                              size_t count, uint32_t run_shift) {
    prime shorter;
    const bool made = !prime_init(&shorter, p->q.value, count, BACKEND_PORTABLE).code;
    if (made) {
        shorter.kernels->lift(&shorter, out, coefficients, count);
        shorter.kernels->ntt(&shorter, out, out, NULL);
        const size_t run = p->degree / count >> run_shift;
        for (size_t k = count; k-- > 0;) {
            const uint64_t value = out[k];
            for (size_t j = 0; j < run; j++) out[k * run + j] = value;
        }
    }
    prime_release(&shorter);
    return made;
}

ckks_status poly_from_subring(workspace *work, poly out, const int64_t *coefficients, size_t count,
                              uint32_t run_shift) {
    bool made[CKKS_MAX_SPECIAL_PRIMES + CKKS_MAX_PRIMES];
    PARALLEL_FOR(work->ring)
    for (int32_t i = out.first; i < out.end; i++)
        made[i - out.first] = limb_from_subring(ring_prime(work->ring, i), limb(out, i),
                                                coefficients, count, run_shift);
    work->counters.ntts += poly_limbs(out);
    for (size_t k = 0; k < poly_limbs(out); k++)
        if (!made[k]) return out_of_memory("NTT tables");
    return ckks_ok();
}

void poly_shorten_runs(const ring *r, poly out, poly in, uint32_t run_shift) {
    for (int32_t i = out.first; i < out.end; i++)
        for (size_t run = 0; run < r->degree >> run_shift; run++)
            limb(out, i)[run] = limb(in, i)[run << run_shift];
}

void limb_from_small(const prime *p, uint64_t *out, const int64_t *coefficients,
                     const prefetch_list *next) {
    if (p->q.value > MAX_ERROR)
        p->kernels->add_scalar(p, out, (const uint64_t *)coefficients, p->q.value, p->degree);
    else
        p->kernels->lift(p, out, coefficients, p->degree);
    p->kernels->ntt(p, out, out, next);
}

void poly_from_doubles(workspace *work, poly out, const double *coefficients) {
    const ring *r = work->ring;
    PARALLEL_FOR(r)
    for (int32_t i = out.first; i < out.end; i++) {
        const prime *p = ring_prime(r, i);
        for (size_t k = 0; k < r->degree; k++)
            limb(out, i)[k] = mod_from_double(&p->q, coefficients[k]);
        p->kernels->ntt(p, limb(out, i), limb(out, i), NULL);
    }
    work->counters.ntts += poly_limbs(out);
}

/* Garner turns residues into the digits of x = d₀ + q₀·(d₁ + q₁·(d₂ + ...)), by
 * dᵢ = (x - d₀ - q₀d₁ - ...) / (q₀ ... qᵢ₋₁) mod qᵢ. These are the weights of d₀, ..., dᵢ₋₁
 * and x. */
static void garner_weights(const ring *r, uint64_t *weights, int32_t i) {
    const modulus *q = &ring_prime(r, i)->q;
    weights[i] = mod_inverse(q, ring_product(r, 0, i, q));
    uint64_t weight = mod_negate(q, weights[i]);
    for (int32_t j = 0; j < i; j++) {
        weights[j] = weight;
        weight = mod_multiply(q, weight, ring_prime(r, j)->q.value);
    }
}

/* One strip, which stays in cache: to digits in place, and then to reals by Horner's rule. */
static void strip_to_doubles(const ring *r, double *out, poly x, const uint64_t *weights, size_t at,
                             size_t count) {
    const uint64_t *rows[CKKS_MAX_PRIMES];
    uint32_t row_bits = 0;
    for (int32_t i = 0; i < x.end; i++, weights += x.end) {
        const prime *p = ring_prime(r, i);
        rows[i] = limb(x, i) + at;
        if (p->q.bits > row_bits) row_bits = p->q.bits;
        p->kernels->combine(p, limb(x, i) + at, rows, weights, (size_t)i + 1, row_bits, count);
    }
    memset(out + at, 0, count * sizeof *out);
    for (int32_t i = x.end - 1; i >= 0; i--) {
        const int64_t q = (int64_t)ring_prime(r, i)->q.value;
        for (size_t k = at; k < at + count; k++) {
            const int64_t digit = (int64_t)limb(x, i)[k] - q / 2;
            out[k] = out[k] * (double)q + (double)digit;
        }
    }
}

/* Adding (Q-1)/2, whose residues and digits are both (qᵢ-1)/2, and taking it off each digit again
 * centres x with no comparison. The high digits of a small x are then exactly zero. */
ckks_status poly_to_doubles(workspace *work, double *coefficients, poly in, size_t gap) {
    ARENA_SCOPE(&work->scratch);
    const ring *r = work->ring;
    const size_t count = r->degree / gap;
    poly x;
    CKKS_TRY(poly_scratch(work, &x, 1, 0, in.end));
    uint64_t *weights = arena_take(&work->scratch, poly_limbs(x) * poly_limbs(x) * sizeof *weights);
    if (!weights) return out_of_memory("decoding");
    PARALLEL_FOR(r)
    for (int32_t i = 0; i < x.end; i++) {
        const prime *p = ring_prime(r, i);
        garner_weights(r, weights + (size_t)i * poly_limbs(x), i);
        p->kernels->inverse_ntt(p, limb(x, i), limb(in, i), 1, NULL);
        for (size_t k = 0; gap > 1 && k < count; k++) limb(x, i)[k] = limb(x, i)[k * gap];
        p->kernels->add_scalar(p, limb(x, i), limb(x, i), p->q.value / 2, count);
    }
    work->counters.ntts += poly_limbs(x);
    const size_t strip = count < STRIP ? count : STRIP;
    PARALLEL_FOR(r)
    for (size_t at = 0; at < count; at += strip)
        strip_to_doubles(r, coefficients, x, weights, at, strip);
    poly_wipe(x);
    return ckks_ok();
}
