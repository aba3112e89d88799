/* One switching key, and how it lies in memory. It has a row (b, a) modulo P·Q for each digit. */
#ifndef CKKS_KEYS_SWITCHING_KEY_H
#define CKKS_KEYS_SWITCHING_KEY_H

#include "context/context.h"
#include "ring/sample.h"

#include <ckks/keys.h>

/* Row j holds P·gadgetⱼ·source under the secret `target`. Where an automorphism σ follows the
 * switch, the target is σ⁻¹(s), so that σ restores s. */
typedef enum key_kind {
    KEY_RELINEARIZATION = 0, /* s² to s */
    KEY_ROTATION = 1,        /* s to s, then a rotation */
    KEY_CONJUGATION = 2,     /* s to s, then the conjugation */
    KEY_TO_SPARSE = 3,       /* s to the encapsulation secret, modulo the first prime only */
    KEY_FROM_SPARSE = 4,     /* and back to s at the full modulus, then a rotation; one digit */
    KEY_TO_OTHER = 5,        /* s to another user's secret */
    KEY_FROM_ROTATED = 6     /* the same as KEY_FROM_SPARSE, but the rotation comes first */
} key_kind;

static inline bool leaves_sparse_secret(key_kind kind) {
    return kind == KEY_FROM_SPARSE || kind == KEY_FROM_ROTATED;
}

typedef struct key_spec {
    key_kind kind;
    uint32_t step; /* of the rotation, below N/2 */
    int32_t limbs;
} key_spec;

/* The shape that a new key of this kind and size gets. A stored key has the one that it states. */
key_shape key_spec_shape(const ckks_chain *chain, key_spec spec);
/* g of the automorphism X -> X^g that goes with the switch; 1 if none does. */
uint32_t key_spec_galois(const ring *r, key_spec spec);

typedef enum key_form {
    KEY_DRAFT,  /* polynomials, for the parties of a joint key to compute on. It cannot switch. */
    KEY_PACKED, /* q.bits bits for each residue, as in a file */
    KEY_SEEDED  /* b packed, and `a` expanded from the seed at each use */
} key_form;

struct switching_key;

/* Takes each row of a key that is being generated, on the calling thread, while the other threads
 * make the next. */
typedef struct row_consumer {
    void (*take)(void *user, const struct switching_key *key, int32_t row);
    void *user;
} row_consumer;

typedef struct switching_key {
    key_spec spec;
    key_shape shape;
    digit_map digits;
    int32_t gadget_specials; /* those of P: all, but see raised_matrix_shape */
    key_form form;
    seed uniform_seed;     /* a of row j = sample_uniform(uniform_seed, row j) */
    bool two_round;        /* a joint relinearisation key: it has no seed, and more noise */
    ckks_key_id target_id; /* for KEY_TO_OTHER */
    uint32_t *permutation; /* the automorphism's table; NULL if there is none */
    void *memory;
    /* If seeded, where each strip of each limb of `a` starts in its stream of spares, and the end.
     */
    uint32_t *spares_used;
    row_consumer consumer; /* zeroed, unless the key is on its way to a file */
} switching_key;

static inline int32_t key_row_count(const switching_key *key) {
    return key->digits.count;
}

/* The form in which a key set holds such a key. */
key_form key_form_in_use(const ckks_context *context, key_spec spec);
/* Sets all but the seed and the rows. Release the key even if this fails. */
CKKS_MUST_USE ckks_status switching_key_create(const ckks_context *context, switching_key *key,
                                               key_spec spec, key_shape shape, key_form form);
/* A seeded key in scratch, whose rows go to `consumer`. It cannot switch, and needs no release. */
CKKS_MUST_USE ckks_status switching_key_scratch(const ckks_context *context, arena *scratch,
                                                switching_key *key, key_spec spec,
                                                row_consumer consumer);
/* switching_key_create for a draft of a new key. */
CKKS_MUST_USE ckks_status switching_key_allocate(const ckks_context *context, switching_key *key,
                                                 key_spec spec);
/* The same for a key of zeros, which a rehearsal can switch with. */
CKKS_MUST_USE ckks_status switching_key_blank(const ckks_context *context, switching_key *key,
                                              key_spec spec);
/* Turns a draft into a key that can switch. If this fails, it stays a draft. */
CKKS_MUST_USE ckks_status switching_key_pack(const ckks_context *context, switching_key *key);
void switching_key_release(switching_key *key);
/* The bytes of its rows in a key set. In a rehearsal too, that is the real size. */
uint64_t switching_key_memory(const ckks_context *context, key_spec spec);

/* b (half 0) or a (half 1) of a draft's row. */
poly key_row(const ring *r, const switching_key *key, int32_t row, size_t half);
/* The same for a key of any form, as a copy in scratch. */
CKKS_MUST_USE ckks_status key_row_read(workspace *work, poly *out, const switching_key *key,
                                       int32_t row, size_t half);

/* The rest is for keys that are not drafts. */

/* The packed limbs of one prime lie together, row by row, and end where the next prime's start. */
size_t key_limb_bytes(const ring *r, int32_t i);
uint8_t *key_limb(const ring *r, const switching_key *key, int32_t row, size_t half, int32_t i);
/* The same, with zeros after it for `unpack` to read. */
uint8_t *key_limb_to_fill(const ring *r, const switching_key *key, int32_t row, size_t half,
                          int32_t i);
/* Makes limb i of a row's `a` from the seed. It also goes to `values`, unless that is NULL. */
void key_draw_limb(const ring *r, const switching_key *key, int32_t row, int32_t i,
                   uint64_t *values);
/* One strip of a seeded key's `a`, packed. `stream` was started on its seed and on prime i. */
void key_expand_strip(const ring *r, const switching_key *key, uniform_stream *stream,
                      uint8_t packed[UNIFORM_STRIP_BYTES], int32_t row, int32_t i, size_t at);

static inline size_t key_strip(const ring *r) {
    return r->degree < UNIFORM_STRIP ? r->degree : UNIFORM_STRIP;
}

#endif
