#include "io/threshold_files.h"

#include "base/memory.h"
#include "ring/poly.h"

enum { THRESHOLD, PARTY, STEP, HEAD_WORDS };

static bool is_joint(uint32_t type) {
    return type >= CKKS_FILE_JOINT_PROPOSAL && type <= CKKS_FILE_JOINT_SHARE;
}

ckks_status joint_open(joint_file *file, const char *path, uint32_t type,
                       const ckks_context *context) {
    CKKS_TRY(ckks_reader_open(&file->reader, path, type));
    const ckks_reader *reader = file->reader;
    type = reader->header.type;
    if (!is_joint(type))
        return ckks_fail(CKKS_WRONG_FILE_TYPE, "%.300s holds %s, which is no part of a joint key",
                         path, ckks_file_type_name(type));
    if (context) CKKS_TRY(check_readable(reader, context));
    file->at = cursor_at(reader, reader->offset);
    uint64_t words[HEAD_WORDS];
    CKKS_TRY(get_words(&file->at, TAG_JOINT, words, HEAD_WORDS));
    const uint32_t parties = reader->chain.parties;
    if (words[THRESHOLD] < 2 || words[THRESHOLD] > parties || words[PARTY] > parties ||
        (words[PARTY] == 0) != (type == CKKS_FILE_JOINT_PROPOSAL) || words[STEP] > ACCEPTED ||
        (words[STEP] != NO_STEP) != (type == CKKS_FILE_JOINT_SECRET))
        return damaged(&file->at, "its threshold, party or step is impossible");
    file->head = (joint_head){reader->header.key_id, (uint32_t)words[THRESHOLD],
                              (uint32_t)words[PARTY], (joint_step)words[STEP]};
    return ckks_ok();
}

ckks_status joint_open_secret(joint_file *file, const char *path, joint_step step,
                              const ckks_context *context) {
    static const char *const states[] = {
        [OFFERED] = "has made its offer, and must answer next",
        [ANSWERED] = "has answered, which works only once, and must accept its pieces next",
        [ACCEPTED] = "has finished, and holds its share of the key"};
    CKKS_TRY(joint_open(file, path, CKKS_FILE_JOINT_SECRET, context));
    if (file->head.step == step) return ckks_ok();
    return ckks_fail(CKKS_INVALID_ARGUMENT, "%.300s: party %u %s", path, file->head.party,
                     states[file->head.step]);
}

void joint_close(joint_file *file) {
    ckks_reader_destroy(file->reader);
    memory_wipe(file, sizeof *file);
}

ckks_status check_same_set(const joint_file *a, const joint_file *b) {
    if (memcmp(&a->head.id, &b->head.id, sizeof a->head.id) == 0 &&
        a->head.threshold == b->head.threshold)
        return ckks_ok();
    return ckks_fail(CKKS_KEY_MISMATCH, "%.200s and %.200s belong to different key sets",
                     a->reader->name, b->reader->name);
}

ckks_status ckks_joint_inspect(ckks_joint_facts *facts, const char *path) {
    REQUIRE_POINTERS(facts && path);
    SCOPED_FILE file = {0};
    CKKS_TRY(joint_open(&file, path, CKKS_FILE_ANY, NULL));
    *facts = (ckks_joint_facts){.parties = file.reader->chain.parties,
                                .threshold = file.head.threshold,
                                .party = file.head.party,
                                .steps = file.head.step};
    return ckks_ok();
}

static ckks_status joint_set_add(joint_set *set, const char *path, uint32_t type,
                                 const ckks_context *context) {
    REQUIRE_POINTERS(path);
    SCOPED_FILE file = {0};
    CKKS_TRY(joint_open(&file, path, type, context));
    if (set->count) CKKS_TRY(check_same_set(&set->files[0], &file));
    if (set->parties & party_bit(file.head.party))
        return ckks_fail(CKKS_INVALID_ARGUMENT, "party %u is given twice: the second is %.300s",
                         file.head.party, path);
    set->parties |= party_bit(file.head.party);
    size_t place = set->count++;
    for (; place > 0 && set->files[place - 1].head.party > file.head.party; place--)
        set->files[place] = set->files[place - 1];
    set->files[place] = file;
    file.reader = NULL;
    return ckks_ok();
}

