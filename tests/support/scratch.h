/* A temporary folder for one test. */
#ifndef TESTS_SUPPORT_SCRATCH_H
#define TESTS_SUPPORT_SCRATCH_H

#include <stddef.h>

/* Makes the folder and enters it. Leaving removes it with its files. */
void scratch_enter(void);
void scratch_leave(void);
size_t scratch_file_count(void);
/* A path from where the test started. It lasts until the next call. */
const char *from_top(const char *path);

#endif
