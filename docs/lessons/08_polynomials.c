/* Three ways to evaluate a polynomial, and three polynomials that stand in for the sigmoid. */
#include "lab.h"

#include <ckks/lr.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>

enum { SLOTS = 8, DEGREE = 31, LEVELS = DEGREE };

typedef void method(lab *l, ckks_ciphertext *out, const ckks_ciphertext *x, const double *c);

/* (...(c₃₁·x + c₃₀)·x + ...)·x + c₀: each product waits for the one before. */
static void horner(lab *l, ckks_ciphertext *out, const ckks_ciphertext *x, const double *c) {
    MUST(ckks_multiply_constant(l->evaluator, out, x, c[DEGREE]));
    for (size_t k = DEGREE; k-- > 0;) {
        MUST(ckks_add_constant(l->evaluator, out, out, c[k]));
        if (k > 0) MUST(ckks_multiply(l->evaluator, out, out, x));
    }
}

/* x^k as the product of two halves: shallow, but still one product for each power. */
static void all_powers(lab *l, ckks_ciphertext *out, const ckks_ciphertext *x, const double *c) {
    const ckks_ciphertext *powers[DEGREE + 1] = {NULL, x};
    ckks_ciphertext *term = lab_ciphertext(l);
    MUST(ckks_multiply_constant(l->evaluator, out, x, c[1]));
    MUST(ckks_add_constant(l->evaluator, out, out, c[0]));
    for (size_t k = 2; k <= DEGREE; k++) {
        ckks_ciphertext *power = lab_ciphertext(l);
        MUST(ckks_multiply(l->evaluator, power, powers[k / 2], powers[k - k / 2]));
        powers[k] = power;
        MUST(ckks_multiply_constant(l->evaluator, term, power, c[k]));
        MUST(ckks_add(l->evaluator, out, out, term));
    }
}

static void library(lab *l, ckks_ciphertext *out, const ckks_ciphertext *x, const double *c) {
    const ckks_polynomial p = {.coefficients = c, .count = DEGREE + 1};
    MUST(ckks_evaluate_polynomial(l->evaluator, out, x, &p));
}

/* Returns the levels spent. */
static int32_t try_method(lab *l, const char *name, method *evaluate) {
    double c[DEGREE + 1], x[SLOTS], expected[SLOTS] = {0};
    fill_values(c, DEGREE + 1, 1);
    fill_values(x, SLOTS, 2);
    for (size_t j = 0; j < SLOTS; j++)
        for (size_t k = DEGREE + 1; k-- > 0;) expected[j] = expected[j] * x[j] + c[k];
    const ckks_ciphertext *in = lab_encrypt(l, x, SLOTS);
    ckks_ciphertext *out = lab_ciphertext(l);
    const ckks_counters before = ckks_evaluator_counters(l->evaluator);
    evaluate(l, out, in, c);
    const int32_t spent = LEVELS - ckks_ciphertext_level(out);
    printf("%-22s %6d %13" PRIu64 "\n", name, spent, lab_work_since(l, before).key_switches);
    CLAIM(lab_precision(l, out, expected) > 20);
    return spent;
}

/* The trainer's own sigmoid, under encryption: Chebyshev stages, on x divided by their range. */
static void try_sigmoid(lab *l, const char *name, ckks_lr_sigmoid which, double *g,
                        const double *x) {
    const ckks_lr_options options = {.sigmoid = which};
    ckks_lr_stage stage;
    ckks_lr_sigmoid_stage(&options, 0, &stage);
    for (size_t j = 0; j < SLOTS; j++) g[j] = x[j] / stage.range;
    ckks_ciphertext *c = lab_encrypt(l, g, SLOTS);
    for (size_t k = 0; k < ckks_lr_sigmoid_stages(&options); k++) {
        ckks_lr_sigmoid_stage(&options, k, &stage);
        const ckks_polynomial p = {.basis = CKKS_CHEBYSHEV_BASIS,
                                   .coefficients = stage.coefficients,
                                   .count = stage.degree + 1};
        MUST(ckks_evaluate_polynomial(l->evaluator, c, c, &p));
    }
    char label[32];
    snprintf(label, sizeof label, "%s, %d levels", name, LEVELS - ckks_ciphertext_level(c));
    lab_decrypt(l, g, SLOTS, c);
    print_row(label, g, SLOTS, 2);
}

int main(void) {
    lab l = lab_open((ckks_params){.log_n = 6, .levels = LEVELS});
    MUST(ckks_key_plan_add_relinearization(l.plan, LEVELS));
    lab_make_keys(&l);
    printf("degree 31              levels  key switches\n");
    CLAIM(try_method(&l, "Horner", horner) == 31);
    CLAIM(try_method(&l, "all powers", all_powers) == 6);
    CLAIM(try_method(&l, "Paterson-Stockmeyer", library) == 5);

    const double x[SLOTS] = {0, 1, 2, 4, 8, 12, 16, 24};
    double sigmoid[SLOTS], g[SLOTS];
    for (size_t j = 0; j < SLOTS; j++) sigmoid[j] = 1 / (1 + exp(-x[j]));
    printf("\n");
    print_row("x", x, SLOTS, 0);
    print_row("sigmoid", sigmoid, SLOTS, 2);
    try_sigmoid(&l, "g8", CKKS_LR_G8, g, x);
    CLAIM(largest_gap(g, sigmoid, 5) < 0.12 && g[5] < 0); /* it holds up to 8, and not at 12 */
    try_sigmoid(&l, "g16", CKKS_LR_G16, g, x);
    CLAIM(largest_gap(g, sigmoid, 7) < 0.22 && g[7] < 0);
    try_sigmoid(&l, "wide", CKKS_LR_WIDE, g, x);
    CLAIM(largest_gap(g, sigmoid, SLOTS) < 0.02);
    lab_close(&l);
    return 0;
}
