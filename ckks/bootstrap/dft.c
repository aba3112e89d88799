/* SlotsToCoeffs and CoeffsToSlots: the FFT of context/embedding.h under encryption, in the factors
 * of parameters/dft_layout.h. Both directions leave out the bit reversal, which EvalMod, slot by
 * slot, does not notice [CCS19]. */
#include "base/memory.h"
#include "bootstrap/stages.h"

#include <complex.h>
#include <stdlib.h>

/* One path leads from a column to a row. Each layer that it enters by the upper input multiplies it
 * by the twiddle, and by -1 if it also leaves by the upper output. */
static double complex entry(const embedding *e, const dft_factor *f, size_t row, size_t column) {
    double complex product = 1;
    for (size_t half = f->first; half < f->end; half *= 2) {
        if (!(column & half)) continue;
        const size_t k = half + (row & (half - 1));
        product *= (row & half ? -1 : 1) * (e->cosines[k] + e->sines[k] * (double complex)I);
    }
    return product;
}

/* The factor acts on each block of f->end slots alike. Its inverse is its conjugate transpose. */
static void fill_diagonal(const embedding *e, double *values, const dft_factor *f, int64_t offset,
                          const dft_request *request) {
    for (size_t j = 0; j < f->period; j++) {
        const size_t row = j % f->end, column = reduce_step((int64_t)row + offset, request->slots);
        double complex value = 0;
        if (column < f->end)
            value = request->inverse ? conj(entry(e, f, column, row)) : entry(e, f, row, column);
        const size_t n = request->slots, source = reduce_step((int64_t)j + offset, 2 * n);
        if (request->packs && j >= n) value *= -(double complex)I;
        if (request->folds && f->period > n && source >= n) value *= (double complex)I;
        values[j] = creal(value), values[f->period + j] = cimag(value);
    }
}

/* Sets the indices of the diagonals, and no values. */
static matrix outline(ckks_diagonal *diagonals, const dft_layout *layout, size_t place) {
    const dft_factor *f = &layout->factors[place];
    const size_t slots = layout->request.slots;
    const int64_t lowest = (int64_t)(f->end / f->first) - (int64_t)f->diagonals;
    for (size_t k = 0; k < f->diagonals; k++)
        diagonals[k] =
            (ckks_diagonal){.index = (int32_t)((lowest + (int64_t)k) * (int64_t)f->first)};
    const bool doubled = f->period > slots || layout->request.folds;
    return (matrix){diagonals, f->diagonals, doubled ? 2 * slots : slots, f->period};
}

static transform_spec spec_of(const dft_layout *layout, size_t place) {
    const dft_factor *f = &layout->factors[place];
    return (transform_spec){.limbs = f->limbs,
                            .scale = f->scale,
                            .rescales = f->rescales,
                            .giant_cost = layout->request.giant_cost,
                            .from_sparse = place == 0 && layout->request.raise_layers > 0};
}

static ckks_status create_factor(ckks_evaluator *evaluator, ckks_transform **factor,
                                 const dft_layout *layout, size_t place) {
    SCRATCH_SCOPE(evaluator);
    const dft_factor *f = &layout->factors[place];
    ckks_diagonal *diagonals =
        arena_take(&evaluator->work.scratch, f->diagonals * sizeof *diagonals);
    if (!diagonals) return out_of_memory("a bootstrapping matrix");
    const matrix m = outline(diagonals, layout, place);
    for (size_t k = 0; k < f->diagonals; k++) {
        double *values = arena_take(&evaluator->work.scratch, 2 * f->period * sizeof *values);
        if (!values) return out_of_memory("a bootstrapping matrix");
        fill_diagonal(&evaluator->context->embedding, values, f, diagonals[k].index,
                      &layout->request);
        diagonals[k].real = values, diagonals[k].imaginary = values + f->period;
    }
    return transform_create(evaluator, factor, &m, spec_of(layout, place));
}

ckks_status dft_create(ckks_evaluator *evaluator, dft *d, const dft_layout *layout) {
    for (; d->count < (size_t)layout->request.matrices; d->count++)
        CKKS_TRY(create_factor(evaluator, &d->factors[d->count], layout, d->count));
    return ckks_ok();
}

void dft_release(dft *d) {
    for (size_t k = 0; k < d->count; k++) ckks_transform_destroy(d->factors[k]);
}

ckks_status dft_add_keys(ckks_key_plan *plan, const dft_layout *layout) {
    for (size_t k = 0; k < (size_t)layout->request.matrices; k++) {
        ckks_diagonal *diagonals = malloc(layout->factors[k].diagonals * sizeof *diagonals);
        if (!diagonals) return out_of_memory("a bootstrapping matrix");
        const matrix m = outline(diagonals, layout, k);
        const ckks_status status = matrix_add_keys(plan, &m, spec_of(layout, k));
        free(diagonals);
        CKKS_TRY(status);
    }
    return ckks_ok();
}

/* All factors but one that the mod-raise has applied. */
static ckks_status dft_apply(ckks_evaluator *evaluator, ckks_ciphertext *c, const dft *d) {
    for (size_t k = d->factors[0]->from_sparse; k < d->count; k++)
        CKKS_TRY(transform_apply(evaluator, c, c, d->factors[k]));
    return ckks_ok();
}

/* Decoding under encryption: a ciphertext whose slots are FFT(z) has the z as its coefficients.
 * Folded values are made real first. That doubles them, and the mean of the halves undoes it. */
ckks_status slots_to_coeffs(ckks_evaluator *evaluator, ckks_ciphertext *c,
                            const ckks_bootstrapper *b) {
    if (b->design.folded) CKKS_TRY(add_conjugate(evaluator, c));
    CKKS_TRY(dft_apply(evaluator, c, &b->to_coeffs));
    c->meta.slots = b->design.dft_slots;
    return ckks_ok();
}

/* Encoding under encryption: afterwards slot j holds t for value j, the real part from one
 * coefficient and the imaginary part from another. The inverse FFT's 1/n goes into the scale. */
ckks_status coeffs_to_slots(ckks_evaluator *evaluator, ckks_ciphertext *c,
                            const ckks_bootstrapper *b) {
    CKKS_TRY(dft_apply(evaluator, c, &b->to_slots));
    c->meta.scale *= (double)b->design.dft_slots;
    return ckks_ok();
}
