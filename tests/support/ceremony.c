#include "support/ceremony.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static void name_file(char *path, const ceremony *c, const char *name, uint32_t party) {
    ck_assert_int_lt(snprintf(path, CEREMONY_PATH, "%s/%s-%u", c->folder, name, party),
                     CEREMONY_PATH);
}

ceremony *ceremony_open(fixture *f, uint32_t threshold) {
    static const char *const kinds[FILE_KINDS] = {"secret", "offer", "keys", "pieces", "share"};
    ceremony *c = calloc(1, sizeof *c);
    ck_assert_ptr_nonnull(c);
    *c = (ceremony){
        .f = f, .parties = ckks_context_chain(f->context)->parties, .threshold = threshold};
    const char *temporary = getenv("TMPDIR");
    (void)snprintf(c->folder, CEREMONY_PATH, "%s/joint-XXXXXX", temporary ? temporary : "/tmp");
    ck_assert_ptr_nonnull(mkdtemp(c->folder));
    name_file(c->proposal, c, "proposal", 0);
    name_file(c->public_key, c, "public-key", 0);
    name_file(c->evaluation_keys, c, "evaluation-keys", 0);
    name_file(c->spare, c, "spare", 0);
    for (size_t kind = 0; kind < FILE_KINDS; kind++) {
        for (uint32_t k = 0; k < c->parties; k++) {
            name_file(c->names[kind][k], c, kinds[kind], k + 1);
            c->paths[kind][k] = c->names[kind][k];
        }
    }
    assert_ok(ckks_joint_propose(c->proposal, f->plan, threshold));
    return c;
}

void ceremony_close(ceremony *c) {
    for (size_t kind = 0; kind < FILE_KINDS; kind++)
        for (uint32_t k = 0; k < c->parties; k++) (void)unlink(c->paths[kind][k]);
    const char *const others[] = {c->proposal, c->public_key, c->evaluation_keys, c->spare};
    for (size_t k = 0; k < sizeof others / sizeof *others; k++) (void)unlink(others[k]);
    ck_assert_msg(rmdir(c->folder) == 0, "a stray file is left in %s", c->folder);
    free(c);
}

void ceremony_offer(const ceremony *c) {
    for (uint32_t k = 0; k < c->parties; k++)
        assert_ok(ckks_joint_offer(c->f->evaluator, c->paths[SECRET][k], c->paths[OFFER][k],
                                   c->proposal, k + 1));
}

void ceremony_answer(const ceremony *c) {
    for (uint32_t k = 0; k < c->parties; k++)
        assert_ok(ckks_joint_answer(c->f->evaluator, c->paths[SECRET][k], c->paths[KEYS][k],
                                    c->paths[PIECES][k], c->paths[OFFER], c->parties));
}

void ceremony_finish(const ceremony *c) {
    fixture *f = c->f;
    for (uint32_t k = 0; k < c->parties; k++)
        assert_ok(
            ckks_joint_accept(f->evaluator, c->paths[SECRET][k], c->paths[PIECES], c->parties));
    assert_ok(ckks_joint_assemble(f->evaluator, c->public_key, c->evaluation_keys, c->paths[OFFER],
                                  c->paths[KEYS], c->parties));
    ckks_public_key_destroy(f->public_key);
    ckks_keys_destroy(f->keys);
    assert_ok(ckks_public_key_load(&f->public_key, f->context, c->public_key));
    assert_ok(ckks_keys_load(&f->keys, f->context, c->evaluation_keys));
    assert_ok(ckks_keys_check(f->keys, f->plan));
    assert_ok(ckks_evaluator_use_keys(f->evaluator, f->keys));
}

ceremony *ceremony_run(fixture *f, uint32_t threshold) {
    ceremony *c = ceremony_open(f, threshold);
    ceremony_offer(c);
    ceremony_answer(c);
    ceremony_finish(c);
    return c;
}

ckks_ciphertext *ceremony_encrypt(const ceremony *c, const number *values, size_t slots) {
    fixture *f = c->f;
    ckks_ciphertext *out = new_ciphertext(f);
    assert_ok(ckks_encrypt(f->evaluator, out, encoded(f, values, slots, f->top), f->public_key));
    return out;
}

void ceremony_share(const ceremony *c, const char **shares, const ckks_ciphertext *ciphertext,
                    const uint32_t *group, const ckks_flooding *flooding) {
    for (uint32_t k = 0; k < c->threshold; k++) {
        shares[k] = c->paths[SHARE][group[k] - 1];
        assert_ok(ckks_joint_share(c->f->evaluator, shares[k], NULL, ciphertext,
                                   c->paths[SECRET][group[k] - 1], group, c->threshold, flooding));
    }
}

double plain_error(fixture *f, const number *expected, size_t slots) {
    double *parts = calloc(2 * slots, sizeof *parts), squares = 0;
    ck_assert_ptr_nonnull(parts);
    assert_ok(ckks_decode(f->evaluator, parts, parts + slots, slots, f->plain));
    for (size_t j = 0; j < slots; j++)
        squares += pow(cabs(parts[j] + I * parts[slots + j] - expected[j]), 2);
    free(parts);
    return sqrt(squares / (double)slots);
}
