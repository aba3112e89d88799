#include "session.h"

#include "base/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* Knuth's linear congruential generator. Its top 53 bits make a double. */
double *uniform_values(size_t count, uint64_t seed) {
    double *values = allocate(count, sizeof *values);
    for (size_t k = 0; k < count; k++) {
        seed = seed * 6364136223846793005U + 1442695040888963407U;
        values[k] = ldexp((double)(seed >> 11), -52) - 1;
    }
    return values;
}

ckks_status session_open(session *s, const bench *b, const ckks_chain *chain) {
    *s = (session){0};
    CKKS_TRY(
        ckks_context_create(&s->context, &(ckks_params){.chain = chain, .threads = b->threads}));
    CKKS_TRY(ckks_evaluator_create(&s->evaluator, s->context));
    CKKS_TRY(ckks_secret_key_generate(s->evaluator, &s->secret));
    CKKS_TRY(ckks_key_plan_create(&s->plan, s->context));
    CKKS_TRY(ckks_plaintext_create(&s->plain, s->context));
    CKKS_TRY(ckks_ciphertext_create(&s->a, s->context));
    CKKS_TRY(ckks_ciphertext_create(&s->b, s->context));
    return ckks_ciphertext_create(&s->out, s->context);
}

void session_close(session *s) {
    ckks_ciphertext_destroy(s->a);
    ckks_ciphertext_destroy(s->b);
    ckks_ciphertext_destroy(s->out);
    ckks_plaintext_destroy(s->plain);
    ckks_bootstrapper_destroy(s->bootstrapper);
    ckks_keys_destroy(s->keys);
    ckks_key_plan_destroy(s->plan);
    ckks_secret_key_destroy(s->secret);
    ckks_evaluator_destroy(s->evaluator);
    ckks_context_destroy(s->context);
    *s = (session){0};
}

ckks_status session_add_bootstrap(session *s, bool real) {
    CKKS_TRY(ckks_bootstrapper_create(s->evaluator, &s->bootstrapper,
                                      &(ckks_bootstrap_options){.real = real}));
    return ckks_key_plan_add_bootstrap_only(s->plan, s->bootstrapper);
}

ckks_status session_make_keys(session *s) {
    const double needed = (double)ckks_key_plan_memory(s->plan);
    const double memory = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    if (memory > 0 && needed > memory)
        return ckks_fail(CKKS_LIMIT_EXCEEDED, "the keys take %.1f GB, and this machine has %.1f",
                         needed / 1e9, memory / 1e9);
    CKKS_TRY(ckks_evaluator_use_keys(s->evaluator, NULL));
    ckks_keys_destroy(s->keys);
    s->keys = NULL;
    CKKS_TRY(ckks_keys_generate(s->evaluator, &s->keys, s->plan, s->secret));
    return ckks_evaluator_use_keys(s->evaluator, s->keys);
}

ckks_status session_encrypt(session *s, ckks_ciphertext *out, const double *real,
                            const double *imaginary, size_t slots, int32_t level) {
    CKKS_TRY(ckks_encode(s->evaluator, s->plain, real, imaginary, slots, level));
    return ckks_encrypt_secret(s->evaluator, out, s->plain, s->secret);
}

enum { SWEEP_BYTES = 1 << 30, SWEEP_BLOCKS = 256, SWEEP_RUNS = 5 };

typedef struct memory_sweep {
    uint8_t *memory;
    int32_t threads;
} memory_sweep;

/* The C library's search reads with the widest vectors that the CPU has. */
static ckks_status read_all(void *user) {
    const memory_sweep *s = user;
    const size_t block = SWEEP_BYTES / SWEEP_BLOCKS;
    int32_t found = 0;
#pragma omp parallel for num_threads(s->threads) reduction(+ : found)
    for (size_t k = 0; k < SWEEP_BLOCKS; k++)
        found += memchr(s->memory + k * block, 0, block) != NULL;
    return found ? ckks_fail(CKKS_INVALID_ARGUMENT, "the memory sweep stopped early") : ckks_ok();
}

static double measure_bandwidth(uint32_t threads) {
    memory_sweep s = {memory_allocate(SWEEP_BYTES), (int32_t)threads};
    if (!s.memory) {
        require(out_of_memory("measuring its bandwidth"));
        return 0;
    }
    memset(s.memory, 1, SWEEP_BYTES);
    line timed = {0};
    require(time_runs(&timed, SWEEP_RUNS, read_all, &s));
    free(s.memory);
    return SWEEP_BYTES / timed.median_ms;
}

void session_count(const session *s, ckks_counters *total, ckks_counters before) {
    const ckks_counters now = ckks_evaluator_counters(s->evaluator);
    total->ntts += now.ntts - before.ntts;
    total->bytes += now.bytes - before.bytes;
}

void session_describe(bench *b, const session *s, line *l, ckks_counters total, size_t runs) {
    enum { NTT_BITS = 40, NTT_RUNS = 101 };
    const ckks_chain *chain = ckks_context_chain(s->context);
    l->log_qp = ckks_chain_log_qp(chain);
    l->key_bytes = ckks_key_plan_memory(s->plan);
    if (b->form == FORM_CSV) return;
    const uint32_t threads = ckks_context_threads(s->context);
    if (b->bytes_per_ms == 0) b->bytes_per_ms = measure_bandwidth(threads);
    line ntt = {0};
    require(time_ntt(&ntt, chain->log_n, NTT_BITS, false, NTT_RUNS));
    l->ntt_ms = (double)total.ntts / (double)runs * ntt.median_ms / threads;
    l->memory_ms = (double)total.bytes / (double)runs / b->bytes_per_ms;
}

ckks_status session_time(bench *b, const session *s, line *l, size_t runs, work *timed,
                         void *user) {
    const ckks_counters before = ckks_evaluator_counters(s->evaluator);
    ckks_counters total = {0};
    CKKS_TRY(time_runs(l, runs, timed, user));
    session_count(s, &total, before);
    session_describe(b, s, l, total, runs + 1);
    return ckks_ok();
}

void session_check(session *s, line *l, const double *real, const double *imaginary,
                   double least_bits) {
    ckks_precision precision = {0};
    require(ckks_measure_precision(s->evaluator, &precision, s->out, real, imaginary, s->secret));
    require_bits(l, precision.worst_bits, least_bits);
}
