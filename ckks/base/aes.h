/* AES-256 (FIPS 197) in counter mode, which expands public seeds: a CPU's AES units do that several
 * times as fast as ChaCha20. This plain form looks up tables, so it is not for secrets. */
#ifndef CKKS_BASE_AES_H
#define CKKS_BASE_AES_H

#include <stddef.h>
#include <stdint.h>

enum { AES_BLOCK_BYTES = 16, AES_KEY_BYTES = 32, AES_ROUNDS = 14 };

/* Four columns, each a little-endian word. */
typedef struct aes_block {
    uint32_t columns[4];
} aes_block;

typedef struct aes_key {
    aes_block rounds[AES_ROUNDS + 1];
} aes_key;

void aes_key_schedule(aes_key *key, const uint8_t bytes[AES_KEY_BYTES]);

/* Writes the encryptions of `blocks` values of the counter, whose first column counts up. A vector
 * form may write AES_SLACK bytes more. */
typedef void aes_stream(const aes_key *key, aes_block *counter, uint8_t *out, size_t blocks);
enum { AES_SLACK = 256 };

aes_stream portable_aes_stream;

#endif
