/* What EvalMod takes in and gives out, read from two bootstraps by an observer. */
#include "chart/chart.h"
#include "figures.h"

#include <math.h>
#include <stdlib.h>

enum { LOG_N = 11, SLOTS = 1024 };
static const double shown_range = 2.5;

typedef struct watch {
    lab *l;
    ckks_evaluator *evaluator;
    double ratio, t[SLOTS], out[SLOTS];
} watch;

static void look(void *user, ckks_stage stage, const ckks_ciphertext *state) {
    watch *w = user;
    if (stage == CKKS_STAGE_SLOTS_TO_COEFFS)
        w->ratio = (double)w->l->chain->primes[0] / ckks_ciphertext_scale(state);
    if (stage != CKKS_STAGE_COEFFS_TO_SLOTS) return;
    MUST(ckks_decrypt(w->evaluator, w->l->plain, state, w->l->secret));
    MUST(ckks_decode(w->evaluator, w->t, NULL, SLOTS, w->l->plain));
}

static void bootstrap_evenly(watch *w, double *z, double largest, const ckks_bootstrapper *b) {
    for (size_t j = 0; j < SLOTS; j++) z[j] = largest * (2 * ((double)j + 0.5) / SLOTS - 1);
    ckks_ciphertext *c = lab_encrypt(w->l, z, SLOTS);
    MUST(ckks_bootstrap(w->l->evaluator, c, c, b));
    lab_decrypt(w->l, w->out, SLOTS, c);
}

static int by_first(const void *a, const void *b) {
    const double x = *(const double *)a, y = *(const double *)b;
    return (x > y) - (x < y);
}

typedef struct curves {
    double t[SLOTS], remainder[SLOTS], eval_mod[SLOTS];
    size_t count;
} curves;

static void sort_by_input(curves *c, const watch *w) {
    double pairs[SLOTS][2];
    c->count = 0;
    for (size_t j = 0; j < SLOTS; j++) {
        CLAIM(fabs(w->out[j] / w->ratio - sin(2 * M_PI * w->t[j]) / (2 * M_PI)) < 1e-6);
        if (fabs(w->t[j]) > shown_range) continue;
        pairs[c->count][0] = w->t[j];
        pairs[c->count++][1] = w->out[j] / w->ratio;
    }
    qsort(pairs, c->count, sizeof *pairs, by_first);
    for (size_t k = 0; k < c->count; k++) {
        c->t[k] = pairs[k][0];
        c->remainder[k] = c->t[k] - round(c->t[k]);
        c->eval_mod[k] = pairs[k][1];
    }
}

void draw_eval_mod(FILE *stream) {
    lab l = lab_open((ckks_params){.log_n = LOG_N, .levels = 1, .bootstrap_slots = SLOTS});
    ckks_bootstrapper *bootstrapper = NULL;
    MUST(ckks_bootstrapper_create(l.evaluator, &bootstrapper,
                                  &(ckks_bootstrap_options){.real = true}));
    MUST(ckks_key_plan_add_bootstrap(l.plan, bootstrapper));
    lab_make_keys(&l);
    watch w = {.l = &l};
    MUST(ckks_evaluator_create(&w.evaluator, l.context));
    ckks_evaluator_observe(l.evaluator, look, &w);

    double z[SLOTS], error[SLOTS], too_large[SLOTS];
    bootstrap_evenly(&w, z, 1, bootstrapper);
    CLAIM(largest_gap(w.out, z, SLOTS) < exp2(-ckks_bootstrapper_precision(bootstrapper)));
    for (size_t j = 0; j < SLOTS; j++) error[j] = 1e6 * (w.out[j] - z[j]);
    bootstrap_evenly(&w, too_large, w.ratio / 2,
                     bootstrapper); /* fills the gaps between integers */
    curves c;
    sort_by_input(&c, &w);

    char title[64];
    snprintf(title, sizeof title, "Within 1/R of an integer (R = %.0f)", w.ratio);
    const chart_series whole[] = {{"EvalMod's output / R", c.t, c.eval_mod, c.count, false},
                                  {"t - round(t)", c.t, c.remainder, c.count, true}};
    const chart_series near = {NULL, z, error, SLOTS, false};
    const chart_panel panels[] = {
        {.title = "Over five periods", .x_label = "t", .series = whole, .series_count = 2},
        {.title = title,
         .x_label = "z = R·(t - round(t))",
         .y_label = "output - z, in millionths",
         .series = &near,
         .series_count = 1}};
    chart_write(stream, "EvalMod under encryption, against the true remainder", panels, 2);
    ckks_evaluator_destroy(w.evaluator);
    ckks_bootstrapper_destroy(bootstrapper);
    lab_close(&l);
}
