#include "files/encryptor.h"

#include "base/failure.h"

#include <stdlib.h>

static size_t value_count(const ckks_lr_plan *plan) {
    return (size_t)plan->block_rows * plan->width;
}

ckks_status encryptor_init(encryptor *e, ckks_evaluator *evaluator, const ckks_lr_encryption *how) {
    *e = (encryptor){.evaluator = evaluator, .how = how};
    if (!how->setup || (!how->secret && !how->public_key))
        return ckks_fail(CKKS_INVALID_ARGUMENT, "encryption needs a setup and a key");
    CKKS_TRY(ckks_lr_plan_check(&how->setup->plan, &how->setup->options));
    e->values = calloc(value_count(&how->setup->plan), sizeof *e->values);
    if (!e->values) return no_memory("a row block");
    CKKS_TRY(ckks_plaintext_create(&e->plain, ckks_evaluator_context(evaluator)));
    return ckks_ciphertext_create(&e->out, ckks_evaluator_context(evaluator));
}

void encryptor_release(encryptor *e) {
    ckks_plaintext_destroy(e->plain);
    ckks_ciphertext_destroy(e->out);
    free(e->values);
}

ckks_status encryptor_run(encryptor *e) {
    if (e->how->secret) return ckks_encrypt_secret(e->evaluator, e->out, e->plain, e->how->secret);
    return ckks_encrypt(e->evaluator, e->out, e->plain, e->how->public_key);
}

static ckks_status measure(encryptor *e, uint64_t *level, uint64_t *bytes) {
    CKKS_TRY(encryptor_run(e));
    *level = (uint64_t)ckks_ciphertext_level(e->out);
    *bytes = ckks_ciphertext_file_size(e->out);
    return ckks_ok();
}

ckks_status encryptor_layout(encryptor *e, data_layout *layout, uint64_t rows) {
    const ckks_lr_plan *plan = &e->how->setup->plan;
    *layout = (data_layout){.scaling_id = e->how->scaling_id,
                            .rows = rows,
                            .width = plan->width,
                            .batch_size = ckks_lr_batch_size(&e->how->setup->options, rows),
                            .block_rows = plan->block_rows,
                            .column_blocks = plan->column_blocks};
    CKKS_TRY(ckks_lr_encode_step(e->evaluator, e->plain, plan, e->values));
    CKKS_TRY(measure(e, &layout->step_level, &layout->step_bytes));
    if (e->how->setup->options.method == CKKS_LR_FULL_BATCH) {
        uint64_t top = 0; /* a curvature has the shape of the weights */
        CKKS_TRY(ckks_lr_encode_weights(e->evaluator, e->plain, plan, NULL));
        CKKS_TRY(measure(e, &top, &layout->curvature_bytes));
    }
    CKKS_TRY(ckks_lr_encode_block(e->evaluator, e->plain, plan, e->values, 1, 0));
    return measure(e, &layout->block_level, &layout->block_bytes);
}
