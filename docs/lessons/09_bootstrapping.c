/* One bootstrap, decrypted after each of its stages. */
#include "lab.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>

/* The values sit in every GAP-th coefficient. With more slots, their order would be shuffled. */
enum { LOG_N = 7, N = 1 << LOG_N, SLOTS = 4, GAP = N / SLOTS };

static const double values[SLOTS] = {0.9, -0.5, 0.25, 0.7}, zeros[SLOTS] = {0};

typedef struct watch {
    lab *l;
    ckks_evaluator *evaluator; /* the lab's own is busy with the bootstrap */
    ckks_counters before;
    double ratio, t[SLOTS];
    uint32_t stages;
} watch;

/* Reads the coefficients that hold the values. Returns the largest of their neighbours. */
static double show_coefficients(watch *w, double *held) {
    double coefficients[N], neighbours[SLOTS];
    MUST(ckks_decode_coefficients(w->evaluator, coefficients, w->l->plain));
    for (size_t j = 0; j < SLOTS; j++) {
        held[j] = coefficients[j * GAP];
        neighbours[j] = coefficients[j * GAP + 1];
    }
    print_row("  X^0, 32, 64, 96", held, SLOTS, 5);
    print_row("  X^1, 33, 65, 97", neighbours, SLOTS, 5);
    return largest_gap(neighbours, zeros, SLOTS);
}

static void show_slots(watch *w, double *slots) {
    MUST(ckks_decode(w->evaluator, slots, NULL, SLOTS, w->l->plain));
    print_row("  slots", slots, SLOTS, 5);
}

static void after_slots_to_coeffs(watch *w, const ckks_ciphertext *state) {
    double held[SLOTS];
    CLAIM(show_coefficients(w, held) < 1e-6 && largest_gap(held, values, SLOTS) < 1e-6);
    w->ratio = (double)w->l->chain->primes[0] / ckks_ciphertext_scale(state);
    printf("  R = q0 / scale = 2^%.0f\n", log2(w->ratio));
}

static void after_mod_raise(watch *w) {
    double hidden[SLOTS];
    CLAIM(show_coefficients(w, w->t) > 0.1);
    for (size_t j = 0; j < SLOTS; j++) hidden[j] = w->ratio * (w->t[j] - round(w->t[j]));
    print_row("  R*(t - round(t))", hidden, SLOTS, 5);
    CLAIM(largest_gap(hidden, values, SLOTS) < 1e-6);
    CLAIM(largest_gap(w->t, zeros, SLOTS) < w->l->chain->evalmod_range);
}

static void after_trace(watch *w) {
    double held[SLOTS];
    CLAIM(show_coefficients(w, held) < 1e-9 && largest_gap(held, w->t, SLOTS) < 1e-9);
}

static void look(void *user, ckks_stage stage, const ckks_ciphertext *state) {
    if (stage < CKKS_STAGE_SLOTS_TO_COEFFS) return; /* a step of some key switch */
    watch *w = user;
    printf("%s: level %d, key switches %" PRIu64 "\n", ckks_stage_name(stage),
           ckks_ciphertext_level(state), lab_work_since(w->l, w->before).key_switches);
    w->before = ckks_evaluator_counters(w->l->evaluator);
    w->stages++;
    MUST(ckks_decrypt(w->evaluator, w->l->plain, state, w->l->secret));
    if (stage == CKKS_STAGE_SLOTS_TO_COEFFS) after_slots_to_coeffs(w, state);
    if (stage == CKKS_STAGE_MOD_RAISE) after_mod_raise(w);
    if (stage == CKKS_STAGE_TRACE) after_trace(w);
    if (stage < CKKS_STAGE_COEFFS_TO_SLOTS) return;
    double slots[SLOTS];
    show_slots(w, slots);
    CLAIM(largest_gap(slots, stage == CKKS_STAGE_EVAL_MOD ? values : w->t, SLOTS) < 1e-5);
}

int main(void) {
    lab l = lab_open(
        (ckks_params){.log_n = LOG_N, .levels = 3, .bootstrap_slots = SLOTS, .insecure_seed = 2});
    ckks_bootstrapper *bootstrapper = NULL;
    MUST(ckks_bootstrapper_create(l.evaluator, &bootstrapper,
                                  &(ckks_bootstrap_options){.real = true}));
    MUST(ckks_key_plan_add_bootstrap(l.plan, bootstrapper));
    lab_make_keys(&l);
    MUST(ckks_encode(l.evaluator, l.plain, values, NULL, SLOTS, 0));
    ckks_ciphertext *c = lab_encrypt_plain(&l);
    printf("input: level 0\n");
    print_row("  slots", values, SLOTS, 5);

    watch w = {.l = &l, .before = ckks_evaluator_counters(l.evaluator)};
    MUST(ckks_evaluator_create(&w.evaluator, l.context));
    ckks_evaluator_observe(l.evaluator, look, &w);
    MUST(ckks_bootstrap(l.evaluator, c, c, bootstrapper));

    ckks_precision precision;
    MUST(ckks_measure_precision(l.evaluator, &precision, c, values, NULL, l.secret));
    const double promised = ckks_bootstrapper_precision(bootstrapper);
    printf("bits in the worst slot: %.0f promised, %.0f measured\n", promised,
           precision.worst_bits);
    CLAIM(w.stages == 5 && ckks_ciphertext_level(c) == 3 && precision.worst_bits >= promised);
    ckks_evaluator_destroy(w.evaluator);
    ckks_bootstrapper_destroy(bootstrapper);
    lab_close(&l);
    return 0;
}
