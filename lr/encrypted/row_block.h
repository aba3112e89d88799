/* A row block as a matrix of ciphertexts, with a row for each giant step b and a column for each
 * baby step a, whether it is in memory or in a file. */
#ifndef LR_ENCRYPTED_ROW_BLOCK_H
#define LR_ENCRYPTED_ROW_BLOCK_H

#include "encrypted/layout.h"

typedef struct row_block {
    const ckks_lr_plan *plan;
    const ckks_ciphertext *const *held; /* NULL if it is stored */
    ckks_stored_matrix stored;
} row_block;

CKKS_MUST_USE ckks_status row_block_open(row_block *rows, const ckks_lr_plan *plan,
                                         const ckks_lr_batch *batch, uint64_t index);

/* outs[b] = Σ rows(b, a)·vector[a], not relinearised. */
CKKS_MUST_USE ckks_status sum_over_baby_steps(ckks_evaluator *evaluator,
                                              ckks_ciphertext *const *outs, const row_block *rows,
                                              ckks_ciphertext *const *vector);
/* outs[a] = Σ rows(b, a)·vector[b], likewise, and on top of outs[a] if `accumulate`. */
CKKS_MUST_USE ckks_status sum_over_giant_steps(ckks_evaluator *evaluator,
                                               ckks_ciphertext *const *outs, const row_block *rows,
                                               ckks_ciphertext *const *vector, bool accumulate);

#endif
