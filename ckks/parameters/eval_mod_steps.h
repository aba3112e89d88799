/* EvalMod as a composition of polynomials, which takes t to about sin 2πt. Its depth, its primes,
 * its keys, its cost and its error all follow from this list. */
#ifndef CKKS_PARAMETERS_EVAL_MOD_STEPS_H
#define CKKS_PARAMETERS_EVAL_MOD_STEPS_H

#include "parameters/chain.h"

#include <ckks/bootstrap.h>

enum {
    MAX_EVAL_MOD_DEGREE = 255,
    MAX_EVAL_MOD_RANGE = 4096,
    MAX_DOUBLINGS = 8,
    MAX_EVAL_MOD_STEPS = 16
};

/* A quarter of a period, which turns the cosine of the doublings into a sine. */
#define EVAL_MOD_SHIFT 0.25

typedef struct eval_mod_step {
    uint32_t degree;
    double coefficients[MAX_EVAL_MOD_DEGREE + 1]; /* in the Chebyshev basis, on [-1, 1] */
} eval_mod_step;

typedef struct eval_mod_steps {
    double centre, range; /* the first step takes x = (t - centre) / range */
    size_t count;
    eval_mod_step list[MAX_EVAL_MOD_STEPS];
} eval_mod_steps;

/* The chain's EvalMod, or the one in `options`, which may be NULL. Both must have been checked. */
void list_eval_mod_steps(eval_mod_steps *steps, const ckks_chain *chain,
                         const ckks_bootstrap_options *options);

/* y <- 2y² - 1. It has no constant to multiply by, so it takes one level, and not two. */
bool is_doubling(const eval_mod_step *step);
/* Whether all its terms have degrees of the same parity as its own. */
bool has_parity(const eval_mod_step *step);
int32_t step_levels(const eval_mod_step *step);
int32_t eval_mod_levels(const eval_mod_steps *steps);
int32_t chain_evalmod_levels(const ckks_chain *chain);

double eval_mod_input_scale(const eval_mod_steps *steps, const ckks_chain *chain);
/* The scale that each step leaves, for the last to leave `final_scale` at the top level. */
void eval_mod_scales(double scales[MAX_EVAL_MOD_STEPS], const eval_mod_steps *steps,
                     const ckks_chain *chain, double final_scale);

#endif
