#include "ring/convert.h"

#include "base/memory.h"

/* A piece of all source rows stays in the first-level cache while every target is made from it. */
enum { PIECE = 256, MAX_PRIMES = CKKS_MAX_SPECIAL_PRIMES + CKKS_MAX_PRIMES };
enum { MAX_DIVIDED = 3 };

typedef struct prime_list {
    int32_t indices[MAX_PRIMES];
    size_t count;
} prime_list;

typedef struct conversion {
    poly in, out; /* `out` is left in coefficient form */
    prime_list sources, targets;
    poly rows;         /* the yᵢ, on the primes of the sources; may be `in` itself */
    uint64_t *weights; /* for each target: D/d₁, ..., D/dₖ, -D */
    uint32_t row_bits;
} conversion;

static void append_range(prime_list *list, int32_t first, int32_t end) {
    for (int32_t i = first; i < end; i++) list->indices[list->count++] = i;
}

/* Writes D/dᵢ mod q for each source, as the product of those before and those after. Returns D. */
static uint64_t cofactors(const ring *r, uint64_t *out, const prime_list *sources,
                          const modulus *q) {
    uint64_t before = 1, after = 1;
    for (size_t i = 0; i < sources->count; i++) {
        out[i] = before;
        before = mod_multiply(q, before, ring_prime(r, sources->indices[i])->q.value);
    }
    for (size_t i = sources->count; i-- > 0;) {
        out[i] = mod_multiply(q, out[i], after);
        after = mod_multiply(q, after, ring_prime(r, sources->indices[i])->q.value);
    }
    return before;
}

static ckks_status prepare(workspace *work, conversion *c) {
    const size_t terms = c->sources.count + 1;
    c->weights = arena_take(&work->scratch, (c->targets.count + 1) * terms * sizeof(uint64_t));
    if (!c->weights) return out_of_memory("a base conversion");
    for (size_t t = 0; t < c->targets.count; t++) {
        const modulus *q = &ring_prime(work->ring, c->targets.indices[t])->q;
        uint64_t *weights = c->weights + t * terms;
        weights[terms - 1] = mod_negate(q, cofactors(work->ring, weights, &c->sources, q));
    }
    c->row_bits = bit_length(terms);
    for (size_t i = 0; i < c->sources.count; i++) {
        const uint32_t bits = ring_prime(work->ring, c->sources.indices[i])->q.bits;
        if (bits > c->row_bits) c->row_bits = bits;
    }
    work->counters.ntts += c->sources.count + c->targets.count;
    return ckks_ok();
}

static void make_row(const ring *r, const conversion *c, size_t i) {
    const int32_t source = c->sources.indices[i];
    const prime *p = ring_prime(r, source);
    uint64_t cofactor[MAX_PRIMES];
    cofactors(r, cofactor, &c->sources, &p->q);
    p->run->inverse_ntt(p, limb(c->rows, source), limb(c->in, source),
                        mod_inverse(&p->q, cofactor[i]));
}

/* v is found to 27 bits, so it can err only where x is all but ±D/2, and either sign will do. */
static void convert_piece(const ring *r, const conversion *c, size_t at, size_t count) {
    const size_t terms = c->sources.count + 1;
    const uint64_t *rows[MAX_TERMS];
    _Alignas(CACHE_LINE_BYTES) uint64_t v[PIECE];
    for (size_t k = 0; k < count; k++) v[k] = UINT64_C(1) << (FRACTION_BITS - 1);
    for (size_t i = 0; i < c->sources.count; i++) {
        const prime *p = ring_prime(r, c->sources.indices[i]);
        rows[i] = limb(c->rows, c->sources.indices[i]) + at;
        p->run->add_fractions(p, v, rows[i], count);
    }
    for (size_t k = 0; k < count; k++) v[k] >>= FRACTION_BITS;
    rows[terms - 1] = v;
    for (size_t t = 0; t < c->targets.count; t++) {
        const prime *p = ring_prime(r, c->targets.indices[t]);
        p->run->combine(p, limb(c->out, c->targets.indices[t]) + at, rows, c->weights + t * terms,
                        terms, c->row_bits, count);
    }
}

/* Several at once, so that even small ones keep all threads busy. The first has the most sources.
 */
