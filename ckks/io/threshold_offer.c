/* The proposal, and a party's offer. */
#include "io/threshold_offer.h"

#include "threshold/contribute.h"
#include "threshold/transport.h"

enum { SPEC_WORDS = 3, MAX_PROPOSED_KEYS = 1 << 14 };

static void proposal_release(joint_proposal *proposal) {
    ckks_key_plan_destroy(proposal->plan);
}

#define SCOPED_PROPOSAL __attribute__((cleanup(proposal_release))) joint_proposal

static void put_proposal(ckks_writer *writer, const seed *common, const ckks_key_plan *plan) {
    put_seed(writer, common);
    put_key_count(writer, plan->count);
    for (size_t k = 0; k < plan->count; k++) {
        const key_spec spec = plan->specs[k];
        const uint64_t words[SPEC_WORDS] = {spec.kind, spec.step, (uint64_t)spec.limbs};
        put_words(writer, TAG_KEY_SPEC, words, SPEC_WORDS);
    }
}

static ckks_status get_proposal(cursor *at, joint_proposal *proposal, const ckks_context *context) {
    uint64_t count = 0;
    CKKS_TRY(check_transport(context));
    CKKS_TRY(get_seed(at, &proposal->common));
    CKKS_TRY(get_words(at, TAG_KEY_COUNT, &count, 1));
    if (count > MAX_PROPOSED_KEYS) return damaged(at, "it proposes too many keys");
    CKKS_TRY(ckks_key_plan_create(&proposal->plan, context));
    for (size_t k = 0; k < count; k++) {
        uint64_t words[SPEC_WORDS];
        key_spec spec = {0};
        CKKS_TRY(get_words(at, TAG_KEY_SPEC, words, SPEC_WORDS));
        CKKS_TRY(key_spec_of_words(at, context, &spec, words));
        CKKS_TRY(key_plan_add(proposal->plan, spec));
        if (proposal->plan->count != k + 1) return damaged(at, "it proposes a key twice");
    }
    return ckks_ok();
}

ckks_status proposed_key(switching_key *key, const joint_proposal *proposal, size_t index) {
    CKKS_TRY(switching_key_allocate(proposal->plan->context, key, proposal->plan->specs[index]));
    key->uniform_seed = seed_derive(&proposal->common, FOR_SWITCHING_KEY, (uint32_t)index);
    return ckks_ok();
}

ckks_status ckks_joint_propose(const char *proposal, const ckks_key_plan *plan,
                               uint32_t threshold) {
    REQUIRE_POINTERS(proposal && plan);
    const ckks_context *context = plan->context;
    if (threshold < 2 || threshold > context->chain.parties)
        return ckks_fail(CKKS_INVALID_ARGUMENT,
                         "the threshold is %u, and must be from 2 to the number of parties, %u",
                         threshold, chain_parties(&context->chain));
    if (plan->count > MAX_PROPOSED_KEYS)
        return ckks_fail(CKKS_LIMIT_EXCEEDED, "a joint key set holds at most %d keys",
                         MAX_PROPOSED_KEYS);
    CKKS_TRY(check_transport(context));
    seed common, id;
    CKKS_TRY(entropy_draw(context->entropy, &common));
    CKKS_TRY(entropy_draw(context->entropy, &id));
    joint_head head = {.threshold = threshold};
    memcpy(head.id.bytes, id.bytes, sizeof head.id.bytes);
    SCOPED_WRITER writer = NULL;
    CKKS_TRY(joint_create(&writer, proposal, CKKS_FILE_JOINT_PROPOSAL, context, head));
    put_proposal(writer, &common, plan);
    return ckks_writer_finish(writer);
}

