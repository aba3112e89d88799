/* Included ahead of each file for clang-tidy alone. Its analyser sees one file at a time, so
 * without this it follows paths on which ckks_fail() succeeds, or ckks_ok() fails. */
#ifndef TOOLS_CHECK_ANALYZER_H
#define TOOLS_CHECK_ANALYZER_H

#include <ckks/status.h>

static inline ckks_status status_with_code(ckks_code code, ckks_status status) {
    status.code = code;
    return status;
}

#define ckks_ok() status_with_code(CKKS_OK, ckks_ok())
#define ckks_fail(code, ...) status_with_code(code, ckks_fail(CKKS_OK, __VA_ARGS__))

#endif
