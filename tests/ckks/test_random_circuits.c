/* Random circuits, run encrypted and in the clear. A failure names the seed that repeats it. */
#include "support/fixture.h"

enum { SEEDS = 100, STEPS = 80, REGISTERS = 4, MAX_SLOTS = 32, LEVELS = 4, MAX_SIZE = 4 };

/* What one operation may add to the worst slot's error, in these rings and at a scale of 2^40. */
static const double step_error = 2e-9;

typedef struct value {
    ckks_ciphertext *c;
    number clear[MAX_SLOTS]; /* a short vector repeats */
    double error;            /* a bound that follows the circuit */
} value;

typedef struct machine {
    fixture *f;
    ckks_bootstrapper *bootstrapper;
    value registers[REGISTERS];
} machine;

typedef enum operation {
    ADD,
    SUBTRACT,
    MULTIPLY,
    MULTIPLY_LAZY_ADD,
    ADD_PLAIN,
    MULTIPLY_PLAIN,
    ADD_CONSTANT,
    MULTIPLY_CONSTANT,
    MULTIPLY_I,
    ROTATE,
    CONJUGATE,
    ALIGN,
    BOOTSTRAP,
    OPERATIONS
} operation;

static double size_of(const value *v) {
    double size = 0;
    for (size_t j = 0; j < MAX_SLOTS; j++) size = fmax(size, cabs(v->clear[j]));
    return size;
}

/* New values, encoded in f->plain at a random level and length. */
static value encode_random(fixture *f) {
    const size_t slots = ckks_context_slots(f->context) >> random_word(f) % 4;
    const number *values = random_vector(f, slots);
    value v = {.error = step_error};
    for (size_t j = 0; j < MAX_SLOTS; j++) v.clear[j] = values[j % slots];
    encoded(f, values, slots, 1 + (int32_t)(random_word(f) % LEVELS));
    return v;
}

static void load(fixture *f, value *v) {
    ckks_ciphertext *c = v->c;
    *v = encode_random(f);
    v->c = c;
    assert_ok(ckks_encrypt_secret(f->evaluator, c, f->plain, f->secret));
}

static ckks_status lazy_sum(fixture *f, ckks_ciphertext *out, const ckks_ciphertext *a,
                            const ckks_ciphertext *b) {
    ckks_ciphertext *product = lazy_product(f, a, b);
    CKKS_TRY(ckks_add(f->evaluator, out, product, b));
    return ckks_relinearize_rescale(f->evaluator, out, out);
}

static ckks_status encrypted_step(const machine *m, operation op, ckks_ciphertext *out,
                                  const ckks_ciphertext *a, const ckks_ciphertext *b,
                                  double constant, int32_t step) {
    ckks_evaluator *e = m->f->evaluator;
    switch (op) {
    case ADD:
        return ckks_add(e, out, a, b);
    case SUBTRACT:
        return ckks_subtract(e, out, a, b);
    case MULTIPLY:
        return ckks_multiply(e, out, a, b);
    case MULTIPLY_LAZY_ADD:
        return lazy_sum(m->f, out, a, b);
    case ADD_PLAIN:
        return ckks_add_plain(e, out, a, m->f->plain);
    case MULTIPLY_PLAIN:
        return ckks_multiply_plain(e, out, a, m->f->plain);
    case ADD_CONSTANT:
        return ckks_add_constant(e, out, a, constant);
    case MULTIPLY_CONSTANT:
        return ckks_multiply_constant(e, out, a, constant);
    case MULTIPLY_I:
        return ckks_multiply_i(e, out, a);
    case ROTATE:
        return ckks_rotate(e, out, a, step);
    case CONJUGATE:
        return ckks_conjugate(e, out, a);
    case ALIGN:
        return ckks_align(e, out, a, ckks_ciphertext_level(a) / 2, 0);
    default:
        return ckks_bootstrap(e, out, a, m->bootstrapper);
    }
}

