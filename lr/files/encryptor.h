/* Encrypts vectors with whichever key an owner has. */
#ifndef LR_FILES_ENCRYPTOR_H
#define LR_FILES_ENCRYPTOR_H

#include "files/layout.h"

typedef struct encryptor {
    ckks_evaluator *evaluator;
    const ckks_lr_encryption *how;
    ckks_plaintext *plain;
    ckks_ciphertext *out;
    double *values; /* room for a row block; zeros at first */
} encryptor;

/* Release it even if this fails. */
ckks_status encryptor_init(encryptor *e, ckks_evaluator *evaluator, const ckks_lr_encryption *how);
void encryptor_release(encryptor *e);
/* From e->plain to e->out. */
ckks_status encryptor_run(encryptor *e);
/* The layout that `rows` rows get. It encrypts a block and a step to learn their sizes. */
ckks_status encryptor_layout(encryptor *e, data_layout *layout, uint64_t rows);

#endif
