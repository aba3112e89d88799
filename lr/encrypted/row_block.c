#include "encrypted/row_block.h"

static ckks_status other_plan(void) {
    return ckks_fail(CKKS_INVALID_ARGUMENT, "the rows were packed for another plan");
}

static bool fits(const ckks_lr_plan *plan, const ckks_ciphertext *c) {
    return c && ckks_ciphertext_level(c) == data_level(plan) &&
           ckks_ciphertext_slots(c) == block_slots(plan);
}

ckks_status row_block_open(row_block *rows, const ckks_lr_plan *plan, const ckks_lr_batch *batch,
                           uint64_t index) {
    *rows = (row_block){.plan = plan};
    if (!batch->read) {
        CKKS_TRY(batch->locate(batch->user, index, &rows->stored));
        return rows->stored.columns == plan->column_blocks ? ckks_ok() : other_plan();
    }
    CKKS_TRY(batch->read(batch->user, index, &rows->held));
    for (size_t j = 0; j < plan->column_blocks; j++)
        if (!rows->held || !fits(plan, rows->held[j])) return other_plan();
    return ckks_ok();
}

/* One index of the matrix: its count, and how many ciphertexts further on each step of it is. */
typedef struct axis {
    size_t count, stride;
} axis;

static axis babies(const row_block *rows) {
    return (axis){rows->plan->baby_steps, 1};
}

static axis giants(const row_block *rows) {
    return (axis){giant_steps(rows->plan), rows->plan->baby_steps};
}

static ckks_status multiply(ckks_evaluator *evaluator, ckks_ciphertext *const *outs,
                            const row_block *rows, axis kept, axis summed,
                            ckks_ciphertext *const *vector, bool accumulate) {
    const ckks_ciphertext *const *factors = (const ckks_ciphertext *const *)vector;
    if (!rows->held) {
        const uint64_t bytes = rows->stored.column_bytes;
        const ckks_stored_matrix matrix = {.reader = rows->stored.reader,
                                           .offset = rows->stored.offset,
                                           .row_bytes = kept.stride * bytes,
                                           .column_bytes = summed.stride * bytes,
                                           .rows = kept.count,
                                           .columns = summed.count};
        return ckks_stored_dot_lazy(evaluator, outs, &matrix, factors, accumulate);
    }
    for (size_t r = 0; r < kept.count; r++) {
        const ckks_ciphertext *entries[MAX_COLUMN_BLOCKS];
        for (size_t c = 0; c < summed.count; c++)
            entries[c] = rows->held[r * kept.stride + c * summed.stride];
        CKKS_TRY(ckks_dot_lazy(evaluator, outs[r], entries, factors, summed.count,
                               accumulate ? outs[r] : NULL));
    }
    return ckks_ok();
}

/* Stored rows show their level and slots only in the product. */
ckks_status sum_over_baby_steps(ckks_evaluator *evaluator, ckks_ciphertext *const *outs,
                                const row_block *rows, ckks_ciphertext *const *vector) {
    CKKS_TRY(multiply(evaluator, outs, rows, giants(rows), babies(rows), vector, false));
    for (size_t b = 0; b < giant_steps(rows->plan); b++)
        if (!fits(rows->plan, outs[b])) return other_plan();
    return ckks_ok();
}

ckks_status sum_over_giant_steps(ckks_evaluator *evaluator, ckks_ciphertext *const *outs,
                                 const row_block *rows, ckks_ciphertext *const *vector,
                                 bool accumulate) {
    return multiply(evaluator, outs, rows, babies(rows), giants(rows), vector, accumulate);
}
