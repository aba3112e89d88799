/* The first round of a joint key, as the later steps read it. */
#ifndef CKKS_IO_THRESHOLD_OFFER_H
#define CKKS_IO_THRESHOLD_OFFER_H

#include "io/threshold_files.h"

typedef struct joint_proposal {
    seed common;
    ckks_key_plan *plan;
} joint_proposal;

/* Allocates key `index` of the plan, with its seed. Release it even if this fails. */
CKKS_MUST_USE ckks_status proposed_key(switching_key *key, const joint_proposal *proposal,
                                       size_t index);

/* Every party's offer, each read as far as its transport key. */
typedef struct first_round {
    joint_set offers;
    joint_proposal proposal;
    ckks_key_id id; /* of the key that these offers make; two runs of one proposal differ in it */
} first_round;

/* `round` must be zeroed; close it even if this fails. */
CKKS_MUST_USE ckks_status first_round_open(first_round *round, const char *const *paths,
                                           size_t count, const ckks_context *context);
void first_round_close(first_round *round);

#define SCOPED_ROUND __attribute__((cleanup(first_round_close))) first_round
#define SCOPED_KEY __attribute__((cleanup(switching_key_release))) switching_key

#endif
