/* The parties' terms, added up to ordinary key files. */
#include "io/threshold_offer.h"

static ckks_status put_public_key(ckks_evaluator *evaluator, ckks_writer *writer,
                                  joint_set *answers, const seed *common) {
    SCRATCH_SCOPE(evaluator);
    ckks_public_key key = {.context = evaluator->context,
                           .id = writer->key_id,
                           .uniform_seed = seed_derive(common, FOR_PUBLIC_KEY, 0)};
    CKKS_TRY(poly_scratch(&evaluator->work, &key.b, 1, 0, evaluator->context->top_limbs));
    CKKS_TRY(get_sum(evaluator, answers, key.b));
    return ckks_write_public_key(writer, &key);
}

static ckks_status put_summed_key(ckks_evaluator *evaluator, ckks_writer *writer,
                                  joint_set *answers, first_round *round, size_t index) {
    SCOPED_KEY key = {0};
    CKKS_TRY(proposed_key(&key, &round->proposal, index));
    key.two_round = key.spec.kind == KEY_RELINEARIZATION;
    if (key.two_round) CKKS_TRY(get_key_sum(evaluator, &round->offers, &key, 2));
    CKKS_TRY(get_key_sum(evaluator, answers, &key, 1));
    put_switching_key(writer, evaluator->work.ring, &key);
    return writer->status;
}

ckks_status ckks_joint_assemble(ckks_evaluator *evaluator, const char *public_key,
                                const char *evaluation_keys, const char *const *offers,
                                const char *const *keys, size_t count) {
    REQUIRE_POINTERS(evaluator && public_key && evaluation_keys && offers && keys);
    const ckks_context *context = evaluator->context;
    SCOPED_ROUND round = {0};
    SCOPED_SET answers = {0};
    CKKS_TRY(first_round_open(&round, offers, count, context));
    CKKS_TRY(joint_set_open_all(&answers, keys, count, CKKS_FILE_JOINT_KEYS, context));
    if (memcmp(&answers.files[0].head.id, &round.id, sizeof round.id) != 0)
        return ckks_fail(CKKS_KEY_MISMATCH, "%.300s answers other offers than these",
                         answers.files[0].reader->name);
    for (size_t k = 0; k < count; k++) /* past the transport keys */
        round.offers.files[k].at.offset += poly_records_size(&context->ring, 0, 1);

    SCOPED_WRITER to_owners = NULL;
    SCOPED_WRITER to_server = NULL;
    CKKS_TRY(public_create(&to_owners, public_key, CKKS_FILE_PUBLIC_KEY, context, round.id));
    CKKS_TRY(public_create(&to_server, evaluation_keys, CKKS_FILE_KEYS, context, round.id));
    CKKS_TRY(put_public_key(evaluator, to_owners, &answers, &round.proposal.common));
    put_key_count(to_server, round.proposal.plan->count);
    for (size_t k = 0; k < round.proposal.plan->count; k++)
        CKKS_TRY(put_summed_key(evaluator, to_server, &answers, &round, k));
    CKKS_TRY(ckks_writer_finish(to_server));
    return ckks_writer_finish(to_owners);
}
