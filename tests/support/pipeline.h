/* One computation that passes through every layer, a bootstrap included. It returns its failures
 * and asserts nothing, so it can run in threads, or while allocations are made to fail. */
#ifndef TESTS_SUPPORT_PIPELINE_H
#define TESTS_SUPPORT_PIPELINE_H

#include <ckks/ckks.h>

enum { PIPELINE_LEVELS = 3, PIPELINE_SLOTS = 8 };

typedef struct pipeline {
    ckks_context *context;
    ckks_evaluator *evaluator;
    ckks_secret_key *secret;
    ckks_public_key *public_key;
    ckks_bootstrapper *bootstrapper;
    ckks_transform *transform;
    ckks_key_plan *plan;
    ckks_keys *keys;
    ckks_plaintext *plain;
    ckks_ciphertext *inputs[2];
} pipeline;

typedef struct pipeline_result {
    uint64_t digest; /* of every residue */
    double bits;     /* of the worst slot */
} pipeline_result;

/* Makes keys and inputs, and evaluates nothing. Close it even if this fails. */
ckks_status pipeline_open(pipeline *p, ckks_params params);
void pipeline_close(pipeline *p);
/* With an evaluator of its own. */
ckks_status pipeline_evaluate(const pipeline *p, pipeline_result *result);
/* Opens, evaluates and closes. */
ckks_status pipeline_run(ckks_params params, pipeline_result *result);

#endif
