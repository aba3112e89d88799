#include "support/file_bytes.h"

#include "io/format.h"
#include "support/suite.h"

#include <stdio.h>
#include <stdlib.h>

ckks_status append_bytes(void *file, const uint8_t *bytes, size_t size) {
    file_bytes *to = file;
    uint8_t *grown = realloc(to->bytes, to->size + size + 1);
    if (!grown) return ckks_fail(CKKS_OUT_OF_MEMORY, "out of memory for a file");
    memcpy(grown + to->size, bytes, size);
    *to = (file_bytes){grown, to->size + size};
    return ckks_ok();
}

file_bytes read_whole(const char *path) {
    file_bytes file = {0};
    uint8_t piece[4096];
    FILE *stream = fopen(path, "rb");
    ck_assert_msg(stream != NULL, "cannot read %s", path);
    for (size_t size = 0; (size = fread(piece, 1, sizeof piece, stream)) > 0;)
        assert_ok(append_bytes(&file, piece, size));
    (void)fclose(stream);
    return file;
}

ckks_lr_setup *read_job(const char *path) {
    ckks_reader *reader = NULL;
    ckks_lr_setup *setup = NULL;
    assert_ok(ckks_reader_open(&reader, path, CKKS_FILE_LR_SETUP));
    assert_ok(ckks_lr_read_setup(reader, &setup));
    ckks_reader_destroy(reader);
    return setup;
}

size_t find_payload(file_bytes file, uint64_t tag) {
    size_t at = HEADER_BYTES;
    while (word_load(file.bytes + at) != tag) {
        at += record_size(word_load(file.bytes + at + WORD_BYTES));
        ck_assert_uint_lt(at, file.size);
    }
    return at + RECORD_HEAD_BYTES;
}

static uint64_t seal_record(file_bytes file, size_t at, size_t payload) {
    const uint64_t seed = record_seed(word_load(file.bytes + HEADER_CHECKSUM_AT), at);
    const uint64_t value = checksum_of(file.bytes + at, RECORD_HEAD_BYTES + payload, seed);
    word_store(file.bytes + at + RECORD_HEAD_BYTES + payload, value);
    return value;
}

void repair_checksums(file_bytes file) {
    if (file.size < HEADER_BYTES + END_BYTES) return;
    const size_t end = file.size - END_BYTES;
    word_store(file.bytes + HEADER_CHECKSUM_AT, checksum_of(file.bytes, HEADER_CHECKSUM_AT, 0));
    checksum digest = checksum_start(0);
    checksum_add(&digest, file.bytes + HEADER_CHECKSUM_AT, WORD_BYTES);
    for (size_t at = HEADER_BYTES; end - at >= CKKS_RECORD_OVERHEAD;) {
        const uint64_t payload = word_load(file.bytes + at + WORD_BYTES);
        if (payload > end - at - CKKS_RECORD_OVERHEAD) break;
        checksum_add_word(&digest, seal_record(file, at, payload));
        at += record_size(payload);
    }
    word_store(file.bytes + end, TAG_END);
    word_store(file.bytes + end + WORD_BYTES, WORD_BYTES);
    word_store(file.bytes + end + RECORD_HEAD_BYTES, checksum_value(&digest));
    (void)seal_record(file, end, WORD_BYTES);
}
