#include "support/scratch.h"

#include "support/suite.h"

#include <glob.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static char top[PATH_MAX], folder[PATH_MAX];

void scratch_enter(void) {
    const char *temporary = getenv("TMPDIR");
    (void)snprintf(folder, sizeof folder, "%s/ckks-XXXXXX", temporary ? temporary : "/tmp");
    ck_assert(getcwd(top, sizeof top) && mkdtemp(folder) && chdir(folder) == 0);
}

static size_t visit_files(int (*action)(const char *path)) {
    glob_t found = {0};
    const size_t count = glob("*", 0, NULL, &found) == 0 ? found.gl_pathc : 0;
    for (size_t k = 0; action && k < count; k++) ck_assert_int_eq(action(found.gl_pathv[k]), 0);
    globfree(&found);
    return count;
}

void scratch_leave(void) {
    (void)visit_files(remove);
    ck_assert(chdir(top) == 0 && rmdir(folder) == 0);
}

size_t scratch_file_count(void) {
    return visit_files(NULL);
}

const char *from_top(const char *path) {
    static char joined[2 * PATH_MAX];
    (void)snprintf(joined, sizeof joined, "%s/%s", top, path);
    return joined;
}
