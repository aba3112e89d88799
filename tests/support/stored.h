/* Ciphertexts of one size, one after another in a file in memory. */
#ifndef TESTS_SUPPORT_STORED_H
#define TESTS_SUPPORT_STORED_H

#include "support/file_bytes.h"
#include "support/fixture.h"

typedef struct stored_file {
    file_bytes file;
    ckks_reader *reader;
    ckks_stored_matrix matrix; /* of one row */
} stored_file;

stored_file store_ciphertexts(const fixture *f, ckks_ciphertext *const *all, size_t count);
void stored_file_release(stored_file *stored);

#endif
