/* The steps of a joint key on the fixtures, with one file swapped for another. */
#ifndef TESTS_SUPPORT_JOINT_REPLAY_H
#define TESTS_SUPPORT_JOINT_REPLAY_H

#include "support/file_bytes.h"

void write_whole(const char *path, file_bytes file); /* aborts if it cannot */

/* Runs the step that reads `file`, which stands for party 1's (for a share, party 2's). It writes
 * in a temporary folder, and removes that. */
ckks_status replay_joint_file(file_bytes file);

#endif
