#include "support/joint_replay.h"

#include <ckks/ckks.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#define OLD(name) FIXTURES "joint/" name
#define PAIR(first, second) ((const char *const[]){first, second}), 2

enum { GIVEN, SECRET, FIRST, SECOND, PATHS, PATH_BYTES = 512 };

typedef struct replay {
    char folder[PATH_BYTES / 2], paths[PATHS][PATH_BYTES];
    ckks_context *context;
    ckks_evaluator *evaluator;
    ckks_ciphertext *vector;
    ckks_plaintext *plain;
} replay;

static void replay_release(replay *r) {
    ckks_plaintext_destroy(r->plain);
    ckks_ciphertext_destroy(r->vector);
    ckks_evaluator_destroy(r->evaluator);
    ckks_context_destroy(r->context);
    for (size_t k = 0; k < PATHS; k++) (void)unlink(r->paths[k]);
    if (rmdir(r->folder) != 0) abort(); /* a step left a stray file */
}

void write_whole(const char *path, file_bytes file) {
    FILE *stream = fopen(path, "wb");
    if (!stream || fwrite(file.bytes, 1, file.size, stream) != file.size || fclose(stream)) abort();
}

static ckks_status replay_init(replay *r) {
    const char *temporary = getenv("TMPDIR");
    (void)snprintf(r->folder, sizeof r->folder, "%s/replay-XXXXXX", temporary ? temporary : "/tmp");
    if (!mkdtemp(r->folder)) abort();
    for (size_t k = 0; k < PATHS; k++)
        (void)snprintf(r->paths[k], PATH_BYTES, "%.255s/%zu", r->folder, k);
    ckks_chain chain;
    CKKS_TRY(ckks_chain_load(&chain, OLD("proposal")));
    CKKS_TRY(ckks_context_create(&r->context, &(ckks_params){.chain = &chain}));
    CKKS_TRY(ckks_evaluator_create(&r->evaluator, r->context));
    CKKS_TRY(ckks_plaintext_create(&r->plain, r->context));
    CKKS_TRY(ckks_ciphertext_create(&r->vector, r->context));
    return ckks_ciphertext_load(r->vector, OLD("vector.enc"));
}

static ckks_status use_secret(const replay *r) {
    const char *given = r->paths[GIVEN];
    const ckks_flooding flooding = {.noise_bound = 1e-9, .tolerance = 1e-4, .bits = 4};
    ckks_joint_facts facts;
    CKKS_TRY(ckks_joint_inspect(&facts, given));
    if (facts.steps == 1)
        return ckks_joint_answer(r->evaluator, given, r->paths[FIRST], r->paths[SECOND],
                                 PAIR(OLD("offer-1"), OLD("offer-2")));
    if (facts.steps == 2)
        return ckks_joint_accept(r->evaluator, given, PAIR(OLD("pieces-1"), OLD("pieces-2")));
    return ckks_joint_share(r->evaluator, r->paths[FIRST], NULL, r->vector, given,
                            (const uint32_t[]){1, 2}, 2, &flooding);
}

/* Steps replace a party's secret, so they get a copy of the fixture. */
static const char *copy_secret(const replay *r, const char *fixture) {
    uint8_t bytes[4096];
    FILE *stream = fopen(fixture, "rb");
    if (!stream) abort();
    write_whole(r->paths[SECRET], (file_bytes){bytes, fread(bytes, 1, sizeof bytes, stream)});
    (void)fclose(stream);
    return r->paths[SECRET];
}

static ckks_status run_step(const replay *r, uint32_t type) {
    const char *given = r->paths[GIVEN], *first = r->paths[FIRST], *second = r->paths[SECOND];
    switch (type) {
    case CKKS_FILE_JOINT_PROPOSAL:
        return ckks_joint_offer(r->evaluator, first, second, given, 1);
    case CKKS_FILE_JOINT_OFFER:
        return ckks_joint_answer(r->evaluator, copy_secret(r, OLD("offered-2")), first, second,
                                 PAIR(given, OLD("offer-2")));
    case CKKS_FILE_JOINT_KEYS:
        return ckks_joint_assemble(r->evaluator, first, second,
                                   (const char *const[]){OLD("offer-1"), OLD("offer-2")},
                                   PAIR(given, OLD("keys-2")));
    case CKKS_FILE_JOINT_PIECES:
        return ckks_joint_accept(r->evaluator, copy_secret(r, OLD("answered-2")),
                                 PAIR(given, OLD("pieces-2")));
    case CKKS_FILE_JOINT_SHARE:
        return ckks_joint_decrypt(r->evaluator, r->plain, NULL, r->vector,
                                  PAIR(OLD("share-1"), given));
    default:
        return use_secret(r);
    }
}

ckks_status replay_joint_file(file_bytes file) {
    ckks_reader *reader = NULL;
    CKKS_TRY(ckks_reader_open_memory(&reader, file.bytes, file.size, CKKS_FILE_ANY));
    const uint32_t type = ckks_reader_header(reader)->type;
    ckks_reader_destroy(reader);
    __attribute__((cleanup(replay_release))) replay r = {0};
    if (replay_init(&r).code) abort();
    write_whole(r.paths[GIVEN], file);
    return run_step(&r, type);
}
