#include <ckks/status.h>

#include <stdarg.h>
#include <stdio.h>

ckks_status ckks_ok(void) {
    return (ckks_status){.code = CKKS_OK};
}

ckks_status ckks_fail(ckks_code code, const char *format, ...) {
    ckks_status status = {.code = code};
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(status.message, sizeof status.message, format, arguments);
    va_end(arguments);
    return status;
}