static ckks_status put_offer(ckks_evaluator *evaluator, ckks_writer *writer,
                             const joint_proposal *proposal, uint32_t party,
                             const seed *secret_seed, const seed *transport_seed) {
    SCRATCH_SCOPE(evaluator);
    const ring *r = evaluator->work.ring;
    poly b;
    CKKS_TRY(poly_scratch(&evaluator->work, &b, 1, 0, 1));
    CKKS_TRY(transport_key(evaluator, b, &proposal->common, transport_seed, party));
    put_proposal(writer, &proposal->common, proposal->plan);
    put_poly(writer, r, b);

    __attribute__((cleanup(party_secrets_release))) party_secrets secrets = {0};
    CKKS_TRY(party_secrets_derive(evaluator, &secrets, secret_seed));
    for (size_t k = 0; k < proposal->plan->count; k++) {
        if (proposal->plan->specs[k].kind != KEY_RELINEARIZATION) continue;
        SCOPED_KEY key = {0};
        CKKS_TRY(proposed_key(&key, proposal, k));
        CKKS_TRY(relinearization_offer(evaluator, &key, &secrets));
        put_key_rows(writer, r, &key, 2);
    }
    return writer->status;
}

ckks_status ckks_joint_offer(ckks_evaluator *evaluator, const char *secret, const char *offer,
                             const char *proposal, uint32_t party) {
    REQUIRE_POINTERS(evaluator && secret && offer && proposal);
    const ckks_context *context = evaluator->context;
    SCOPED_FILE file = {0};
    SCOPED_PROPOSAL proposed = {0};
    CKKS_TRY(joint_open(&file, proposal, CKKS_FILE_JOINT_PROPOSAL, context));
    CKKS_TRY(get_proposal(&file.at, &proposed, context));
    CKKS_TRY(check_party(context, party));

    const joint_head head = {file.head.id, file.head.threshold, party, OFFERED};
    SCOPED_WRITER kept = NULL;
    SCOPED_WRITER sent = NULL;
    CKKS_TRY(joint_create(&kept, secret, CKKS_FILE_JOINT_SECRET, context, head));
    CKKS_TRY(joint_create(&sent, offer, CKKS_FILE_JOINT_OFFER, context, head));
    SCOPED_SEED secret_seed = {0};
    SCOPED_SEED transport_seed = {0};
    CKKS_TRY(entropy_draw_secret(context->entropy, &secret_seed));
    CKKS_TRY(entropy_draw_secret(context->entropy, &transport_seed));
    CKKS_TRY(put_offer(evaluator, sent, &proposed, party, &secret_seed, &transport_seed));

    const uint64_t offer_digest = checksum_value(&sent->digest);
    put_seed(kept, &transport_seed);
    put_seed(kept, &secret_seed);
    put_words(kept, TAG_OFFER_DIGEST, &offer_digest, 1);
    CKKS_TRY(ckks_writer_finish(sent));
    return ckks_writer_finish(kept);
}

static ckks_status check_same_proposal(joint_file *offer, const first_round *round) {
    const ckks_key_plan *plan = round->proposal.plan;
    SCOPED_PROPOSAL other = {0};
    CKKS_TRY(get_proposal(&offer->at, &other, plan->context));
    if (memcmp(&other.common, &round->proposal.common, sizeof other.common) == 0 &&
        other.plan->count == plan->count &&
        (!plan->count ||
         memcmp(other.plan->specs, plan->specs, plan->count * sizeof *plan->specs) == 0))
        return ckks_ok();
    return ckks_fail(CKKS_KEY_MISMATCH, "%.200s and %.200s follow different proposals",
                     round->offers.files[0].reader->name, offer->reader->name);
}

ckks_status first_round_open(first_round *round, const char *const *paths, size_t count,
                             const ckks_context *context) {
    joint_file *offers = round->offers.files;
    CKKS_TRY(joint_set_open_all(&round->offers, paths, count, CKKS_FILE_JOINT_OFFER, context));
    CKKS_TRY(get_proposal(&offers[0].at, &round->proposal, context));
    for (size_t k = 1; k < count; k++) CKKS_TRY(check_same_proposal(&offers[k], round));
    for (size_t at = 0; at < sizeof round->id.bytes; at += WORD_BYTES) {
        checksum sum = checksum_start(word_load(offers[0].head.id.bytes + at));
        for (size_t k = 0; k < count; k++) checksum_add_word(&sum, offers[k].reader->digest);
        word_store(round->id.bytes + at, checksum_value(&sum));
    }
    return ckks_ok();
}

void first_round_close(first_round *round) {
    joint_set_close(&round->offers);
    proposal_release(&round->proposal);
}
