/* The ChaCha20 key stream of RFC 8439. */
#ifndef CKKS_BASE_CHACHA_H
#define CKKS_BASE_CHACHA_H

#include <stddef.h>
#include <stdint.h>

enum { CHACHA_BLOCK_BYTES = 64, CHACHA_KEY_BYTES = 32 };

/* The RFC's state: 4 constants, 8 words of key, the block counter, 3 words of nonce. */
typedef struct chacha {
    uint32_t words[16];
} chacha;

enum { CHACHA_COUNTER_WORD = 12 };

chacha chacha_start(const uint8_t key[CHACHA_KEY_BYTES], uint32_t nonce_0, uint32_t nonce_1,
                    uint32_t nonce_2);
/* Writes the next `blocks` blocks and advances the counter. */
void chacha_blocks(chacha *stream, uint8_t *out, size_t blocks);

#endif
