/* Telling a model from the debris of a run that diverged. */
#ifndef LR_CLEAR_DIVERGENCE_H
#define LR_CLEAR_DIVERGENCE_H

#include <ckks/lr_clear.h>

/* CKKS_DIVERGED, with the symptom and what to change. */
ckks_status diverged(const ckks_lr_options *options, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
ckks_status check_weights(const ckks_lr_options *options, const double *weights, size_t width);

#endif
