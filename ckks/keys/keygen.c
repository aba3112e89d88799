/* Secret, public and switching keys [CKKS17], the last in the hybrid form of [HK20]. Unlike there,
 * errors are binomial, `a` comes from a seed, and each key has a level and a shape of its own. */
#include "keys/keygen.h"

#include "base/memory.h"
#include "context/evaluator.h"
#include "ring/automorphism.h"
#include "ring/poly.h"
#include "ring/sample.h"

#include <omp.h>
#include <string.h>

static ckks_status draw_secret(ckks_evaluator *evaluator, ckks_secret_key **secret,
                               uint32_t weight) {
    const ckks_context *context = evaluator->context;
    seed id;
    chacha stream;
    CKKS_TRY(entropy_draw(context->entropy, &id));
    CKKS_TRY(secret_stream_start(context->entropy, &stream));
    CKKS_TRY(secret_key_allocate(secret, context));
    memcpy((*secret)->id.bytes, id.bytes, sizeof(ckks_key_id));
    sample_ternary(&context->ring, (*secret)->coefficients, weight, &stream);
    secret_stream_wipe(&stream);
    poly_from_integers(&evaluator->work, (*secret)->s, (*secret)->coefficients);
    return ckks_ok();
}

ckks_status ckks_secret_key_generate(ckks_evaluator *evaluator, ckks_secret_key **secret) {
    REQUIRE_POINTERS(evaluator && secret);
    return draw_secret(evaluator, secret, evaluator->context->chain.secret_weight);
}

ckks_status sparse_secret_generate(ckks_evaluator *evaluator, ckks_secret_key **sparse) {
    const ckks_chain *chain = &evaluator->context->chain;
    *sparse = NULL;
    return chain->bootstrap_slots ? draw_secret(evaluator, sparse, chain->encapsulation_weight)
                                  : ckks_ok();
}

ckks_status draw_error(ckks_evaluator *evaluator, int64_t **error) {
    const ring *r = evaluator->work.ring;
    *error = arena_take(&evaluator->work.scratch, r->degree * sizeof **error);
    if (!*error) return out_of_memory("an error polynomial");
    chacha stream;
    CKKS_TRY(secret_stream_start(evaluator->context->entropy, &stream));
    sample_error(r, *error, &stream);
    secret_stream_wipe(&stream);
    return ckks_ok();
}

static void rlwe_limb(const prime *p, uint64_t *b, const uint64_t *a, const uint64_t *s,
                      const int64_t *error) {
    limb_from_small(p, b, error, &(prefetch_list){2, {s, a}});
    limb_subtract_product(p, b, a, s);
}

void rlwe_sample_with(ckks_evaluator *evaluator, poly b, poly a, poly s, int64_t *error) {
    const ring *r = evaluator->work.ring;
    PARALLEL_FOR(r)
    for (int32_t i = b.first; i < b.end; i++)
        rlwe_limb(ring_prime(r, i), limb(b, i), limb(a, i), limb(s, i), error);
    evaluator->work.counters.ntts += poly_limbs(b);
    memory_wipe(error, r->degree * sizeof *error);
}

ckks_status rlwe_sample(ckks_evaluator *evaluator, poly b, poly a, poly s) {
    SCRATCH_SCOPE(evaluator);
    int64_t *error = NULL;
    CKKS_TRY(draw_error(evaluator, &error));
    rlwe_sample_with(evaluator, b, a, s, error);
    return ckks_ok();
}

static ckks_status fill_public_key(ckks_evaluator *evaluator, ckks_public_key *key,
                                   const ckks_secret_key *secret) {
    key->id = secret->id;
    CKKS_TRY(entropy_draw(evaluator->context->entropy, &key->uniform_seed));
    sample_uniform(evaluator->work.ring, key->a, &key->uniform_seed, 0);
    return rlwe_sample(evaluator, key->b, key->a, secret->s);
}

ckks_status ckks_public_key_generate(ckks_evaluator *evaluator, ckks_public_key **key,
                                     const ckks_secret_key *secret) {
    REQUIRE_POINTERS(evaluator && key && secret);
    CKKS_TRY(check_same_params(evaluator->context, secret->context, "the secret key"));
    ckks_public_key *made = NULL;
    CKKS_TRY(public_key_allocate(&made, evaluator->context));
    const ckks_status status = fill_public_key(evaluator, made, secret);
    if (status.code)
        ckks_public_key_destroy(made);
    else
        *key = made;
    return status;
}

static void hand_over(const switching_key *key, int32_t row) {
    if (key->consumer.take) key->consumer.take(key->consumer.user, key, row);
}

/* Each limb is finished and packed while it is in cache. */
static ckks_status fill_packed_row(ckks_evaluator *evaluator, const switching_key *key, int32_t row,
                                   poly source, poly target) {
    SCRATCH_SCOPE(evaluator);
    const ring *r = evaluator->work.ring;
    poly of_thread[2];
    int64_t *error = NULL;
    CKKS_TRY(poly_scratch(&evaluator->work, of_thread, 2, 0, r->threads));
    CKKS_TRY(draw_error(evaluator, &error));
#pragma omp parallel num_threads(r->threads)
    {
        const int32_t thread = omp_get_thread_num();
        uint64_t *b = limb(of_thread[0], thread), *a = limb(of_thread[1], thread);
        if (thread == 0 && row > 0) hand_over(key, row - 1);
#pragma omp for schedule(dynamic) nowait
        for (int32_t i = -key->shape.specials; i < key->shape.limbs; i++) {
            const prime *p = ring_prime(r, i);
            key_draw_limb(r, key, row, i, a);
            rlwe_limb(p, b, a, limb(target, i), error);
            limb_add_gadget(r, b, source, key, row, i);
            p->kernels->pack(p, key_limb_to_fill(r, key, row, 0, i), b, r->degree);
        }
    }
    evaluator->work.counters.ntts += (uint64_t)(key->shape.specials + key->shape.limbs);
    memory_wipe(error, r->degree * sizeof *error);
    return ckks_ok();
}

