/* All about a bootstrap that follows from its chain and its options: where each stage runs, the
 * message ratio, and the error. It needs no tables and no keys, so the choice of a chain and the
 * bootstrapper share it. docs/bootstrapping.md derives the model. */
#ifndef CKKS_PARAMETERS_BOOTSTRAP_DESIGN_H
#define CKKS_PARAMETERS_BOOTSTRAP_DESIGN_H

#include "parameters/dft_layout.h"
#include "parameters/eval_mod_error.h"

enum {
    LEAST_BOOTSTRAP_BITS = 8,
    MAX_ROUNDS = 4,
    /* The switch back from the sparse secret has one small digit, so more keys for it cost little,
     * and each brings a rotation along. They serve the first matrix of CoeffsToSlots, of up to five
     * layers, or else the first terms of the trace. */
    MAX_RAISE_LAYERS = 5,
    MAX_EARLY_TERMS = 8
};

typedef struct bootstrap_design {
    /* Set by design_bootstrap. */
    size_t slots; /* n */
    double bound, given_ratio;
    bool real, classic;
    bool real_parts_only; /* reach EvalMod */
    bool packed;          /* the real and imaginary parts share one EvalMod, in 2n slots */
    bool folded;          /* n real values pass the transforms as n/2 complex ones */
    size_t dft_slots;     /* n, or that n/2 */
    size_t copies;        /* N/2n */
    eval_mod_steps steps;
    eval_mod_profile profile;
    size_t masked_step;    /* if packed: the last step that is not a doubling */
    int32_t evalmod_limbs; /* where EvalMod starts */
    int32_t output_limbs;
    int32_t lowering_limbs; /* of a round's result, from which it is taken down to the base */
    size_t trace_terms, early_terms; /* all, and those that the mod-raise adds up */
    size_t trace_radix;              /* terms that one decomposition serves */
    double giant_cost;               /* in CoeffsToSlots */
    /* Variances in a coefficient: from a key switch on one prime, on the base, and on all. */
    double first_switch, base_switch, top_switch;

    /* Set by predict_bootstrap. */
    dft_layout to_coeffs, to_slots;
    double ratio, slope;
    double
        amplifiers[MAX_ROUNDS]; /* each round's input is the error so far times this power of 2 */
    double noise, bias, worst_error; /* relative to the bound; `noise` is a root mean square */
} bootstrap_design;

/* Those checks that need no chain. `options` may be NULL, here and below. */
CKKS_MUST_USE ckks_status check_bootstrap_options(const ckks_bootstrap_options *options);
/* Checks the options against a sound chain, and fills the whole design. A chain that has no special
 * primes yet is taken to switch keys with no noise. */
CKKS_MUST_USE ckks_status design_bootstrap(bootstrap_design *d, const ckks_chain *chain,
                                           const ckks_bootstrap_options *options);
/* Updates the design, quickly, after the sizes of the chain's primes have changed. */
void predict_bootstrap(bootstrap_design *d, const ckks_chain *chain);
double design_log_failure(const bootstrap_design *d, const ckks_chain *chain);
/* Those of the relinearisation key that EvalMod uses on so many limbs. */
int32_t eval_mod_key_limbs(const bootstrap_design *d, const ckks_chain *chain, int32_t limbs);

/* Rough figures, good enough to choose between chains. */
typedef struct bootstrap_cost {
    double time; /* in NTTs of one prime */
    double key_bytes;
} bootstrap_cost;

bootstrap_cost cost_of_bootstrap(const bootstrap_design *d, const ckks_chain *chain);

#endif