static number clear_step(operation op, number a, number b) {
    switch (op) {
    case ADD:
    case ADD_PLAIN:
    case ADD_CONSTANT:
        return a + b;
    case SUBTRACT:
        return a - b;
    case MULTIPLY:
    case MULTIPLY_PLAIN:
    case MULTIPLY_CONSTANT:
        return a * b;
    case MULTIPLY_LAZY_ADD:
        return a * b + b;
    case MULTIPLY_I:
        return I * a;
    case CONJUGATE:
        return conj(a);
    default:
        return a;
    }
}

static bool multiplies(operation op) {
    return op == MULTIPLY || op == MULTIPLY_LAZY_ADD || op == MULTIPLY_PLAIN ||
           op == MULTIPLY_CONSTANT;
}

static double error_after(const machine *m, operation op, const value *a, const value *b) {
    if (op == BOOTSTRAP)
        return a->error + MAX_SIZE * exp2(-ckks_bootstrapper_precision(m->bootstrapper));
    if (op >= MULTIPLY_I) return a->error + step_error;
    if (!multiplies(op)) return a->error + b->error + step_error;
    return (a->error + step_error) * (size_of(b) + b->error) +
           (b->error + step_error) * (size_of(a) + (op == MULTIPLY_LAZY_ADD)) + step_error;
}

static void take_step(machine *m, int32_t seed) {
    fixture *f = m->f;
    const operation op = (operation)(random_word(f) % OPERATIONS);
    value *out = &m->registers[random_word(f) % REGISTERS];
    const value a = m->registers[random_word(f) % REGISTERS];
    value b = m->registers[random_word(f) % REGISTERS];
    const double constant = random_real(f);
    const int32_t step = op == ROTATE ? (int32_t)(random_word(f) % 7) - 3 : 0;
    if (op == ADD_PLAIN || op == MULTIPLY_PLAIN) b = encode_random(f);
    if (op == ADD_CONSTANT || op == MULTIPLY_CONSTANT) {
        b = (value){0};
        for (size_t j = 0; j < MAX_SLOTS; j++) b.clear[j] = constant;
    }
    if (multiplies(op) &&
        (ckks_ciphertext_level(a.c) == 0 || (b.c && ckks_ciphertext_level(b.c) == 0)))
        return;

    const ckks_status status = encrypted_step(m, op, out->c, a.c, b.c, constant, step);
    ck_assert_msg(!status.code, "seed %d, operation %d: %s", seed, op, status.message);
    for (size_t j = 0; j < MAX_SLOTS; j++)
        out->clear[j] = clear_step(op, a.clear[(j + (size_t)step) % MAX_SLOTS], b.clear[j]);
    out->error = error_after(m, op, &a, &b);
    const double error = worst_error(f, out->c, out->clear);
    ck_assert_msg(error <= out->error, "seed %d, operation %d: error %g, bound %g", seed, op, error,
                  out->error);
    if (size_of(out) + out->error > MAX_SIZE || out->error > 1e-3) load(f, out);
}

START_TEST(every_slot_follows_the_clear_circuit) {
    for (int32_t seed = 1; seed <= SEEDS; seed++) {
        const uint32_t log_n = 4 + (uint32_t)seed % 3;
        ckks_params params = toy_bootstrap_params(log_n, LEVELS, 1U << (log_n - 1));
        params.insecure_seed = (uint64_t)seed, params.digits = (uint32_t)seed % 5;
        machine m = {.f = fixture_open(params)};
        fixture_add_rotations(m.f, -3, 3, ckks_context_slots(m.f->context));
        m.bootstrapper = fixture_bootstrapper(m.f, (ckks_bootstrap_options){.bound = MAX_SIZE});
        for (size_t k = 0; k < REGISTERS; k++) {
            m.registers[k].c = new_ciphertext(m.f);
            load(m.f, &m.registers[k]);
        }
        for (size_t k = 0; k < STEPS; k++) take_step(&m, seed);
        ckks_bootstrapper_destroy(m.bootstrapper);
        fixture_close(m.f);
    }
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, every_slot_follows_the_clear_circuit);
}
