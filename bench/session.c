#include "bench.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

void require(ckks_status status) {
    if (!status.code) return;
    (void)fprintf(stderr, "ckks-bench: %s\n", status.message);
    exit(1);
}

void *allocate(size_t count, size_t size) {
    void *memory = calloc(count, size);
    if (!memory) require(ckks_fail(CKKS_OUT_OF_MEMORY, "out of memory"));
    return memory;
}

double *uniform_values(size_t count, uint64_t seed) {
    double *values = allocate(count, sizeof *values);
    for (size_t k = 0; k < count; k++) {
        seed = seed * 6364136223846793005U + 1442695040888963407U;
        values[k] = ldexp((double)(seed >> 11), -52) - 1;
    }
    return values;
}

session session_open(const bench *b, ckks_params params) {
    session s = {0};
    params.threads = b->threads;
    require(ckks_context_create(&s.context, &params));
    require(ckks_evaluator_create(&s.evaluator, s.context));
    require(ckks_secret_key_generate(s.evaluator, &s.secret));
    require(ckks_key_plan_create(&s.plan, s.context));
    require(ckks_plaintext_create(&s.plain, s.context));
    require(ckks_ciphertext_create(&s.a, s.context));
    require(ckks_ciphertext_create(&s.b, s.context));
    require(ckks_ciphertext_create(&s.out, s.context));
    return s;
}

void session_make_keys(session *s) {
    require(ckks_keys_generate(s->evaluator, &s->keys, s->plan, s->secret));
    require(ckks_evaluator_use_keys(s->evaluator, s->keys));
}

void session_close(session *s) {
    ckks_ciphertext_destroy(s->a);
    ckks_ciphertext_destroy(s->b);
    ckks_ciphertext_destroy(s->out);
    ckks_plaintext_destroy(s->plain);
    ckks_keys_destroy(s->keys);
    ckks_key_plan_destroy(s->plan);
    ckks_secret_key_destroy(s->secret);
    ckks_evaluator_destroy(s->evaluator);
    ckks_context_destroy(s->context);
}

void session_encrypt(session *s, ckks_ciphertext *out, const double *real, const double *imaginary,
                     size_t slots, int32_t level) {
    require(ckks_encode(s->evaluator, s->plain, real, imaginary, slots, level));
    require(ckks_encrypt_secret(s->evaluator, out, s->plain, s->secret));
}

void session_time(bench *b, const session *s, line *l, size_t runs, void (*work)(void *),
                  void *user) {
    const ckks_counters before = ckks_evaluator_counters(s->evaluator);
    l->median_ms = median_ms(runs, work, user);
    set_limits(b, l, s->context, before, ckks_evaluator_counters(s->evaluator), runs + 1);
}

double session_check(session *s, const line *l, const double *real, const double *imaginary,
                     double least_bits) {
    ckks_precision precision = {0};
    require(ckks_measure_precision(s->evaluator, &precision, s->out, real, imaginary, s->secret));
    if (!(precision.worst_bits >= least_bits))
        require(ckks_fail(CKKS_PRECISION_TOO_LOW, "%s, %s: right to %.1f bits, not %.0f",
                          l->operation, l->setting, precision.worst_bits, least_bits));
    return precision.worst_bits;
}
