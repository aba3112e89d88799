#include "keys/switching_key.h"

#include "base/checked.h"
#include "base/memory.h"
#include "ring/automorphism.h"
#include "ring/poly.h"

#include <stdlib.h>
#include <string.h>

key_shape key_spec_shape(const ckks_chain *chain, key_spec spec) {
    if (spec.kind == KEY_RELINEARIZATION) return relinearization_shape(chain, spec.limbs);
    if (spec.kind == KEY_FROM_SPARSE) return raise_shape(chain, spec.limbs);
    if (spec.kind == KEY_FROM_ROTATED) return raised_matrix_shape(chain, spec.limbs);
    return chain_key_shape(chain, spec.limbs);
}

uint32_t key_spec_galois(const ring *r, key_spec spec) {
    return spec.kind == KEY_CONJUGATION ? galois_conjugation(r) : galois_rotation(r, spec.step);
}

/* Even on the CPU's AES units, expanding a limb can take longer than reading it. So it is kept for
 * where memory is the limit: a bootstrap of N/8 slots or more has dozens of rotation keys above the
 * top level, which make up most of its keys and are each used once. */
key_form key_form_in_use(const ckks_context *context, key_spec spec) {
    const bool many = 4 * (size_t)context->chain.bootstrap_slots >= ckks_context_slots(context);
    const bool fast_aes = context->ring.expand_seed != portable_aes_stream;
    const bool large = spec.kind == KEY_ROTATION && spec.limbs > context->top_limbs;
    return many && large && fast_aes ? KEY_SEEDED : KEY_PACKED;
}

static size_t stored_halves(const switching_key *key) {
    return key->form == KEY_SEEDED ? 1 : 2;
}

/* The slack also keeps the limbs of one prime out of each other's cache sets. */
size_t key_limb_bytes(const ring *r, int32_t i) {
    return packed_bytes(ring_prime(r, i), r->degree) + UNIFORM_SLACK;
}

static size_t bytes_before_prime(const ring *r, const switching_key *key, int32_t end) {
    size_t bytes = 0;
    for (int32_t i = -key->shape.specials; i < end; i++) bytes += key_limb_bytes(r, i);
    return bytes * (size_t)key_row_count(key) * stored_halves(key);
}

uint8_t *key_limb(const ring *r, const switching_key *key, int32_t row, size_t half, int32_t i) {
    CKKS_ASSERT(key->form != KEY_DRAFT && half < stored_halves(key),
                "the key has no such packed limb");
    const size_t place = (size_t)row * stored_halves(key) + half;
    uint8_t *first = (uint8_t *)key->memory + bytes_before_prime(r, key, i);
    return place ? first + place * key_limb_bytes(r, i) : first;
}

static size_t draft_row_bytes(const ring *r, const switching_key *key) {
    return poly_bytes(r, -key->shape.specials, key->shape.limbs);
}

poly key_row(const ring *r, const switching_key *key, int32_t row, size_t half) {
    CKKS_ASSERT(key->form == KEY_DRAFT, "only a draft holds polynomials: use key_row_read");
    uint8_t *memory = (uint8_t *)key->memory + (2 * (size_t)row + half) * draft_row_bytes(r, key);
    return poly_at(r, memory, -key->shape.specials, key->shape.limbs);
}

static size_t rows_bytes(const ring *r, const switching_key *key) {
    if (key->form == KEY_DRAFT) return 2 * (size_t)key_row_count(key) * draft_row_bytes(r, key);
    return bytes_before_prime(r, key, key->shape.limbs);
}

static switching_key empty_key(const ckks_chain *chain, key_spec spec, key_shape shape,
                               key_form form) {
    const key_shape gadget = spec.kind == KEY_FROM_ROTATED ? raise_shape(chain, spec.limbs) : shape;
    return (switching_key){.spec = spec,
                           .shape = shape,
                           .digits = assign_digits(chain, shape),
                           .gadget_specials = gadget.specials,
                           .form = form};
}

uint64_t switching_key_memory(const ckks_context *context, key_spec spec) {
    const switching_key key =
        empty_key(&context->chain, spec, key_spec_shape(&context->chain, spec),
                  key_form_in_use(context, spec));
    uint64_t bytes = 0;
    for (int32_t i = -key.shape.specials; i < key.shape.limbs; i++)
        bytes += packed_bytes(ring_prime(&context->ring, i), 2 * ckks_context_slots(context)) +
                 UNIFORM_SLACK;
    return bytes * (uint64_t)key_row_count(&key) * stored_halves(&key);
}

static size_t spares_index(const ring *r, const switching_key *key, int32_t row, int32_t i) {
    const int32_t limbs_before = (i + key->shape.specials) * key_row_count(key) + row;
    return (size_t)limbs_before * (r->degree / key_strip(r) + 1);
}

ckks_status switching_key_create(const ckks_context *context, switching_key *key, key_spec spec,
                                 key_shape shape, key_form form) {
    const ring *r = &context->ring;
    *key = empty_key(&context->chain, spec, shape, form);
    key->memory = memory_allocate(rows_bytes(r, key));
    if (!key->memory) return out_of_memory("an evaluation key");
    if (form == KEY_SEEDED) {
        key->spares_used =
            memory_allocate(spares_index(r, key, 0, shape.limbs) * sizeof *key->spares_used);
        if (!key->spares_used) return out_of_memory("an evaluation key");
    }
    const uint32_t g = key_spec_galois(r, spec);
    if (g == 1) return ckks_ok();
    key->permutation = memory_allocate(r->degree * sizeof *key->permutation);
    if (!key->permutation) return out_of_memory("an evaluation key");
    automorphism_table(r, key->permutation, g);
    return ckks_ok();
}

