/* The gadget decomposition: c = Σ digitⱼ(c)·gadgetⱼ.
 *
 * Digit j is c modulo a group of primes, centred [HK20]. Its gadget is 1 modulo those primes and 0
 * modulo the others, so by the CRT the sum is c. We depart from the paper's gadget, Q over the
 * group's product, since this one is the same at every level: a key serves all those below it.
 *
 * `assign_digits` makes the groups, and the fused switch follows any change to it. For a change
 * here, run the reference back end, on which every switch calls `decompose`. A stored key does not
 * record its gadget, so make new keys after either. */
#include "keys/key_switch.h"
#include "keys/keygen.h"

void limb_add_gadget(const ring *r, uint64_t *b, poly source, const switching_key *key, int32_t row,
                     int32_t i) {
    if (i < 0 ? i >= -key->gadget_specials : key->digits.digit_of[i] != row) return;
    const prime *p = ring_prime(r, i);
    const uint64_t *rows[] = {b, limb(source, i)};
    const uint64_t weights[] = {1, ring_product(r, -key->gadget_specials, 0, &p->q)};
    p->kernels->combine(p, b, rows, weights, 2, p->q.bits, r->degree);
}

void add_gadget(const ring *r, poly b, poly source, const switching_key *key, int32_t row) {
    for (int32_t i = -key->shape.specials; i < key->shape.limbs; i++)
        limb_add_gadget(r, limb(b, i), source, key, row, i);
}

ckks_status prepare_digits(ckks_evaluator *evaluator, switch_input *input, poly c, key_shape shape,
                           int32_t limbs) {
    workspace *work = &evaluator->work;
    input->source = c;
    input->map = assign_digits(&evaluator->context->chain, shape);
    input->map.count = digits_in_use(input->map, c.end);
    for (int32_t i = 0; i < limbs; i++)
        input->special_product[i] =
            ring_product(work->ring, -shape.specials, 0, &ring_prime(work->ring, i)->q);
    return poly_scratch(work, input->digits, (size_t)input->map.count, -shape.specials, limbs);
}

ckks_status decompose(ckks_evaluator *evaluator, switch_input *input, poly c, key_shape shape,
                      int32_t limbs) {
    CKKS_TRY(prepare_digits(evaluator, input, c, shape, limbs));
    CKKS_TRY(poly_extend_digits(&evaluator->work, input->digits, c, &input->map));
    observe(evaluator, CKKS_STAGE_DECOMPOSE, NULL);
    return ckks_ok();
}

bool key_fits_digits(const switching_key *key, const switch_input *input) {
    if (!input->map.count || key->shape.specials != -input->digits[0].first ||
        key->shape.limbs < input->digits[0].end)
        return false;
    for (int32_t i = 0; i < input->source.end; i++)
        if (key->digits.digit_of[i] != input->map.digit_of[i]) return false;
    return true;
}

/* On its own primes a digit equals c. */
const uint64_t *digit_limb(const switch_input *input, int32_t j, int32_t i) {
    return limb(digit_has_prime(input, j, i) ? input->source : input->digits[j], i);
}
