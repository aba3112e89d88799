/* Single operations at the top of a chain of one 50-bit prime and `levels` of 40 bits. */
#include "bench.h"

#include <ckks/lr_encrypted.h>
#include <math.h>
#include <stdlib.h>

enum { RUNS = 11, COLUMNS = 32 };

typedef struct leveled {
    session s;
    ckks_public_key *public_key;
    size_t slots;
    int32_t level;
    double *x, *y, *decoded;
} leveled;

static void encode_encrypt(void *user) {
    leveled *c = user;
    require(ckks_encode(c->s.evaluator, c->s.plain, c->x, NULL, c->slots, c->level));
    require(ckks_encrypt(c->s.evaluator, c->s.out, c->s.plain, c->public_key));
}

static void decrypt_decode(void *user) {
    leveled *c = user;
    require(ckks_decrypt(c->s.evaluator, c->s.plain, c->s.out, c->s.secret));
    require(ckks_decode(c->s.evaluator, c->decoded, NULL, c->slots, c->s.plain));
}

static void multiply(void *user) {
    session *s = &((leveled *)user)->s;
    require(ckks_multiply(s->evaluator, s->out, s->a, s->b));
}

static void rotate(void *user) {
    session *s = &((leveled *)user)->s;
    require(ckks_rotate(s->evaluator, s->out, s->a, 1));
}

static void sum_col_vec(void *user) {
    session *s = &((leveled *)user)->s;
    require(ckks_lr_sum_col_vec(s->evaluator, s->out, s->a, COLUMNS));
}

static double same(const leveled *c, size_t j) {
    return c->x[j];
}

/* What was decoded where that is x, so that the check fails if either is wrong. */
static double decoded(const leveled *c, size_t j) {
    return fabs(c->decoded[j] - c->x[j]) < 0x1p-20 ? c->decoded[j] : INFINITY;
}

static double product(const leveled *c, size_t j) {
    return c->x[j] * c->y[j];
}

static double next(const leveled *c, size_t j) {
    return c->x[(j + 1) % c->slots];
}

static double row_sum(const leveled *c, size_t j) {
    double total = 0;
    for (size_t k = 0; k < COLUMNS; k++) total += c->x[j / COLUMNS * COLUMNS + k];
    return total;
}

static const struct {
    const char *name;
    void (*work)(void *);
    double (*expected)(const leveled *, size_t);
    double least_bits;
} operations[] = {{"encode_encrypt", encode_encrypt, same, 18},
                  {"decrypt_decode", decrypt_decode, decoded, 20},
                  {"mul_relin_rescale", multiply, product, 20},
                  {"rotate", rotate, next, 20},
                  {"sum_col_vec", sum_col_vec, row_sum, 18}};

static leveled open_leveled(const bench *b, uint32_t log_n, int32_t levels) {
    leveled c = {.s = session_open(b, (ckks_params){.levels = levels, .log_n = log_n}),
                 .slots = (size_t)1 << (log_n - 1),
                 .level = levels};
    require(ckks_public_key_generate(c.s.evaluator, &c.public_key, c.s.secret));
    require(ckks_key_plan_add_relinearization(c.s.plan, levels));
    require(ckks_lr_key_plan_add_sum_col_vec(c.s.plan, c.slots, COLUMNS,
                                             levels)); /* step 1 among them */
    session_make_keys(&c.s);
    c.x = uniform_values(3 * c.slots, 1);
    c.y = c.x + c.slots;
    c.decoded = c.y + c.slots;
    session_encrypt(&c.s, c.s.a, c.x, NULL, c.slots, levels);
    session_encrypt(&c.s, c.s.b, c.y, NULL, c.slots, levels);
    return c;
}

static void run_ring(bench *b, uint32_t log_n, int32_t levels) {
    leveled c = {0};
    for (size_t k = 0; k < sizeof operations / sizeof *operations; k++) {
        line l = line_for(operations[k].name, "logN=%u levels=%d", log_n, levels);
        if (!wanted(b, &l)) continue;
        if (!c.x) c = open_leveled(b, log_n, levels);
        require(ckks_copy(c.s.evaluator, c.s.out, c.s.a));
        session_time(b, &c.s, &l, RUNS, operations[k].work, &c);
        double *expected = allocate(c.slots, sizeof *expected);
        for (size_t j = 0; j < c.slots; j++) expected[j] = operations[k].expected(&c, j);
        session_check(&c.s, &l, expected, NULL, operations[k].least_bits);
        free(expected);
        report(b, &l);
    }
    free(c.x);
    ckks_public_key_destroy(c.public_key);
    session_close(&c.s);
}

void bench_leveled(bench *b) {
    run_ring(b, 14, 5);
    run_ring(b, 15, 12);
    run_ring(b, 16, 24);
}
