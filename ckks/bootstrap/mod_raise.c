/* Over the integers c₀ + c₁·s = m + q₀·I, and I grows with the root of the secret's weight. So the
 * raise happens under a very sparse secret, which is safe because only a key modulo q₀·P is ever
 * encrypted under it: the encapsulation of [BTH22].
 *
 * We depart from it in the switch back. c₁ is still as small as q₀ then, so that key has one digit
 * and a small P, and a product with it costs a fraction of another key's. So the switch back also
 * rotates, with a key for each step: those of the first matrix of CoeffsToSlots, which commutes
 * with the trace (raised_matrix.c), or else the first terms of the trace. */
#include "bootstrap/stages.h"
#include "ring/convert.h"
#include "scheme/rotate.h"

static const key_spec to_sparse = {KEY_TO_SPARSE, 0, 1};

static key_spec from_sparse(const ckks_context *context, size_t step) {
    return (key_spec){KEY_FROM_SPARSE, (uint32_t)step, context->all_limbs};
}

ckks_status mod_raise_add_keys(ckks_key_plan *plan, const bootstrap_design *d) {
    for (size_t k = 0; k < d->early_terms && !d->to_slots.request.raise_layers; k++)
        CKKS_TRY(key_plan_add(plan, from_sparse(plan->context, k * d->dft_slots)));
    return key_plan_add(plan, to_sparse);
}

ckks_status mod_raise(ckks_evaluator *evaluator, ckks_ciphertext *c, const ckks_bootstrapper *b) {
    SCRATCH_SCOPE(evaluator);
    const ckks_context *context = evaluator->context;
    const size_t terms = b->design.early_terms;
    const metadata raised = {.parts = 2,
                             .limbs = context->all_limbs,
                             .slots = ckks_context_slots(context),
                             .scale = last_prime(context, 1) * (double)terms,
                             .key_id = c->meta.key_id};
    const switching_key *inward = NULL, *outward[MAX_EARLY_TERMS] = {0};
    CKKS_TRY(find_key(evaluator, &inward, to_sparse, &c->meta));
    ckks_ciphertext *sparse = temporary(evaluator);
    CKKS_TRY(apply_key(evaluator, sparse, c, inward, false));

    /* Raising c₁ is the decomposition for the switch back, and raising c₀ a base conversion. */
    switch_input input = {0};
    const ckks_transform *first = b->to_slots.factors[0];
    const key_shape shape =
        first->from_sparse ? first->shape : raise_shape(&context->chain, raised.limbs);
    CKKS_TRY(decompose(evaluator, &input, part(sparse, 1), shape, raised.limbs));
    if (first->from_sparse) {
        metadata divided = raised;
        divided.scale *= first->scale / b->design.to_slots.request.raise_divisor;
        return raise_with_matrix(evaluator, c, &divided, part(sparse, 0), &input, first);
    }
    CKKS_TRY(poly_scratch(&evaluator->work, input.carried, 1, 0, raised.limbs));
    CKKS_TRY(poly_raise(&evaluator->work, input.carried[0], part(sparse, 0)));
    for (size_t k = 0; k < terms; k++)
        CKKS_TRY(find_key(evaluator, &outward[k], from_sparse(context, k * b->design.dft_slots),
                          &raised));
    return finish_switch(evaluator, c, &raised, &input, outward, terms, NULL);
}
