/* A model in the table's own units. */
#ifndef LR_DATA_MODEL_H
#define LR_DATA_MODEL_H

#include "data/columns.h"

struct ckks_lr_model {
    ckks_lr_columns columns;
    double *weights;
};

/* With zero weights. */
ckks_status model_create(ckks_lr_model **model, const ckks_lr_columns *columns);
/* The weights in the order of `columns`: by name where names decide, otherwise by position. */
ckks_status model_weights_for(const ckks_lr_model *model, const ckks_lr_columns *columns,
                              double *weights);

#endif
