#include "base/archive.h"

#include "base/failure.h"

#include <math.h>
#include <stdlib.h>

enum { WORD_BYTES = 8, ARCHIVE_VERSION = 1, FRAME_BYTES = 3 * WORD_BYTES };

static uint64_t fnv1a(const uint8_t *bytes, size_t size) {
    uint64_t hash = 0xcbf29ce484222325;
    for (size_t i = 0; i < size; i++) hash = (hash ^ bytes[i]) * 0x100000001b3;
    return hash;
}

static uint64_t word_at(const uint8_t *bytes) {
    uint64_t word = 0;
    for (size_t i = 0; i < WORD_BYTES; i++) word |= (uint64_t)bytes[i] << (8 * i);
    return word;
}

static void put_bytes(archive *buffer, const void *bytes, size_t size) {
    if (!buffer->failed && size > buffer->size - buffer->position) {
        buffer->size = 2 * (buffer->position + size);
        uint8_t *larger = realloc(buffer->output, buffer->size);
        if (larger) buffer->output = larger;
        buffer->failed = !larger;
    }
    if (buffer->failed || !buffer->output) return;
    memcpy(buffer->output + buffer->position, bytes, size);
    buffer->position += size;
}

static void transfer_bytes(archive *buffer, void *bytes, size_t size) {
    if (!buffer->input) {
        put_bytes(buffer, bytes, size);
        return;
    }
    if (size > buffer->size - buffer->position) buffer->failed = true;
    if (buffer->failed) return;
    memcpy(bytes, buffer->input + buffer->position, size);
    buffer->position += size;
}

void archive_integer(archive *buffer, uint64_t *value, uint64_t limit) {
    uint8_t bytes[WORD_BYTES];
    for (size_t i = 0; i < WORD_BYTES; i++) bytes[i] = (uint8_t)(*value >> (8 * i));
    transfer_bytes(buffer, bytes, WORD_BYTES);
    if (!buffer->input) return;
    if (word_at(bytes) > limit) buffer->failed = true;
    *value = buffer->failed ? 0 : word_at(bytes);
}

void archive_reals(archive *buffer, double *values, size_t count) {
    for (size_t i = 0; i < count; i++) {
        uint64_t bits = 0;
        memcpy(&bits, &values[i], sizeof bits);
        archive_integer(buffer, &bits, UINT64_MAX);
        if (!buffer->input) continue;
        memcpy(&values[i], &bits, sizeof bits);
        if (!isfinite(values[i])) buffer->failed = true;
    }
}

void archive_text(archive *buffer, char *text, size_t capacity) {
    uint64_t length = buffer->input ? 0 : strlen(text);
    archive_integer(buffer, &length, capacity - 1);
    transfer_bytes(buffer, text, length);
    if (buffer->input) text[buffer->failed ? 0 : length] = '\0';
}

bool archive_holds(archive *buffer, uint64_t words) {
    if (buffer->input && words > (buffer->size - buffer->position) / WORD_BYTES)
        buffer->failed = true;
    return !buffer->failed;
}

archive archive_writer(const char *tag) {
    archive buffer = {0};
    uint64_t version = ARCHIVE_VERSION;
    put_bytes(&buffer, tag, WORD_BYTES);
    archive_integer(&buffer, &version, UINT64_MAX);
    return buffer;
}

ckks_status archive_finish_writing(archive *buffer, uint8_t **bytes, size_t *size) {
    uint64_t checksum = buffer->failed ? 0 : fnv1a(buffer->output, buffer->position);
    archive_integer(buffer, &checksum, UINT64_MAX);
    if (buffer->failed) {
        free(buffer->output);
        return no_memory("a saved copy");
    }
    *bytes = buffer->output;
    *size = buffer->position;
    return ckks_ok();
}

ckks_status archive_reader(archive *buffer, const char *tag, const char *what, const uint8_t *bytes,
                           size_t size) {
    *buffer = (archive){.input = bytes, .failed = true};
    if (size < FRAME_BYTES) return archive_finish_reading(buffer, what);
    if (memcmp(bytes, tag, WORD_BYTES) != 0)
        return ckks_fail(CKKS_WRONG_FILE_TYPE, "this is not saved %s", what);
    if (word_at(bytes + WORD_BYTES) > ARCHIVE_VERSION)
        return ckks_fail(CKKS_NEWER_VERSION, "saved %s: written by a newer release", what);
    size -= WORD_BYTES;
    if (word_at(bytes + size) != fnv1a(bytes, size)) return archive_finish_reading(buffer, what);
    *buffer = (archive){.input = bytes, .position = FRAME_BYTES - WORD_BYTES, .size = size};
    return ckks_ok();
}

ckks_status archive_finish_reading(const archive *buffer, const char *what) {
    if (buffer->failed || buffer->position != buffer->size)
        return ckks_fail(CKKS_BAD_FILE, "saved %s: truncated or damaged", what);
    return ckks_ok();
}
