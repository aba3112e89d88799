/* What every suite shares: its entry point, and assertions on a status. */
#ifndef TESTS_SUPPORT_SUITE_H
#define TESTS_SUPPORT_SUITE_H

#include <check.h>
#include <ckks/status.h>
#include <string.h>

/* Each test_*.c file defines this; main.c runs it. */
void add_tests(TCase *tests);

#define assert_ok(call)                                                                            \
    do {                                                                                           \
        const ckks_status outcome_ = (call);                                                       \
        ck_assert_msg(outcome_.code == CKKS_OK, "%s: %s", #call, outcome_.message);                \
    } while (0)

/* The call fails with `expected`, and its message holds `words`. */
#define assert_fails(call, expected, words)                                                        \
    do {                                                                                           \
        const ckks_status outcome_ = (call);                                                       \
        ck_assert_msg(outcome_.code == (expected) && strstr(outcome_.message, (words)),            \
                      "%s: code %d, \"%s\"", #call, outcome_.code, outcome_.message);              \
    } while (0)

#endif