static ckks_status convert(workspace *work, conversion *all, size_t count) {
    ARENA_SCOPE(&work->scratch);
    const ring *r = work->ring;
    for (size_t c = 0; c < count; c++) CKKS_TRY(prepare(work, &all[c]));
    const size_t most_sources = all[0].sources.count;
    PARALLEL_FOR_2D(r)
    for (size_t i = 0; i < most_sources; i++)
        for (size_t c = 0; c < count; c++)
            if (i < all[c].sources.count) make_row(r, &all[c], i);

    const size_t piece = r->degree < PIECE ? r->degree : PIECE;
    const size_t span = r->degree < 16 * piece ? r->degree : 16 * piece; /* one thread's turn */
    PARALLEL_FOR_2D(r)
    for (size_t c = 0; c < count; c++)
        for (size_t start = 0; start < r->degree; start += span)
            for (size_t at = start; at < start + span; at += piece)
                convert_piece(r, &all[c], at, piece);
    return ckks_ok();
}

ckks_status poly_extend_digits(workspace *work, const poly *out, poly in, int32_t digit_size) {
    ARENA_SCOPE(&work->scratch);
    const int32_t digits = (in.end + digit_size - 1) / digit_size;
    conversion *all = arena_take(&work->scratch, (size_t)digits * sizeof *all);
    if (!all) return out_of_memory("a base conversion");
    for (int32_t j = 0; j < digits; j++) {
        const int32_t first = j * digit_size, end = j + 1 < digits ? first + digit_size : in.end;
        all[j] = (conversion){.in = in, .out = out[j], .rows = out[j]};
        append_range(&all[j].sources, first, end);
        append_range(&all[j].targets, out[j].first, first);
        append_range(&all[j].targets, end, out[j].end);
    }
    return convert(work, all, (size_t)digits);
}

ckks_status poly_mod_up(workspace *work, const poly *out, poly in, int32_t digit_size) {
    const ring *r = work->ring;
    CKKS_TRY(poly_extend_digits(work, out, in, digit_size));
    PARALLEL_FOR(r)
    for (int32_t i = out[0].first; i < out[0].end; i++) {
        const prime *p = ring_prime(r, i);
        for (int32_t j = 0; j * digit_size < in.end; j++)
            if (i < 0 || i >= in.end || i / digit_size != j)
                p->run->ntt(p, limb(out[j], i), limb(out[j], i));
    }
    return ckks_ok();
}

ckks_status poly_remainders(workspace *work, const poly *out, const poly *in, size_t parts) {
    ARENA_SCOPE(&work->scratch);
    conversion all[MAX_DIVIDED] = {0};
    for (size_t k = 0; k < parts; k++) {
        /* The time goes into moving memory, so it works in place wherever it may. */
        all[k] = (conversion){.in = in[k], .out = out[k], .rows = in[k]};
        if (in[k].first == 0) CKKS_TRY(poly_scratch(work, &all[k].rows, 1, 0, in[k].end));
        append_range(&all[k].sources, in[k].first, 0);
        append_range(&all[k].sources, out[k].end, in[k].end);
        append_range(&all[k].targets, 0, out[k].end);
    }
    return convert(work, all, parts);
}

uint64_t divisor_inverse(const ring *r, poly in, int32_t kept, int32_t i) {
    const modulus *q = &ring_prime(r, i)->q;
    return mod_inverse(
        q, mod_multiply(q, ring_product(r, in.first, 0, q), ring_product(r, kept, in.end, q)));
}

void divide_exactly(const prime *p, uint64_t *out, const uint64_t *in, const uint64_t *remainder,
                    const uint64_t *addend, uint64_t inverse, size_t count) {
    const uint64_t *rows[] = {in, remainder, addend};
    const uint64_t weights[] = {inverse, mod_negate(&p->q, inverse), 1};
    p->run->combine(p, out, rows, weights, addend ? 3 : 2, p->q.bits, count);
}

ckks_status poly_divide_round(workspace *work, const poly *out, const poly *in, const poly *addends,
                              size_t parts) {
    ARENA_SCOPE(&work->scratch);
    const ring *r = work->ring;
    const int32_t kept = out[0].end;
    poly remainders[MAX_DIVIDED];
    for (size_t k = 0; k < parts; k++) {
        remainders[k] = out[k];
        if (out[k].origin == in[k].origin || (addends && out[k].origin == addends[k].origin))
            CKKS_TRY(poly_scratch(work, &remainders[k], 1, 0, kept));
    }
    CKKS_TRY(poly_remainders(work, remainders, in, parts));
    PARALLEL_FOR_2D(r)
    for (int32_t i = 0; i < kept; i++) {
        for (size_t k = 0; k < parts; k++) {
            const prime *p = ring_prime(r, i);
            uint64_t *remainder = limb(remainders[k], i);
            p->run->ntt(p, remainder, remainder);
            divide_exactly(p, limb(out[k], i), limb(in[k], i), remainder,
                           addends ? limb(addends[k], i) : NULL, divisor_inverse(r, in[k], kept, i),
                           r->degree);
        }
    }
    return ckks_ok();
}
