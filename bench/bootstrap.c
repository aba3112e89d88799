/* Bootstrapping at log N = 16, from level 0 to 10 levels of 40 bits, whole and stage by stage. */
#include "bench.h"

#include <stdio.h>
#include <stdlib.h>

enum {
    RUNS = 5,
    LEVELS = 10,
    FIRST_STAGE = CKKS_STAGE_SLOTS_TO_COEFFS,
    STAGES = CKKS_STAGE_EVAL_MOD - FIRST_STAGE + 1
};

typedef struct refresh {
    session s;
    ckks_bootstrapper *bootstrapper;
    size_t run; /* 0 warms up */
    double stage_start, ms[STAGES][RUNS + 1];
    ckks_counters counters[STAGES + 1]; /* before each stage, and after the last */
} refresh;

static void end_stage(void *user, ckks_stage stage, const ckks_ciphertext *state) {
    (void)state;
    refresh *r = user;
    if (stage < CKKS_STAGE_SLOTS_TO_COEFFS) return;
    const double now = now_ms();
    r->ms[stage - FIRST_STAGE][r->run] = now - r->stage_start;
    r->counters[stage - FIRST_STAGE + 1] = ckks_evaluator_counters(r->s.evaluator);
    r->stage_start = now;
}

static void run_once(void *user) {
    refresh *r = user;
    r->counters[0] = ckks_evaluator_counters(r->s.evaluator);
    r->stage_start = now_ms();
    require(ckks_bootstrap(r->s.evaluator, r->s.out, r->s.a, r->bootstrapper));
    r->run++;
}

static line stage_line(const char *operation, size_t stage, uint32_t log_slots) {
    char name[TEXT_SIZE];
    (void)snprintf(name, sizeof name, "%s_%s", operation,
                   ckks_stage_name((ckks_stage)(FIRST_STAGE + stage)));
    return line_for(name, "logN=16 logSlots=%u", log_slots);
}

static void measure(bench *b, refresh *r, line *whole, uint32_t log_slots, bool real) {
    const size_t slots = (size_t)1 << log_slots;
    r->s = session_open(
        b, (ckks_params){.levels = LEVELS, .log_n = 16, .bootstrap_slots = (uint32_t)slots});
    require(ckks_bootstrapper_create(r->s.evaluator, &r->bootstrapper,
                                     &(ckks_bootstrap_options){.real = real}));
    require(ckks_key_plan_add_bootstrap(r->s.plan, r->bootstrapper));
    session_make_keys(&r->s);
    double *values = uniform_values(slots, 1);
    session_encrypt(&r->s, r->s.a, values, NULL, slots, 0);
    ckks_evaluator_observe(r->s.evaluator, end_stage, r);
    session_time(b, &r->s, whole, RUNS, run_once, r);
    const double bits = session_check(&r->s, whole, values, NULL, log_slots > 8 ? 18 : 20);
    (void)snprintf(whole->setting, sizeof whole->setting,
                   "logN=16 logSlots=%u logQP=%.0f levels=%d precision=%.1f", log_slots,
                   ckks_chain_log_qp(ckks_context_chain(r->s.context)),
                   ckks_ciphertext_level(r->s.out), bits);
    free(values);
}

static void run_setting(bench *b, uint32_t log_slots, bool real) {
    const char *operation = real ? "bootstrap_real" : "bootstrap";
    line whole = line_for(operation, "logN=16 logSlots=%u", log_slots), stages[STAGES];
    const bool whole_wanted = wanted(b, &whole);
    bool any_wanted = whole_wanted;
    for (size_t k = 0; k < STAGES; k++) {
        stages[k] = stage_line(operation, k, log_slots);
        any_wanted |= wanted(b, &stages[k]);
    }
    if (!any_wanted) return;
    refresh r = {0};
    measure(b, &r, &whole, log_slots, real);
    if (whole_wanted) report(b, &whole);
    for (size_t k = 0; k < STAGES; k++) {
        if (!wanted(b, &stages[k])) continue;
        stages[k].median_ms = median(r.ms[k] + 1, RUNS);
        set_limits(b, &stages[k], r.s.context, r.counters[k], r.counters[k + 1], 1);
        report(b, &stages[k]);
    }
    ckks_bootstrapper_destroy(r.bootstrapper);
    session_close(&r.s);
}

void bench_bootstrap(bench *b) {
    for (int32_t real = 0; real < 2; real++) {
        run_setting(b, 8, real);
        run_setting(b, 15, real);
    }
}
