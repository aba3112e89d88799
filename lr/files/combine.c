#include "files/dataset.h"

ckks_status combine_steps(ckks_evaluator *evaluator, ckks_lr_dataset *data) {
    (void)evaluator;
    return ckks_fail(CKKS_INVALID_ARGUMENT,
                     "the step vectors of %zu files cannot be combined for a full batch: make the "
                     "keys with --method mini",
                     data->file_count);
}
