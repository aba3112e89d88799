/* The files of a joint key, made in a folder of their own. Every helper asserts that
 * it succeeds. */
#ifndef TESTS_SUPPORT_CEREMONY_H
#define TESTS_SUPPORT_CEREMONY_H

#include "support/fixture.h"

typedef enum ceremony_file { SECRET, OFFER, KEYS, PIECES, SHARE, FILE_KINDS } ceremony_file;

enum { CEREMONY_PATH = 256 };

typedef struct ceremony {
    fixture *f;
    uint32_t parties, threshold;
    char folder[CEREMONY_PATH], proposal[CEREMONY_PATH], public_key[CEREMONY_PATH],
        evaluation_keys[CEREMONY_PATH], spare[CEREMONY_PATH];
    char names[FILE_KINDS][CKKS_MAX_PARTIES][CEREMONY_PATH];
    const char *paths[FILE_KINDS][CKKS_MAX_PARTIES]; /* party k + 1 at index k */
} ceremony;

/* Proposes the keys of f->plan. */
ceremony *ceremony_open(fixture *f, uint32_t threshold);
void ceremony_close(ceremony *c); /* removes the folder */

/* Each is one step of all the parties. */
void ceremony_offer(const ceremony *c);
void ceremony_answer(const ceremony *c);
/* Accepts and assembles, and puts the joint keys in place of the fixture's. */
void ceremony_finish(const ceremony *c);
/* All of the above. */
ceremony *ceremony_run(fixture *f, uint32_t threshold);

ckks_ciphertext *ceremony_encrypt(const ceremony *c, const number *values, size_t slots);
/* Writes the shares of a group, and lists their paths. */
void ceremony_share(const ceremony *c, const char **shares, const ckks_ciphertext *ciphertext,
                    const uint32_t *group, const ckks_flooding *flooding);

/* The root mean square distance between the slots of f->plain and their expected values. */
double plain_error(fixture *f, const number *expected, size_t slots);

#endif
