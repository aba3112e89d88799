#include "base/chacha.h"

#include <string.h>

static uint32_t load_word(const uint8_t *bytes) {
    return bytes[0] | (uint32_t)bytes[1] << 8 | (uint32_t)bytes[2] << 16 | (uint32_t)bytes[3] << 24;
}

chacha chacha_start(const uint8_t key[CHACHA_KEY_BYTES], uint32_t nonce_0, uint32_t nonce_1,
                    uint32_t nonce_2) {
    static const uint8_t constant[] = "expand 32-byte k";
    chacha stream = {.words = {[13] = nonce_0, [14] = nonce_1, [15] = nonce_2}};
    for (size_t i = 0; i < 4; i++) stream.words[i] = load_word(constant + 4 * i);
    for (size_t i = 0; i < 8; i++) stream.words[4 + i] = load_word(key + 4 * i);
    return stream;
}

static inline uint32_t rotate_left(uint32_t x, uint32_t bits) {
    return x << bits | x >> (32 - bits);
}

static inline void quarter_round(uint32_t *x, size_t a, size_t b, size_t c, size_t d) {
    x[a] += x[b], x[d] = rotate_left(x[d] ^ x[a], 16);
    x[c] += x[d], x[b] = rotate_left(x[b] ^ x[c], 12);
    x[a] += x[b], x[d] = rotate_left(x[d] ^ x[a], 8);
    x[c] += x[d], x[b] = rotate_left(x[b] ^ x[c], 7);
}

void chacha_blocks(chacha *stream, uint8_t *out, size_t blocks) {
    for (size_t block = 0; block < blocks; block++, out += CHACHA_BLOCK_BYTES) {
        uint32_t x[16];
        memcpy(x, stream->words, sizeof x);
        for (size_t round = 0; round < 20; round += 2) {
            for (size_t i = 0; i < 4; i++) quarter_round(x, i, 4 + i, 8 + i, 12 + i);
            for (size_t i = 0; i < 4; i++)
                quarter_round(x, i, 4 + (i + 1) % 4, 8 + (i + 2) % 4, 12 + (i + 3) % 4);
        }
        for (size_t i = 0; i < 16; i++) {
            const uint32_t word = x[i] + stream->words[i];
            for (size_t k = 0; k < 4; k++) out[4 * i + k] = (uint8_t)(word >> (8 * k));
        }
        stream->words[CHACHA_COUNTER_WORD]++;
    }
}
