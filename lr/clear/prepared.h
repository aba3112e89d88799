/* The rows z of a table, kept for many passes. */
#ifndef LR_CLEAR_PREPARED_H
#define LR_CLEAR_PREPARED_H

#include <ckks/lr_clear.h>

struct ckks_lr_prepared {
    const ckks_lr_scaling *scaling;
    ckks_lr_options options;
    uint64_t rows;
    size_t width;
    double *memory; /* or else they are in the spool */
    int spool;
};

typedef struct row_span {
    uint64_t first, count;
} row_span;

typedef ckks_status (*z_visitor)(void *context, const double *z, size_t count);

row_span prepared_batch(const ckks_lr_prepared *prepared, uint64_t batch);
ckks_status prepared_visit(const ckks_lr_prepared *prepared, row_span span, z_visitor visit,
                           void *context);

#endif
