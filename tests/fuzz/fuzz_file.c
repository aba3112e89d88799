/* The loaders of libckks and libckks-lr. Checksums are repaired, or no mutation would get past
 * them. The fixtures are the seeds. */
#include "support/file_bytes.h"

#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void check_outcome(ckks_status status) {
    if ((status.code == CKKS_OK) != (status.message[0] == '\0')) abort();
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const file_bytes file = {malloc(size ? size : 1), size};
    if (!file.bytes) return 0;
    memcpy(file.bytes, data, size);
    repair_checksums(file);
    check_outcome(load_any_file(file));

    ckks_reader *reader = NULL;
    if (ckks_reader_open_memory(&reader, file.bytes, size, CKKS_FILE_ANY).code == CKKS_OK)
        check_outcome(ckks_reader_verify(reader));
    ckks_reader_destroy(reader);
    free(file.bytes);
    return 0;
}
