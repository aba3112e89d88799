/* Four numbers as one polynomial with eight whole coefficients. */
#include "lab.h"

#include <complex.h>
#include <math.h>
#include <stdio.h>

enum { N = 8, SLOTS = N / 2, SCALE = 64 };

/* Slot j is the value at ζ^(5^j), with ζ = exp(πi/N). This is that point to the power k. */
static double complex point_to(size_t j, size_t k) {
    const double angle = M_PI / N * pow(5, (double)j) * (double)k;
    return cos(angle) + sin(angle) * (double complex)I;
}

static void decode_slowly(double *values, const double *m, double scale) {
    for (size_t j = 0; j < SLOTS; j++) {
        values[j] = 0;
        for (size_t k = 0; k < N; k++) values[j] += creal(m[k] * point_to(j, k)) / scale;
    }
}

/* The matrix of powers has orthogonal columns, so its inverse is its conjugate transpose over N.
 * Each point's conjugate adds the conjugate term, which makes twice the real part. */
static void encode_slowly(double *m, const double *values, double scale) {
    for (size_t k = 0; k < N; k++) {
        double sum = 0;
        for (size_t j = 0; j < SLOTS; j++) sum += 2 * creal(values[j] * conj(point_to(j, k)));
        m[k] = round(scale * sum / N);
    }
}

static void encode_by_library(lab *l, double *m, const double *values, size_t slots, double scale) {
    MUST(ckks_encode_scaled(l->evaluator, l->plain, values, NULL, slots, 0, scale));
    MUST(ckks_decode_coefficients(l->evaluator, m, l->plain));
    for (size_t k = 0; k < N; k++) m[k] *= scale;
}

static void show_square(const double *m, const double *values) {
    double square[N] = {0}, decoded[SLOTS];
    for (size_t i = 0; i < N; i++)
        for (size_t j = 0; j < N; j++) square[(i + j) % N] += (i + j < N ? 1 : -1) * m[i] * m[j];
    decode_slowly(decoded, square, SCALE * SCALE);
    print_row("m*m", square, N, 0);
    print_row("decoded at 64*64", decoded, SLOTS, 3);
    for (size_t j = 0; j < SLOTS; j++) CLAIM(fabs(sqrt(decoded[j]) - fabs(values[j])) < 0.07);
}

int main(void) {
    lab l = lab_open((ckks_params){.log_n = 3});
    const double values[SLOTS] = {1.5, -2, 3, 0.25};
    double by_hand[N], m[N], decoded[SLOTS];
    encode_slowly(by_hand, values, SCALE);
    encode_by_library(&l, m, values, SLOTS, SCALE);
    CLAIM(largest_gap(by_hand, m, N) == 0);
    decode_slowly(decoded, m, SCALE);
    print_row("values", values, SLOTS, 3);
    print_row("m, at scale 64", m, N, 0);
    print_row("decoded", decoded, SLOTS, 3);
    show_square(m, values);

    printf("\n");
    encode_by_library(&l, m, values, 2, SCALE);
    decode_slowly(decoded, m, SCALE);
    print_row("two values alone", m, N, 0);
    print_row("decoded", decoded, SLOTS, 3);
    CLAIM(m[1] == 0 && m[3] == 0 && largest_gap(decoded, decoded + 2, 2) < 1e-9);

    printf("\nscale   bits in the worst slot\n");
    for (int bits = 10; bits <= 30; bits += 10) {
        encode_by_library(&l, m, values, SLOTS, exp2(bits));
        decode_slowly(decoded, m, exp2(bits));
        const double error = largest_gap(decoded, values, SLOTS);
        printf(" 2^%d   %.0f\n", bits, -log2(error));
        CLAIM(error <= N / 2.0 / exp2(bits)); /* N roundings of at most 1/2 */
    }
    lab_close(&l);
    return 0;
}
