#include "ring/convert.h"

#include "base/memory.h"
#include "ring/poly.h"

enum {
    MAX_DIVIDED = 3, /* the parts of a ciphertext */
    STRIPS_PER_TASK = 16
};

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

void conversion_take(const ring *r, const conversion *c, int32_t source, const uint64_t *values,
                     const prefetch_list *next) {
    const prime *p = ring_prime(r, source);
    uint64_t cofactor = 1;
    for (size_t i = 0; i < c->sources.count; i++)
        if (c->sources.indices[i] != source)
            cofactor = mod_multiply(&p->q, cofactor, ring_prime(r, c->sources.indices[i])->q.value);
    p->kernels->inverse_ntt(p, limb(c->rows, source), values, mod_inverse(&p->q, cofactor), next);
}

/* A strip of all source rows stays in the first-level cache while every target is made from it.
 * v is found to 27 bits, so it can err only where x is all but ±D/2, and either sign will do. */
static void convert_strip(const ring *r, const conversion *c, size_t at, size_t count) {
    convert_terms terms;
    terms.count = c->sources.count + 1, terms.target_count = c->targets.count;
    terms.row_bits = c->row_bits, terms.weights = c->weights;
    _Alignas(CACHE_LINE_BYTES) uint64_t v[CONVERT_STRIP];
    for (size_t k = 0; k < count; k++) v[k] = UINT64_C(1) << (FRACTION_BITS - 1);
    for (size_t i = 0; i < c->sources.count; i++) {
        const prime *p = ring_prime(r, c->sources.indices[i]);
        terms.rows[i] = limb(c->rows, c->sources.indices[i]) + at;
        p->kernels->add_fractions(p, v, terms.rows[i], count);
    }
    for (size_t k = 0; k < count; k++) v[k] >>= FRACTION_BITS;
    terms.rows[c->sources.count] = v;
    const prime *smallest = NULL;
    for (size_t t = 0; t < c->targets.count; t++) {
        const prime *p = terms.targets[t] = ring_prime(r, c->targets.indices[t]);
        terms.out[t] = limb(c->out, c->targets.indices[t]) + at;
        if (!smallest || p->q.value < smallest->q.value) smallest = p;
    }
    if (smallest) smallest->kernels->convert(&terms, count);
}

ckks_status conversions_finish(workspace *work, conversion *all, size_t count) {
    ARENA_SCOPE(&work->scratch);
    const ring *r = work->ring;
    for (size_t c = 0; c < count; c++) CKKS_TRY(prepare(work, &all[c]));
    const size_t strip = r->degree < CONVERT_STRIP ? r->degree : CONVERT_STRIP;
    const size_t span = r->degree < STRIPS_PER_TASK * strip ? r->degree : STRIPS_PER_TASK * strip;
    PARALLEL_FOR_2D(r)
    for (size_t c = 0; c < count; c++)
        for (size_t start = 0; start < r->degree; start += span)
            for (size_t at = start; at < start + span; at += strip)
                convert_strip(r, &all[c], at, strip);
    return ckks_ok();
}

ckks_status digit_conversions(workspace *work, conversion **all, const poly *out, int32_t limbs,
                              const digit_map *map) {
    *all = arena_take(&work->scratch, (size_t)map->count * sizeof **all);
    if (!*all) return out_of_memory("a base conversion");
    for (int32_t j = 0; j < map->count; j++) {
        conversion *c = *all + j;
        *c = (conversion){.rows = out[j], .out = out[j]};
        for (int32_t i = out[j].first; i < out[j].end; i++) {
            const bool own = i >= 0 && i < limbs && map->digit_of[i] == j;
            append_range(own ? &c->sources : &c->targets, i, i + 1);
        }
    }
    return ckks_ok();
}

ckks_status poly_extend_digits(workspace *work, const poly *out, poly in, const digit_map *map) {
    ARENA_SCOPE(&work->scratch);
    const ring *r = work->ring;
    conversion *all = NULL;
    CKKS_TRY(digit_conversions(work, &all, out, in.end, map));
    PARALLEL_FOR(r)
    for (int32_t i = 0; i < in.end; i++) {
        const int32_t later = i + r->threads; /* most likely this thread's next */
        prefetch_list next = {0};
        if (later < in.end)
            next = (prefetch_list){2, {limb(in, later), limb(out[map->digit_of[later]], later)}};
        conversion_take(r, &all[map->digit_of[i]], i, limb(in, i), &next);
    }
    CKKS_TRY(conversions_finish(work, all, (size_t)map->count));
    PARALLEL_FOR(r)
    for (int32_t i = out[0].first; i < out[0].end; i++)
        for (int32_t j = 0; j < map->count; j++)
            if (i < 0 || i >= in.end || map->digit_of[i] != j) limb_ntt(r, out[j], i);
    return ckks_ok();
}

ckks_status poly_mod_up(workspace *work, const poly *out, poly in, int32_t digit_size) {
    digit_map map = {.count = (in.end + digit_size - 1) / digit_size};
    for (int32_t i = 0; i < in.end; i++) map.digit_of[i] = i / digit_size;
    return poly_extend_digits(work, out, in, &map);
}

ckks_status poly_raise(workspace *work, poly out, poly in) {
    CKKS_TRY(poly_mod_up(work, &out, in, in.end));
    poly_copy(work->ring, poly_range(out, 0, in.end), in);
    return ckks_ok();
}

conversion remainder_conversion(poly out, poly rows) {
    conversion c = {.rows = rows, .out = out};
    append_range(&c.sources, rows.first, 0);
    append_range(&c.sources, out.end, rows.end);
    append_range(&c.targets, 0, out.end);
    return c;
}

static ckks_status find_remainders(workspace *work, const poly *out, const poly *in, size_t parts) {
    ARENA_SCOPE(&work->scratch);
    conversion all[MAX_DIVIDED] = {0};
    for (size_t k = 0; k < parts; k++) {
        poly rows = in[k]; /* the time goes into moving memory, so in place where that is allowed */
        if (in[k].first == 0) CKKS_TRY(poly_scratch(work, &rows, 1, 0, in[k].end));
        all[k] = remainder_conversion(out[k], rows);
    }
    const prime_list *dropped = &all[0].sources;
    PARALLEL_FOR_2D(work->ring)
    for (size_t n = 0; n < dropped->count; n++)
        for (size_t k = 0; k < parts; k++)
            conversion_take(work->ring, &all[k], dropped->indices[n],
                            limb(in[k], dropped->indices[n]), NULL);
    return conversions_finish(work, all, parts);
}

uint64_t divisor_inverse(const ring *r, poly in, int32_t kept, int32_t i) {
    const modulus *q = &ring_prime(r, i)->q;
    return mod_inverse(
        q, mod_multiply(q, ring_product(r, in.first, 0, q), ring_product(r, kept, in.end, q)));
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
    CKKS_TRY(find_remainders(work, remainders, in, parts));
    PARALLEL_FOR_2D(r)
    for (int32_t i = 0; i < kept; i++) {
        for (size_t k = 0; k < parts; k++) {
            const prime *p = ring_prime(r, i);
            uint64_t *remainder = limb(remainders[k], i);
            p->kernels->ntt(p, remainder, remainder,
                            &(prefetch_list){2, {limb(in[k], i), limb(out[k], i)}});
            p->kernels->scale_difference(p, limb(out[k], i), limb(in[k], i), remainder,
                                         divisor_inverse(r, in[k], kept, i),
                                         addends ? limb(addends[k], i) : NULL, r->degree);
        }
    }
    return ckks_ok();
}
