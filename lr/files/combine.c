/* The step vector of a full batch that lies in several files, from the curvature that
 * starts each. */
#include "files/dataset.h"
#include "files/records.h"

static void close_ciphertext(ckks_ciphertext **c) {
    ckks_ciphertext_destroy(*c);
}

static ckks_status load_curvature(const data_file *file, ckks_ciphertext *out,
                                  const ckks_lr_plan *plan) {
    if (!file->layout.curvature_bytes) return damaged_file(file->reader, "it has no curvature");
    CKKS_TRY(ckks_read_ciphertext_at(file->reader, out, file->start));
    if (ckks_ciphertext_level(out) == (int32_t)plan->chain.levels &&
        ckks_ciphertext_parts(out) == 2)
        return ckks_ok();
    return damaged_file(file->reader, "its curvature is not at the top level");
}

ckks_status combine_steps(ckks_evaluator *evaluator, ckks_lr_dataset *data) {
    const ckks_lr_setup *setup = data->setup;
    __attribute__((cleanup(close_ciphertext))) ckks_ciphertext *term = NULL;
    CKKS_TRY(ckks_ciphertext_create(&term, data->context));
    for (size_t k = 0; k < data->file_count; k++) {
        CKKS_TRY(load_curvature(&data->files[k], k ? term : data->step, &setup->plan));
        if (k) CKKS_TRY(ckks_add(evaluator, data->step, data->step, term));
    }
    return ckks_lr_combine_steps(evaluator, data->step, &setup->plan, &setup->options, data->step,
                                 data->file_count, data->rows);
}
