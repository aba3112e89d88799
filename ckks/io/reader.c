#include "io/reader.h"

#include "base/memory.h"
#include "base/secrecy.h"
#include "io/staged.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <unistd.h>

static const char *const unexpected = "a record is not the one expected";

ckks_status damaged(const cursor *at, const char *why) {
    ckks_status status = ckks_fail(CKKS_BAD_FILE, "%.250s is damaged: %.200s (at byte %" PRIu64 ")",
                                   at->reader->name, why, at->record_offset);
    status.code = CKKS_BAD_FILE; /* lets static analysis see that this is a failure */
    return status;
}

ckks_status check_room(const cursor *at, uint64_t size) {
    if (at->offset <= at->reader->size && size <= at->reader->size - at->offset) return ckks_ok();
    return damaged(at, "a size passes the end of the file");
}

ckks_status check_readable(const ckks_reader *reader, const ckks_context *context) {
    if (chain_equal(&reader->chain, &context->chain)) return ckks_ok();
    return ckks_fail(CKKS_PARAMS_MISMATCH, "%.300s was made with other parameters", reader->name);
}

static ckks_status fetch(cursor *at, uint8_t *bytes, size_t size) {
    const ckks_reader *reader = at->reader;
    CKKS_TRY(check_room(at, size));
    if (reader->descriptor < 0 && size > 0) memcpy(bytes, reader->memory + at->offset, size);
    for (size_t done = 0; reader->descriptor >= 0 && done < size;) {
        const ssize_t got =
            pread(reader->descriptor, bytes + done, size - done, (off_t)(at->offset + done));
        if (got < 0 && errno != EINTR) return system_failure("read", reader->name);
        if (got == 0) return damaged(at, "it was truncated while it was open");
        if (got > 0) done += (size_t)got;
    }
    at->offset += size;
    return ckks_ok();
}

ckks_status get_payload(cursor *at, uint8_t *bytes, size_t size) {
    CKKS_TRY(fetch(at, bytes, size));
    if (at->secret) mark_secret(bytes, size);
    checksum_add(&at->record, bytes, size);
    return ckks_ok();
}

ckks_status get_head(cursor *at, uint64_t *tag, uint64_t *size) {
    uint8_t head[RECORD_HEAD_BYTES] = {0};
    at->record_offset = at->offset;
    at->secret = false;
    at->record = checksum_start(record_seed(at->reader->header_checksum, at->offset));
    CKKS_TRY(get_payload(at, head, sizeof head));
    *tag = word_load(head);
    *size = word_load(head + WORD_BYTES);
    at->secret = *tag == TAG_SECRET || (at->reader->header.type == CKKS_FILE_JOINT_SECRET &&
                                        (*tag == TAG_SEED || *tag == TAG_LIMB));
    return check_room(at, *size);
}

ckks_status expect_head(cursor *at, uint64_t tag, uint64_t size) {
    uint64_t found_tag = 0, found_size = 0;
    CKKS_TRY(get_head(at, &found_tag, &found_size));
    return found_tag == tag && found_size == size ? ckks_ok() : damaged(at, unexpected);
}

ckks_status get_checksum(cursor *at) {
    uint8_t stated[WORD_BYTES] = {0};
    CKKS_TRY(fetch(at, stated, sizeof stated));
    if (declassified(word_load(stated) == checksum_value(&at->record), "true of any sound file"))
        return ckks_ok();
    return damaged(at, "a checksum does not match");
}

ckks_status get_bytes(cursor *at, uint64_t tag, uint8_t *bytes, size_t size) {
    CKKS_TRY(expect_head(at, tag, size));
    CKKS_TRY(get_payload(at, bytes, size));
    return get_checksum(at);
}

ckks_status get_words(cursor *at, uint64_t tag, uint64_t *words, size_t count) {
    CKKS_TRY(get_bytes(at, tag, (uint8_t *)words, count * WORD_BYTES));
    for (size_t k = 0; k < count; k++) words[k] = little_endian(words[k]);
    return ckks_ok();
}

ckks_status ckks_read_words(ckks_reader *reader, uint64_t tag, uint64_t *words, size_t count) {
    REQUIRE_POINTERS(reader && (words || !count));
    cursor at = cursor_at(reader, reader->offset);
    CKKS_TRY(get_words(&at, tag, words, count));
    reader->offset = at.offset;
    return ckks_ok();
}

ckks_status ckks_read_bytes(ckks_reader *reader, uint64_t tag, uint8_t **bytes, size_t *size) {
    REQUIRE_POINTERS(reader && bytes && size);
    cursor at = cursor_at(reader, reader->offset);
    uint64_t found_tag = 0, found_size = 0;
    CKKS_TRY(get_head(&at, &found_tag, &found_size));
    if (found_tag != tag) return damaged(&at, unexpected);
    uint8_t *payload = malloc(found_size + 1);
    if (!payload) return out_of_memory("a record");
    ckks_status status = get_payload(&at, payload, found_size);
    if (!status.code) status = get_checksum(&at);
    if (status.code) {
        free(payload);
        return status;
    }
    *bytes = payload;
    *size = found_size;
    reader->offset = at.offset;
    return ckks_ok();
}

ckks_status skip_record(cursor *at) {
    uint8_t piece[1 << 16];
    uint64_t tag = 0, left = 0;
    CKKS_TRY(get_head(at, &tag, &left));
    while (left > 0) {
        const size_t size = left < sizeof piece ? left : sizeof piece;
        CKKS_TRY(get_payload(at, piece, size));
        if (tag == TAG_SECRET) memory_wipe(piece, size);
        left -= size;
    }
    return get_checksum(at);
}

ckks_status ckks_reader_verify(const ckks_reader *reader) {
    REQUIRE_POINTERS(reader);
    cursor at = cursor_at(reader, HEADER_BYTES);
    checksum digest = checksum_start(0);
    checksum_add_word(&digest, reader->header_checksum);
    while (at.offset < reader->size - END_BYTES) {
        CKKS_TRY(skip_record(&at));
        checksum_add_word(&digest, checksum_value(&at.record));
    }
    if (at.offset == reader->size - END_BYTES &&
        declassified(checksum_value(&digest) == reader->digest, "true of any sound file"))
        return ckks_ok();
    return damaged(&at, "it holds parts of different files");
}
