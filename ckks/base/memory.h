/* Aligned allocation, and wiping. */
#ifndef CKKS_BASE_MEMORY_H
#define CKKS_BASE_MEMORY_H

#include <ckks/status.h>
#include <stddef.h>

enum { CACHE_LINE_BYTES = 64 };

/* Uninitialised, aligned to a cache line, and on huge pages when large. Release with free(). */
void *memory_allocate(size_t bytes);
/* Zeroes memory that held a secret, in a way that the compiler cannot remove. NULL is ignored. */
void memory_wipe(void *memory, size_t bytes);

static inline ckks_status out_of_memory(const char *purpose) {
    ckks_status status = ckks_fail(CKKS_OUT_OF_MEMORY, "out of memory for %s", purpose);
    status.code = CKKS_OUT_OF_MEMORY; /* lets static analysis see that this is a failure */
    return status;
}

#endif
