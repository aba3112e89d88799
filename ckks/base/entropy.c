#include "base/entropy.h"

#include "base/secrecy.h"

#include <errno.h>
#include <string.h>
#include <sys/random.h>

static void draw_repeatably(entropy *source, seed *out) {
    const uint8_t zero_key[CHACHA_KEY_BYTES] = {0};
    chacha stream =
        chacha_start(zero_key, (uint32_t)source->insecure_seed,
                     (uint32_t)(source->insecure_seed >> 32), atomic_fetch_add(&source->draws, 1));
    uint8_t block[CHACHA_BLOCK_BYTES];
    chacha_blocks(&stream, block, 1);
    memcpy(out->bytes, block, sizeof out->bytes);
}

ckks_status entropy_draw(entropy *source, seed *out) {
    if (source->insecure_seed) {
        draw_repeatably(source, out);
        return ckks_ok();
    }
    ssize_t got = 0;
    do got = getrandom(out->bytes, sizeof out->bytes, 0);
    while (got < 0 && errno == EINTR);
    if (got != (ssize_t)sizeof out->bytes)
        return ckks_fail(CKKS_NO_ENTROPY, "the system gave no random bytes (getrandom: error %d)",
                         errno);
    return ckks_ok();
}

ckks_status entropy_draw_secret(entropy *source, seed *out) {
    CKKS_TRY(entropy_draw(source, out));
    mark_secret(out, sizeof *out);
    return ckks_ok();
}
