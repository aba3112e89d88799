/* What the benchmarks share: timing, checking, and one line of results. */
#ifndef BENCH_BENCH_H
#define BENCH_BENCH_H

#include <ckks/ckks.h>

enum { TEXT_SIZE = 128, MAX_RUNS = 2001 };

typedef struct line {
    char library[TEXT_SIZE], operation[TEXT_SIZE], setting[TEXT_SIZE];
    double median_ms;
    /* What the NTTs alone, and the memory traffic alone, would take; 0 where not counted. */
    double ntt_ms, memory_ms;
} line;

typedef struct bench {
    const char *filter; /* a part of "operation,setting" */
    uint32_t threads;
    bool table;
    line *others; /* from --compare */
    size_t other_count;
    size_t lines_printed;
    double bytes_per_ms; /* measured when first needed */
} bench;

/* Both end the program, with status 1, on a failure. */
void require(ckks_status status);
void *allocate(size_t count, size_t size);

__attribute__((format(printf, 2, 3))) line line_for(const char *operation, const char *format, ...);
bool wanted(const bench *b, const line *l);
void report(bench *b, const line *l);
void read_others(bench *b, const char *path);

double now_ms(void);
double median(double *values, size_t count);
/* One call to warm up, then the median of `runs` calls, as the peers' drivers do it. */
double median_ms(size_t runs, void (*work)(void *), void *user);
/* Sets the line's limits from the work that lies between two readings, over `runs` runs. */
void set_limits(bench *b, line *l, const ckks_context *context, ckks_counters before,
                ckks_counters after, size_t runs);

/* A context, its keys and a few objects to work on. */
typedef struct session {
    ckks_context *context;
    ckks_evaluator *evaluator;
    ckks_secret_key *secret;
    ckks_key_plan *plan;
    ckks_keys *keys;
    ckks_plaintext *plain;
    ckks_ciphertext *a, *b, *out;
} session;

session session_open(const bench *b, ckks_params params);
void session_make_keys(session *s);
void session_close(session *s);
void session_encrypt(session *s, ckks_ciphertext *out, const double *real, const double *imaginary,
                     size_t slots, int32_t level);
/* Times `work`, and fills in the line. */
void session_time(bench *b, const session *s, line *l, size_t runs, void (*work)(void *),
                  void *user);
/* Requires s->out to be right to `least_bits` in its worst slot, and returns those that it has. */
double session_check(session *s, const line *l, const double *real, const double *imaginary,
                     double least_bits);
double *uniform_values(size_t count, uint64_t seed); /* in [-1, 1]; release with free() */

void bench_ntt(bench *b);
void bench_leveled(bench *b);
void bench_bootstrap(bench *b);
void bench_training(bench *b);
/* Of a prime below 2^bits, in cache, on one thread. The result is checked. */
double time_ntt(uint32_t log_n, uint32_t bits, bool inverse, size_t runs);

#endif