ckks_status joint_set_open(joint_set *set, const char *const *paths, size_t count, uint32_t type,
                           const ckks_context *context) {
    if (count == 0) return ckks_fail(CKKS_INVALID_ARGUMENT, "the list of files is empty");
    for (size_t k = 0; k < count; k++) CKKS_TRY(joint_set_add(set, paths[k], type, context));
    return ckks_ok();
}

ckks_status joint_set_open_all(joint_set *set, const char *const *paths, size_t count,
                               uint32_t type, const ckks_context *context) {
    CKKS_TRY(joint_set_open(set, paths, count, type, context));
    for (uint32_t party = 1; party <= context->chain.parties; party++)
        if (!(set->parties & party_bit(party)))
            return ckks_fail(CKKS_INVALID_ARGUMENT,
                             "all %u parties must take part: %s from party %u is missing",
                             context->chain.parties, ckks_file_type_name(type), party);
    return ckks_ok();
}

void joint_set_close(joint_set *set) {
    for (size_t k = 0; k < set->count; k++) joint_close(&set->files[k]);
}

ckks_status get_sum(ckks_evaluator *evaluator, joint_set *set, poly out) {
    SCRATCH_SCOPE(evaluator);
    const ring *r = evaluator->work.ring;
    poly term;
    CKKS_TRY(poly_scratch(&evaluator->work, &term, 1, out.first, out.end));
    CKKS_TRY(get_poly(&set->files[0].at, r, out));
    for (size_t k = 1; k < set->count; k++) {
        CKKS_TRY(get_poly(&set->files[k].at, r, term));
        poly_add(r, out, out, term);
    }
    return ckks_ok();
}

ckks_status get_key_sum(ckks_evaluator *evaluator, joint_set *set, const switching_key *key,
                        size_t halves) {
    for (int32_t row = 0; row < digit_count(key->shape.limbs, key->shape.digit_size); row++)
        for (size_t half = 0; half < halves; half++)
            CKKS_TRY(get_sum(evaluator, set, key_row(evaluator->work.ring, key, row, half)));
    return ckks_ok();
}

ckks_status public_create(ckks_writer **writer, const char *path, uint32_t type,
                          const ckks_context *context, ckks_key_id id) {
    SCOPED_FILE there = {0};
    if (!joint_open(&there, path, CKKS_FILE_JOINT_SECRET, NULL).code)
        return ckks_fail(CKKS_IO_ERROR, "%.300s holds a party's secret, and is left as it is",
                         path);
    return ckks_writer_create(writer, path, &(ckks_file_header){type, id, &context->chain}, NULL);
}

ckks_status joint_create(ckks_writer **writer, const char *path, uint32_t type,
                         const ckks_context *context, joint_head head) {
    if (type == CKKS_FILE_JOINT_SECRET) {
        const ckks_file_header file = {type, head.id, &context->chain};
        const ckks_write_options options = {.secret = true, .keep_existing = head.step == OFFERED};
        CKKS_TRY(ckks_writer_create(writer, path, &file, &options));
    } else {
        head.step = NO_STEP;
        CKKS_TRY(public_create(writer, path, type, context, head.id));
    }
    const uint64_t words[HEAD_WORDS] = {
        [THRESHOLD] = head.threshold, [PARTY] = head.party, [STEP] = head.step};
    put_words(*writer, TAG_JOINT, words, HEAD_WORDS);
    return ckks_ok();
}

void joint_writer_close(ckks_writer **writer) {
    ckks_writer_destroy(*writer);
}
