#include "parameters/dft_layout.h"

#include "arith/modular.h"
#include "arith/real.h"

#include <math.h>

/* The layers are shared evenly, and the inverse takes them from the longest down. */
static dft_factor factor_shape(const dft_request *r, int32_t k) {
    const int32_t in_raise = r->raise_layers > 0, all_layers = (int32_t)bit_length(r->slots) - 1;
    const int32_t layers = all_layers - r->raise_layers, sharing = r->matrices - in_raise;
    const int32_t place = r->inverse ? r->matrices - 1 - k : k;
    const int32_t unscaled = r->matrices - r->primes;
    dft_factor f = {.first = (size_t)1 << (layers * place / sharing),
                    .end =
                        place == sharing ? r->slots : (size_t)1 << (layers * (place + 1) / sharing),
                    .limbs = r->limbs - (k > unscaled ? k - unscaled : 0),
                    .rescales = k >= unscaled};
    /* Where one block is the whole vector, a diagonal below the main one is also one above it. */
    f.diagonals = f.end == r->slots ? f.end / f.first : 2 * (f.end / f.first) - 1;
    f.period = (r->packs || r->folds) && k == r->matrices - 1 ? 2 * r->slots : f.end;
    return f;
}

/* A row has this many entries of modulus 1, so the factor is a unitary matrix times its root. */
static double row_entries(const dft_factor *f) {
    const size_t entries = f->end / f->first;
    return (double)entries;
}

/* A diagonal has 2·period coefficients, each rounded with a variance of 1/12. */
static double rounding_of(const dft_factor *f) {
    return sqrt((double)f->period / 6 * (double)f->diagonals / row_entries(f));
}

/* The product of the scales is given. Their rounding errors are least if all are equal, but a
 * factor gets more where the values would otherwise sink towards the ciphertext's own rounding. */
void lay_out_dft(dft_layout *layout, const ckks_chain *chain, dft_request r) {
    *layout = (dft_layout){.request = r, .output_scale = r.input_scale};
    double log_spare = log2(r.output_scale / r.input_scale * r.raise_divisor / r.trace_terms) +
                       log2_product(chain->primes + r.limbs - r.primes, (size_t)r.primes);
    for (int32_t k = 0; k < r.matrices; k++) {
        layout->factors[k] = factor_shape(&r, k);
        log_spare -= log2(rounding_of(&layout->factors[k]));
    }
    /* `size` is what an input of size 1 has grown to, scale included. A rounding on the way must be
     * well below the input's own, or else near the last one. */
    double size = r.input_scale;
    const double least_size = fmin(4 * size, r.output_scale * sqrt((double)r.slots) / 2);
    for (int32_t k = 0; k < r.matrices; k++) {
        dft_factor *f = &layout->factors[k];
        const double divisor = f->rescales ? chain_prime(chain, f->limbs)
                               : k == 0    ? r.raise_divisor
                                           : 1;
        const double growth = sqrt(row_entries(f)), rounding = rounding_of(f);
        f->scale = rounding * real_exp2(log_spare / (r.matrices - k));
        if (k + 1 < r.matrices) f->scale = fmax(f->scale, least_size * divisor / (size * growth));
        f->scale = ceil(f->scale); /* so that an entry of 1 is exact */
        log_spare -= log2(f->scale / rounding);

        layout->matrix_error = real_hypot(layout->matrix_error, rounding / f->scale);
        layout->switch_gain += 1 / (size * size);
        size *= growth * f->scale / divisor;
        layout->rounding_gain += 1 / (size * size);
        layout->output_scale *= f->scale / divisor;
        if (k == 0) size *= r.trace_terms, layout->output_scale *= r.trace_terms;
    }
}
