#ifndef TESTS_CONSTANT_TIME_TAINT_H
#define TESTS_CONSTANT_TIME_TAINT_H

#include "base/secrecy.h"
#include "support/fixture.h"

#include <valgrind/memcheck.h>

/* Valgrind holds each of these 64-bit words to depend on a secret. */
static inline void assert_secret(const void *words, size_t count) {
    size_t secret_words = 0;
    for (size_t k = 0; k < count; k++) {
        uint64_t undefined_bits = 0;
        (void)VALGRIND_GET_VBITS((const uint64_t *)words + k, &undefined_bits, sizeof(uint64_t));
        secret_words += undefined_bits != 0;
    }
    ck_assert_uint_eq(secret_words, count);
}

#endif
