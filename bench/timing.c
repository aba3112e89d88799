/* Clocks, and the two limits that the machine sets. */
#include "base/memory.h"
#include "bench.h"

#include <omp.h>
#include <stdlib.h>
#include <string.h>

double now_ms(void) {
    return 1e3 * omp_get_wtime();
}

static int ascending(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

double median(double *values, size_t count) {
    qsort(values, count, sizeof *values, ascending);
    return values[count / 2];
}

double median_ms(size_t runs, void (*work)(void *), void *user) {
    double ms[MAX_RUNS];
    work(user);
    for (size_t run = 0; run < runs; run++) {
        const double start = now_ms();
        work(user);
        ms[run] = now_ms() - start;
    }
    return median(ms, runs);
}

enum { SWEEP_BYTES = 1 << 30, SWEEP_PIECES = 256 };

typedef struct sweep {
    uint8_t *memory;
    int32_t threads;
} sweep;

/* The C library's search reads with the widest vectors that the CPU has. */
static void read_all(void *user) {
    const sweep *s = user;
    const size_t piece = SWEEP_BYTES / SWEEP_PIECES;
    int32_t found = 0;
#pragma omp parallel for num_threads(s->threads) reduction(+ : found)
    for (size_t k = 0; k < SWEEP_PIECES; k++)
        found += memchr(s->memory + k * piece, 0, piece) != NULL;
    if (found) require(ckks_fail(CKKS_INVALID_ARGUMENT, "the memory sweep stopped early"));
}

static double measure_bandwidth(uint32_t threads) {
    sweep s = {memory_allocate(SWEEP_BYTES), (int32_t)threads};
    if (!s.memory) {
        require(out_of_memory("measuring its bandwidth"));
        return 0;
    }
    memset(s.memory, 1, SWEEP_BYTES);
    const double ms = median_ms(5, read_all, &s);
    free(s.memory);
    return SWEEP_BYTES / ms;
}

void set_limits(bench *b, line *l, const ckks_context *context, ckks_counters before,
                ckks_counters after, size_t runs) {
    if (!b->table) return;
    const uint32_t threads = ckks_context_threads(context);
    if (b->bytes_per_ms == 0) b->bytes_per_ms = measure_bandwidth(threads);
    const double ntt_ms = time_ntt(ckks_context_chain(context)->log_n, 40, false, 101);
    l->ntt_ms = (double)(after.ntts - before.ntts) / (double)runs * ntt_ms / threads;
    l->memory_ms = (double)(after.bytes - before.bytes) / (double)runs / b->bytes_per_ms;
}
