/* ChaCha20 on many blocks at once: register k holds word k of each. Follows a lanes_*.h. */
#ifndef CKKS_KERNELS_VECTOR_CHACHA_H
#define CKKS_KERNELS_VECTOR_CHACHA_H

enum { STATE_WORDS = 16, BLOCKS_AT_ONCE = 2 * LANES };

INLINE void quarter_round(words *x, size_t a, size_t b, size_t c, size_t d) {
    x[a] += x[b], x[d] = rotate_words(x[d] ^ x[a], 16);
    x[c] += x[d], x[b] = rotate_words(x[b] ^ x[c], 12);
    x[a] += x[b], x[d] = rotate_words(x[d] ^ x[a], 8);
    x[c] += x[d], x[b] = rotate_words(x[b] ^ x[c], 7);
}

INLINE words starting_words(const chacha *stream, size_t k) {
    words x = {0};
    if (k == CHACHA_COUNTER_WORD)
        for (uint32_t block = 0; block < BLOCKS_AT_ONCE; block++) x[block] = block;
    return x + stream->words[k];
}

/* From word by word to block by block. Each perfect shuffle moves one of the four bits of the
 * word's number from the top of its position to the bottom. */
INLINE void transpose(words *x) {
    UNROLLED for (size_t distance = STATE_WORDS / 2; distance > 0; distance /= 2) {
        UNROLLED for (size_t k = 0; k < STATE_WORDS; k++) {
            if ((k & distance) == 0) zip_words(&x[k], &x[k + distance]);
        }
    }
}

static void key_stream(chacha *stream, uint8_t *out, size_t blocks) {
    for (; blocks >= BLOCKS_AT_ONCE; blocks -= BLOCKS_AT_ONCE) {
        words x[STATE_WORDS];
        UNROLLED for (size_t k = 0; k < STATE_WORDS; k++) x[k] = starting_words(stream, k);
        for (size_t round = 0; round < 20; round += 2) {
            UNROLLED for (size_t i = 0; i < 4; i++) quarter_round(x, i, 4 + i, 8 + i, 12 + i);
            UNROLLED for (size_t i = 0; i < 4; i++) {
                quarter_round(x, i, 4 + (i + 1) % 4, 8 + (i + 2) % 4, 12 + (i + 3) % 4);
            }
        }
        UNROLLED for (size_t k = 0; k < STATE_WORDS; k++) x[k] += starting_words(stream, k);
        transpose(x);
        UNROLLED for (size_t k = 0; k < STATE_WORDS; k++, out += sizeof(lanes)) {
            store(out, (lanes)x[k]);
        }
        stream->words[CHACHA_COUNTER_WORD] += BLOCKS_AT_ONCE;
    }
    chacha_blocks(stream, out, blocks);
}

#endif
