/* The sigmoid's chain of stages, evaluated in the clear. */
#ifndef LR_CLEAR_SIGMOID_H
#define LR_CLEAR_SIGMOID_H

#include <ckks/lr_clear.h>

enum { STAGE_LIMIT = 2 };

typedef struct sigmoid_chain {
    size_t count;
    ckks_lr_stage stages[STAGE_LIMIT];
} sigmoid_chain;

sigmoid_chain sigmoid_chain_of(const ckks_lr_options *options);
double sigmoid_chain_at(const sigmoid_chain *chain, double x);

#endif
