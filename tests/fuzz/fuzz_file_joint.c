/* Each step of a joint key, with one of its files mutated. The fixtures are the seeds. */
#include "support/joint_replay.h"

#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    file_bytes file = {0};
    if (size == 0 || append_bytes(&file, data, size).code) return 0;
    repair_checksums(file);
    const ckks_status status = replay_joint_file(file);
    free(file.bytes);
    if (status.code && strlen(status.message) == 0) abort();
    return 0;
}
