/* ChaCha20 on many blocks at once: register k holds word k of each. Follows a lanes_*.h. */
#ifndef CKKS_KERNELS_VECTOR_CHACHA_H
#define CKKS_KERNELS_VECTOR_CHACHA_H

#include "base/memory.h"

#include <string.h>

enum {
    STATE_WORDS = 16,
    BATCH_BLOCKS = 2 * LANES,
    BATCH_BYTES = BATCH_BLOCKS * CHACHA_BLOCK_BYTES,
    MAX_BATCHES = 2
};

/* The rounds take turns: columns (slant 0), then diagonals (slant 1). */
INLINE void quarter_round(words *x, size_t column, size_t slant) {
    words *a = &x[column], *b = &x[4 + (column + slant) % 4];
    words *c = &x[8 + (column + 2 * slant) % 4], *d = &x[12 + (column + 3 * slant) % 4];
    *a += *b, *d = rotate_words(*d ^ *a, 16);
    *c += *d, *b = rotate_words(*b ^ *c, 12);
    *a += *b, *d = rotate_words(*d ^ *a, 8);
    *c += *d, *b = rotate_words(*b ^ *c, 7);
}

INLINE void add_starting_state(words *x, const chacha *stream, uint32_t batch) {
    UNROLLED for (size_t k = 0; k < STATE_WORDS; k++) x[k] += stream->words[k];
    words offsets = {0};
    UNROLLED for (uint32_t block = 0; block < BATCH_BLOCKS; block++) offsets[block] = block;
    x[CHACHA_COUNTER_WORD] += offsets + batch * BATCH_BLOCKS;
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

/* A round is a long chain of dependent steps, so batches run side by side to fill the units. */
INLINE void write_batches(const chacha *stream, uint8_t *out, uint32_t batches) {
    words x[MAX_BATCHES][STATE_WORDS] = {0};
    UNROLLED for (uint32_t batch = 0; batch < batches; batch++) {
        add_starting_state(x[batch], stream, batch);
    }
    for (size_t round = 0; round < 20; round += 2) {
        UNROLLED for (uint32_t k = 0; k < 4 * batches; k++) quarter_round(x[k / 4], k % 4, 0);
        UNROLLED for (uint32_t k = 0; k < 4 * batches; k++) quarter_round(x[k / 4], k % 4, 1);
    }
    UNROLLED for (uint32_t batch = 0; batch < batches; batch++) {
        add_starting_state(x[batch], stream, batch);
        transpose(x[batch]);
        UNROLLED for (size_t k = 0; k < STATE_WORDS; k++, out += sizeof(lanes)) {
            store(out, (lanes)x[batch][k]);
        }
    }
}

/* Even a few blocks are faster cut from a whole batch than made one by one. */
static void write_part_of_batch(const chacha *stream, uint8_t *out, size_t blocks) {
    uint8_t batch[BATCH_BYTES];
    write_batches(stream, batch, 1);
    memcpy(out, batch, blocks * CHACHA_BLOCK_BYTES);
    memory_wipe(batch, sizeof batch);
}

static void key_stream(chacha *stream, uint8_t *out, size_t blocks) {
    const size_t most = (size_t)MAX_BATCHES * BATCH_BLOCKS;
    while (blocks > 0) {
        const size_t part = blocks < BATCH_BLOCKS ? blocks : BATCH_BLOCKS;
        const size_t written = blocks >= most ? most : part;
        if (written == most)
            write_batches(stream, out, MAX_BATCHES);
        else
            write_part_of_batch(stream, out, part);
        stream->words[CHACHA_COUNTER_WORD] += (uint32_t)written;
        out += written * CHACHA_BLOCK_BYTES;
        blocks -= written;
    }
}

#endif
