/* What is secret, said in the code. Under CKKS_CHECK_SECRETS, which `make test-ct` sets, Valgrind
 * takes secrets for uninitialised memory, and so reports each branch and each address that depends
 * on one. In any other build these calls compile to nothing. */
#ifndef CKKS_BASE_SECRECY_H
#define CKKS_BASE_SECRECY_H

#include <stdbool.h>
#include <stddef.h>

#ifdef CKKS_CHECK_SECRETS
#include <valgrind/memcheck.h>
#endif

static inline void mark_secret(const void *memory, size_t bytes) {
#ifdef CKKS_CHECK_SECRETS
    (void)VALGRIND_MAKE_MEM_UNDEFINED(memory, bytes);
#endif
    (void)memory, (void)bytes;
}

/* For what comes from a secret and may be known. `reason` tells the reader why. */
static inline void declassify(const void *memory, size_t bytes, const char *reason) {
#ifdef CKKS_CHECK_SECRETS
    (void)VALGRIND_MAKE_MEM_DEFINED(memory, bytes);
#endif
    (void)memory, (void)bytes, (void)reason;
}

static inline bool declassified(bool fact, const char *reason) {
    declassify(&fact, sizeof fact, reason);
    return fact;
}

#endif
