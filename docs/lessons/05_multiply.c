/* One product in its three steps, a chain of them down to level 0, and a sum that shares steps. */
#include "lab.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>

enum { SLOTS = 512, LEVELS = 3, SCALE_BITS = 30, TERMS = 8 };

static double report(lab *l, const char *label, const ckks_ciphertext *c, const double *values) {
    const double measured = lab_precision(l, c, values);
    printf("%-14s %5u %5d %10.5f %5.0f\n", label, ckks_ciphertext_parts(c),
           ckks_ciphertext_level(c), log2(ckks_ciphertext_scale(c)), measured);
    CLAIM(fabs(measured - ckks_predicted_precision(c)) < 2);
    return measured;
}

static void square_all(double *values) {
    for (size_t j = 0; j < SLOTS; j++) values[j] *= values[j];
}

/* Starts at exactly 2^30, and calls the result's scale 2^30 too, though the prime is not 2^30. */
static void forget_the_scale(lab *l) {
    double values[SLOTS];
    fill_values(values, SLOTS, 0);
    MUST(ckks_encode_scaled(l->evaluator, l->plain, values, NULL, SLOTS, LEVELS, exp2(SCALE_BITS)));
    ckks_ciphertext *c = lab_encrypt_plain(l);
    MUST(ckks_multiply_lazy(l->evaluator, c, c, c));
    MUST(ckks_relinearize_rescale(l->evaluator, c, c));
    square_all(values);
    const double tracked = lab_precision(l, c, values);
    for (size_t j = 0; j < SLOTS; j++) values[j] *= exp2(SCALE_BITS) / ckks_ciphertext_scale(c);
    const double rounded = lab_precision(l, c, values);
    printf("\nx^2 from scale 2^30, divided by the prime 2^30 %+.0f\n",
           (double)ckks_context_prime(l->context, LEVELS) - exp2(SCALE_BITS));
    printf("read at its true scale  %4.0f bits\n", tracked);
    printf("read at 2^30            %4.0f bits\n", rounded);
    CLAIM(rounded < tracked - 2);
}

static void square_until_the_end(lab *l, double *values) {
    ckks_ciphertext *c = lab_encrypt(l, values, SLOTS);
    printf("%-14s %5s %5s %10s %5s\n", "", "parts", "level", "log2 scale", "bits");
    report(l, "x", c, values);
    square_all(values);
    MUST(ckks_multiply_lazy(l->evaluator, c, c, c));
    const double tensor_bits = report(l, "x^2, tensor", c, values);
    MUST(ckks_relinearize(l->evaluator, c, c));
    CLAIM(fabs(report(l, "  relinearised", c, values) - tensor_bits) < 0.01);
    MUST(ckks_rescale(l->evaluator, c, c));
    CLAIM(report(l, "  rescaled", c, values) < tensor_bits);

    for (int power = 4; ckks_ciphertext_level(c) > 0; power *= 2) {
        char label[16];
        snprintf(label, sizeof label, "x^%d", power);
        square_all(values);
        MUST(ckks_multiply(l->evaluator, c, c, c));
        report(l, label, c, values);
    }
    const ckks_status refused = ckks_multiply(l->evaluator, c, c, c);
    CLAIM(refused.code == CKKS_OUT_OF_LEVELS);
    printf("once more: %s\n", refused.message);
}

static void sum_of_products(lab *l) {
    const ckks_ciphertext *factors[TERMS];
    double values[SLOTS], expected[SLOTS] = {0};
    for (uint32_t k = 0; k < TERMS; k++) {
        fill_values(values, SLOTS, k);
        factors[k] = lab_encrypt(l, values, SLOTS);
        for (size_t j = 0; j < SLOTS; j++) expected[j] += values[j] * values[j];
    }
    ckks_ciphertext *sum = lab_ciphertext(l), *term = lab_ciphertext(l);
    ckks_counters before = ckks_evaluator_counters(l->evaluator);
    for (size_t k = 0; k < TERMS; k++) {
        MUST(ckks_multiply(l->evaluator, k ? term : sum, factors[k], factors[k]));
        if (k) MUST(ckks_add(l->evaluator, sum, sum, term));
    }
    const uint64_t eager = lab_work_since(l, before).ntts;
    const double eager_bits = lab_precision(l, sum, expected);

    before = ckks_evaluator_counters(l->evaluator);
    MUST(ckks_dot_lazy(l->evaluator, sum, factors, factors, TERMS, NULL));
    MUST(ckks_relinearize_rescale(l->evaluator, sum, sum));
    const uint64_t lazy = lab_work_since(l, before).ntts;
    const double lazy_bits = lab_precision(l, sum, expected);
    printf("\na sum of 8 products   NTTs  bits\n");
    printf("one by one            %4" PRIu64 "  %4.0f\n", eager, eager_bits);
    printf("lazily                %4" PRIu64 "  %4.0f\n", lazy, lazy_bits);
    CLAIM(eager == TERMS * lazy && lazy_bits > eager_bits);
}

int main(void) {
    lab l = lab_open((ckks_params){.log_n = 10, .levels = LEVELS, .scale_bits = SCALE_BITS});
    MUST(ckks_key_plan_add_relinearization(l.plan, LEVELS));
    lab_make_keys(&l);
    double values[SLOTS];
    fill_values(values, SLOTS, 0);
    square_until_the_end(&l, values);
    forget_the_scale(&l);
    sum_of_products(&l);
    lab_close(&l);
    return 0;
}
