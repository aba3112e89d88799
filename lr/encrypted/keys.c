/* The keys of iteration.c, each cut to the level where it is used. */
#include "encrypted/keys.h"

#include "encrypted/layout.h"

#include <math.h>

enum { LEVELS_PER_RELINEARIZATION_KEY = 4 };

ckks_bootstrap_options bootstrap_options_of(const ckks_lr_plan *plan) {
    return (ckks_bootstrap_options){
        .bound = is_lean(plan) ? plan->increment_bound : plan->weight_bound, .real = true};
}

ckks_status create_bootstrapper(ckks_evaluator *evaluator, ckks_bootstrapper **bootstrapper,
                                const ckks_lr_plan *plan) {
    const ckks_bootstrap_options options = bootstrap_options_of(plan);
    return ckks_bootstrapper_create(evaluator, bootstrapper, &options);
}

double weight_precision(const ckks_bootstrapper *bootstrapper, const ckks_lr_plan *plan) {
    const double bits =
        ckks_bootstrapper_precision(bootstrapper) - log2(bootstrap_options_of(plan).bound);
    return is_lean(plan) ? fmin(bits, plan->precision_bits) : bits;
}

ckks_status add_training_keys(ckks_key_plan *keys, const ckks_lr_plan *plan,
                              const ckks_bootstrapper *bootstrapper) {
    const size_t half = complex_columns(plan), slots = block_slots(plan);
    const int32_t g = (int32_t)plan->block_columns;
    CKKS_TRY(ckks_key_plan_add_sum_slots(keys, (int32_t)half, 2, 2 * half, data_level(plan)));
    if (plan->baby_steps > 1) {
        CKKS_TRY(ckks_key_plan_add_rotation(keys, g, half, data_level(plan)));
        CKKS_TRY(ckks_key_plan_add_rotation(keys, -g, slots, gradient_level(plan)));
    }
    if (giant_steps(plan) > 1) {
        CKKS_TRY(ckks_key_plan_add_rotation(keys, giant_stride(plan), slots, margin_level(plan)));
        CKKS_TRY(
            ckks_key_plan_add_rotation(keys, -giant_stride(plan), slots, gradient_level(plan)));
    }
    CKKS_TRY(ckks_key_plan_add_relinearization(keys, data_level(plan)));
    CKKS_TRY(ckks_key_plan_add_conjugation(keys, margin_level(plan)));
    CKKS_TRY(
        ckks_lr_key_plan_add_sum_col_vec(keys, slots, plan->block_columns, margin_level(plan)));
    for (int32_t level = sigmoid_level(plan); level > gradient_level(plan);
         level -= LEVELS_PER_RELINEARIZATION_KEY)
        CKKS_TRY(ckks_key_plan_add_relinearization(keys, level));
    CKKS_TRY(ckks_key_plan_add_relinearization(keys, gradient_level(plan)));
    CKKS_TRY(ckks_lr_key_plan_add_sum_row_vec(keys, slots, (uint32_t)half, gradient_level(plan)));
    CKKS_TRY(ckks_key_plan_add_conjugation(keys, 1));
    return ckks_key_plan_add_bootstrap_only(keys, bootstrapper);
}

ckks_status ckks_lr_key_plan_add_training(ckks_evaluator *evaluator, ckks_key_plan *keys,
                                          const ckks_lr_plan *plan) {
    CKKS_TRY(check_evaluator(evaluator, plan));
    ckks_bootstrapper *bootstrapper = NULL;
    CKKS_TRY(create_bootstrapper(evaluator, &bootstrapper, plan));
    const ckks_status status = add_training_keys(keys, plan, bootstrapper);
    ckks_bootstrapper_destroy(bootstrapper);
    return status;
}
