/* Every scaling starts with u = (1, (x - offset) / span), column by column. Whitening goes on to
 * z = y c L^-1 u, where L is triangular and c <= 1 shrinks a row that lies far out. */
#ifndef LR_SCALING_SCALING_H
#define LR_SCALING_SCALING_H

#include "data/columns.h"

/* What is known of the table that a scaling was fitted to. Index 0 is the negative class. */
typedef struct class_sums {
    double counts[2];
    double *sums; /* of x - offset, for each class in turn; whitening weighs each row by c */
} class_sums;

struct ckks_lr_scaling {
    ckks_lr_scaling_kind kind;
    ckks_lr_columns columns;
    /* One allocation, with a value for each feature in each array. */
    double *offset, *span;
    double *below, *above; /* how far the fences are from the offset */
    class_sums classes;
    double *factor; /* L; whitening only */
};

enum { SCALING_ARRAYS = 6 }; /* in the one allocation */

/* With spans of 1, and no factor. */
ckks_status scaling_create(ckks_lr_scaling **scaling, ckks_lr_scaling_kind kind,
                           const ckks_lr_columns *columns);
/* On reading, `*scaling` is new, and is the caller's to free even if the archive has failed. */
void scaling_transfer(archive *buffer, ckks_lr_scaling **scaling);
/* Replaces a raw row by c u, where c brings it inside the fences. Returns y. */
double scaling_normalise(const ckks_lr_scaling *scaling, double *row);
/* The norm to which a longer whitened row is shrunk. */
double whitened_norm_limit(size_t features);
/* The weights that act on u, from internal ones. */
void scaling_unwhiten(const ckks_lr_scaling *scaling, double *weights);

#endif
