/* How the encoder's FFT, or its inverse, splits into sparse matrices [CCS19], [HHC19], and which
 * primes and scales they get. Its layer for half-length h mixes slots j and j ± h, so a run of k
 * layers is a matrix of fewer than 2^(k+1) diagonals. */
#ifndef CKKS_PARAMETERS_DFT_LAYOUT_H
#define CKKS_PARAMETERS_DFT_LAYOUT_H

#include "parameters/chain.h"

/* A giant step is most of a key switch. A baby step is a key product, and one more key to keep.
 * Their ratio decides which keys a transform takes, so it must not change. */
#define GIANT_STEP_COST 2.5

enum { MAX_DFT_FACTORS = CKKS_MAX_LOG_N - 1 };

typedef struct dft_request {
    bool inverse; /* unnormalised: n times the true inverse */
    size_t slots;
    int32_t limbs, primes; /* where it starts, and how many it spends */
    int32_t matrices;      /* at least `primes`; the extra ones come first, and do not rescale */
    /* If not 0, the first matrix has this many layers and runs inside the mod-raise, which divides
     * it by `raise_divisor`. The trace follows it, and multiplies the scale by `trace_terms`. */
    int32_t raise_layers;
    double raise_divisor, trace_terms; /* else both are 1 */
    bool packs; /* the result has 2n slots: the n values, and then those times -i */
    /* The input has 2n slots, a and then b, and stands for a + ib. So has the result: its halves
     * are the transforms of a and of ib, mixed, and the trace will add them. */
    bool folds;
    double giant_cost; /* GIANT_STEP_COST, or less where keys are dearer */
    double input_scale, output_scale;
} dft_request;

typedef struct dft_factor {
    size_t first,
        end; /* its layers have half-lengths from `first` up to, but not including, `end` */
    size_t diagonals, period; /* each diagonal repeats after `period` slots */
    int32_t limbs;
    bool rescales;
    double scale;
} dft_factor;

typedef struct dft_layout {
    dft_request request;
    dft_factor factors[MAX_DFT_FACTORS];
    double output_scale; /* as requested, but for the rounding of the factors' scales */
    double matrix_error; /* the root mean square, relative to the result, from rounded entries */
    /* The variance in a slot of the input that equals a variance of 1, before the scale, in a slot
     * of each factor's input; and the same for each factor's output. */
    double switch_gain, rounding_gain;
} dft_layout;

void lay_out_dft(dft_layout *layout, const ckks_chain *chain, dft_request request);

#endif
