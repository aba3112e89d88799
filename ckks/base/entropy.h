/* Seeds. Each operation that needs randomness asks the kernel for a new one, so no generator state
 * exists for threads to share or for fork() to copy. */
#ifndef CKKS_BASE_ENTROPY_H
#define CKKS_BASE_ENTROPY_H

#include "base/chacha.h"

#include <ckks/status.h>
#include <stdatomic.h>

typedef struct seed {
    uint8_t bytes[CHACHA_KEY_BYTES];
} seed;

/* Zeroed, it draws from the system. Tests and lessons set a fixed seed. */
typedef struct entropy {
    uint64_t insecure_seed;
    atomic_uint draws;
} entropy;

CKKS_MUST_USE ckks_status entropy_draw(entropy *source, seed *out);
/* The same, for a seed that must stay secret: see secrecy.h. */
CKKS_MUST_USE ckks_status entropy_draw_secret(entropy *source, seed *out);

#endif