ckks_status switching_key_scratch(const ckks_context *context, arena *scratch, switching_key *key,
                                  key_spec spec, row_consumer consumer) {
    const ring *r = &context->ring;
    const key_shape shape = key_spec_shape(&context->chain, spec);
    *key = empty_key(&context->chain, spec, shape, KEY_SEEDED);
    key->consumer = consumer;
    key->memory = arena_take(scratch, rows_bytes(r, key));
    key->spares_used =
        arena_take(scratch, spares_index(r, key, 0, shape.limbs) * sizeof *key->spares_used);
    return key->memory && key->spares_used ? ckks_ok() : out_of_memory("an evaluation key");
}

ckks_status switching_key_allocate(const ckks_context *context, switching_key *key, key_spec spec) {
    return switching_key_create(context, key, spec, key_spec_shape(&context->chain, spec),
                                KEY_DRAFT);
}

ckks_status switching_key_blank(const ckks_context *context, switching_key *key, key_spec spec) {
    CKKS_TRY(switching_key_create(context, key, spec, key_spec_shape(&context->chain, spec),
                                  KEY_PACKED));
    memset(key->memory, 0, rows_bytes(&context->ring, key));
    return ckks_ok();
}

void switching_key_release(switching_key *key) {
    free(key->memory);
    free(key->spares_used);
    free(key->permutation);
    *key = (switching_key){0};
}

uint8_t *key_limb_to_fill(const ring *r, const switching_key *key, int32_t row, size_t half,
                          int32_t i) {
    uint8_t *packed = key_limb(r, key, row, half, i);
    memset(packed + packed_bytes(ring_prime(r, i), r->degree), 0, UNPACK_SLACK);
    return packed;
}

ckks_status switching_key_pack(const ckks_context *context, switching_key *key) {
    const ring *r = &context->ring;
    __attribute__((cleanup(switching_key_release))) switching_key other = {0};
    const key_form form = key_form_in_use(context, key->spec);
    CKKS_TRY(switching_key_create(context, &other, key->spec, key->shape, form));
    other.uniform_seed = key->uniform_seed, other.two_round = key->two_round;
    PARALLEL_FOR(r)
    for (int32_t i = -key->shape.specials; i < key->shape.limbs; i++) {
        const prime *p = ring_prime(r, i);
        for (int32_t row = 0; row < key_row_count(key); row++) {
            for (size_t half = 0; half < (key->two_round ? 2 : 1); half++)
                p->kernels->pack(p, key_limb_to_fill(r, &other, row, half, i),
                                 limb(key_row(r, key, row, half), i), r->degree);
            if (!key->two_round) key_draw_limb(r, &other, row, i, NULL);
        }
    }
    const switching_key packed = other;
    other = *key, *key = packed;
    return ckks_ok();
}

ckks_status key_row_read(workspace *work, poly *out, const switching_key *key, int32_t row,
                         size_t half) {
    const ring *r = work->ring;
    CKKS_TRY(poly_scratch(work, out, 1, -key->shape.specials, key->shape.limbs));
    if (key->form == KEY_DRAFT)
        poly_copy(r, *out, key_row(r, key, row, half));
    else if (half == stored_halves(key))
        sample_uniform(r, *out, &key->uniform_seed, (uint32_t)row);
    else
        for (int32_t i = out->first; i < out->end; i++) {
            const prime *p = ring_prime(r, i);
            (void)p->kernels->unpack(p, limb(*out, i), key_limb(r, key, row, half, i), r->degree);
        }
    return ckks_ok();
}

void key_draw_limb(const ring *r, const switching_key *key, int32_t row, int32_t i,
                   uint64_t *values) {
    const size_t strip = key_strip(r);
    _Alignas(CACHE_LINE_BYTES) uint64_t unwanted[UNIFORM_STRIP];
    uniform_stream stream;
    uniform_start(&stream, r, i, &key->uniform_seed, (uint32_t)row);
    if (key->form == KEY_PACKED) {
        uint8_t *packed = key_limb(r, key, row, 1, i);
        for (size_t at = 0; at < r->degree; at += strip)
            uniform_next_packed(&stream, packed + packed_bytes(stream.p, at),
                                values ? values + at : unwanted, strip);
        return;
    }
    uint32_t *spares_used = key->spares_used + spares_index(r, key, row, i);
    *spares_used = 0;
    for (size_t at = 0; at < r->degree; at += strip) {
        uniform_next(&stream, values ? values + at : unwanted, strip);
        *++spares_used = stream.spares_used;
    }
}

void key_expand_strip(const ring *r, const switching_key *key, uniform_stream *stream,
                      uint8_t packed[UNIFORM_STRIP_BYTES], int32_t row, int32_t i, size_t at) {
    const size_t strip = at / UNIFORM_STRIP;
    const uint32_t *spares_used = key->spares_used + spares_index(r, key, row, i) + strip;
    _Alignas(CACHE_LINE_BYTES) uint64_t values[UNIFORM_STRIP];
    uniform_seek(stream, (uint32_t)row, strip, spares_used[0]);
    uniform_next_packed(stream, packed, spares_used[1] > spares_used[0] ? values : NULL,
                        key_strip(r));
}
