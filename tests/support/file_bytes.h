/* Files as bytes, for tests that damage them. */
#ifndef TESTS_SUPPORT_FILE_BYTES_H
#define TESTS_SUPPORT_FILE_BYTES_H

#include <ckks/lr_files.h>

/* From the top of the repository, where tests run. */
#define FIXTURES "tests/fixtures/v1/"

typedef struct file_bytes {
    uint8_t *bytes; /* release with free() */
    size_t size;
} file_bytes;

file_bytes read_whole(const char *path);   /* asserts that it can */
ckks_lr_setup *read_job(const char *path); /* release with free() */
/* A ckks_sink that appends to a file_bytes. */
ckks_status append_bytes(void *file, const uint8_t *bytes, size_t size);

/* The offset of the payload of the first record with this tag, which must exist. */
size_t find_payload(file_bytes file, uint64_t tag);
/* Makes every checksum right, as far as the sizes lead, so that an edit reaches the parsers. */
void repair_checksums(file_bytes file);
/* Loads a file of any type as its user would, and computes a little with it. */
ckks_status load_any_file(file_bytes file);

#endif
