/* A matrix times an encrypted vector, by diagonals: M·x = Σ dₖ ⊙ rot(x, k).
 *
 * Splitting each k into a giant and a baby step needs far fewer rotations:
 *
 *     M·x = Σ_giant rot( Σ_baby rot(d_(giant + baby), -giant) ⊙ rot(x, baby), giant )
 *
 * The baby steps share one decomposition, and everything stays modulo P·Q until the end, so a baby
 * step costs only its key product (double hoisting [BMTH21], on the diagonals of [HS14]). We depart
 * in the giant steps, which follow Horner's rule so that equal gaps share a key. */
#ifndef CKKS_CIRCUITS_TRANSFORM_H
#define CKKS_CIRCUITS_TRANSFORM_H

#include "keys/key_switch.h"

#include <ckks/circuits.h>

enum { MAX_BABY_STEPS = 32 };

typedef struct matrix {
    const ckks_diagonal *diagonals;
    size_t count;
    size_t slots;
    size_t period; /* each diagonal gives this many values, which repeat to fill the slots */
} matrix;

typedef struct transform_spec {
    int32_t limbs;
    double scale;      /* of the diagonals */
    double giant_cost; /* beside a baby step, for the choice between them */
    bool rescales;     /* else the next transform's rescale takes this one's scale too */
    bool from_sparse;  /* for bootstrap/raised_matrix.c: it has only baby steps */
} transform_spec;

struct ckks_transform {
    const ckks_context *context;
    size_t slots;
    key_shape shape; /* of its keys, and so the modulus of its diagonals */
    double scale;    /* of the diagonals */
    bool rescales, from_sparse;
    double giant_cost;
    double largest_gain, mean_gain, encoding_noise;

    uint32_t baby_steps[MAX_BABY_STEPS], *giant_steps; /* ascending; the first giant step is 0 */
    size_t baby_count, giant_count;
    /* [giant · baby_count + baby], from encode_runs; a zeroed view where there is none. */
    poly *diagonals;
    uint32_t run_shift;
    uint64_t *memory;
    size_t memory_bytes;
};

CKKS_MUST_USE ckks_status transform_create(ckks_evaluator *evaluator, ckks_transform **transform,
                                           const matrix *m, transform_spec spec);
/* The keys that its transform would take. It reads only the indices of the diagonals. */
CKKS_MUST_USE ckks_status matrix_add_keys(ckks_key_plan *plan, const matrix *m,
                                          transform_spec spec);
/* Reads only the transform's limbs of `in`, whatever its scale. */
CKKS_MUST_USE ckks_status transform_apply(ckks_evaluator *evaluator, ckks_ciphertext *out,
                                          const ckks_ciphertext *in, const ckks_transform *t);

#endif