static ckks_status fill_draft_row(ckks_evaluator *evaluator, const switching_key *key, int32_t row,
                                  poly source, poly target) {
    const ring *r = evaluator->work.ring;
    const poly b = key_row(r, key, row, 0), a = key_row(r, key, row, 1);
    sample_uniform(r, a, &key->uniform_seed, (uint32_t)row);
    CKKS_TRY(rlwe_sample(evaluator, b, a, target));
    add_gadget(r, b, source, key, row);
    return ckks_ok();
}

ckks_status switching_key_fill(ckks_evaluator *evaluator, switching_key *key, poly source,
                               poly target) {
    for (int32_t row = 0; row < key_row_count(key); row++)
        CKKS_TRY(key->form == KEY_DRAFT ? fill_draft_row(evaluator, key, row, source, target)
                                        : fill_packed_row(evaluator, key, row, source, target));
    hand_over(key, key_row_count(key) - 1);
    return ckks_ok();
}

ckks_status switching_key_generate(ckks_evaluator *evaluator, switching_key *key,
                                   const ckks_secret_key *secret, const ckks_secret_key *other) {
    SCRATCH_SCOPE(evaluator);
    const ring *r = evaluator->work.ring;
    REQUIRE_POINTERS(other || key->spec.kind < KEY_TO_SPARSE);
    if (key->spec.kind == KEY_TO_OTHER) key->target_id = other->id;
    if (key->spec.kind == KEY_TO_SPARSE || key->spec.kind == KEY_TO_OTHER)
        return switching_key_fill(evaluator, key, secret->s, other->s);

    poly derived; /* s², σ of the sparse secret, or σ⁻¹(s) */
    CKKS_TRY(poly_scratch(&evaluator->work, &derived, 1, -key->shape.specials, key->shape.limbs));
    uint32_t *table = arena_take(&evaluator->work.scratch, r->degree * sizeof *table);
    if (!table) return out_of_memory("an automorphism");
    const uint32_t g = key_spec_galois(r, key->spec);
    poly source = leaves_sparse_secret(key->spec.kind) ? other->s : secret->s, target = secret->s;
    if (key->spec.kind == KEY_RELINEARIZATION) {
        poly_multiply_add(r, derived, secret->s, secret->s, (poly){0});
        source = derived;
    } else if (key->spec.kind == KEY_FROM_ROTATED) {
        automorphism_table(r, table, g);
        poly_permute(r, derived, source, table);
        source = derived;
    } else {
        automorphism_table(r, table, galois_inverse(r, g));
        poly_permute(r, derived, target, table);
        target = derived;
    }
    const ckks_status status = switching_key_fill(evaluator, key, source, target);
    poly_wipe(derived);
    return status;
}

ckks_status switching_key_new(ckks_evaluator *evaluator, switching_key *key, key_spec spec,
                              key_form form, const ckks_secret_key *secret,
                              const ckks_secret_key *other) {
    const ckks_context *context = evaluator->context;
    CKKS_TRY(switching_key_create(context, key, spec, key_spec_shape(&context->chain, spec), form));
    CKKS_TRY(entropy_draw(context->entropy, &key->uniform_seed));
    return switching_key_generate(evaluator, key, secret, other);
}

static ckks_status fill_keys(ckks_evaluator *evaluator, ckks_keys *keys, const ckks_key_plan *plan,
                             const ckks_secret_key *secret, const ckks_secret_key *sparse) {
    keys->id = secret->id;
    for (size_t k = 0; k < plan->count; k++) {
        const key_form form = key_form_in_use(evaluator->context, plan->specs[k]);
        CKKS_TRY(
            switching_key_new(evaluator, &keys->list[k], plan->specs[k], form, secret, sparse));
    }
    return ckks_ok();
}

ckks_status ckks_keys_generate(ckks_evaluator *evaluator, ckks_keys **keys,
                               const ckks_key_plan *plan, const ckks_secret_key *secret) {
    REQUIRE_POINTERS(evaluator && keys && plan && secret);
    CKKS_TRY(check_same_params(evaluator->context, plan->context, "the key plan"));
    CKKS_TRY(check_same_params(evaluator->context, secret->context, "the secret key"));
    ckks_secret_key *sparse = NULL;
    ckks_keys *made = NULL;
    CKKS_TRY(sparse_secret_generate(evaluator, &sparse));
    ckks_status status = keys_allocate(&made, evaluator->context, plan->count);
    if (!status.code) status = fill_keys(evaluator, made, plan, secret, sparse);
    ckks_secret_key_destroy(sparse);
    if (status.code)
        ckks_keys_destroy(made);
    else
        *keys = made;
    return status;
}
