/* The encoding of [CKKS17]. A vector of n slots becomes a polynomial in Y = X^gap, with
 * gap = N/2n. */
#include "scheme/encode.h"

#include "arith/real.h"
#include "base/memory.h"
#include "base/secrecy.h"
#include "context/prediction.h"
#include "ring/poly.h"

#include <float.h>
#include <math.h>
#include <string.h>

static double largest_magnitude(const double *values, size_t count) {
    double largest = 0, not_finite = 0;
#pragma omp simd reduction(max : largest) reduction(+ : not_finite)
    for (size_t k = 0; k < count; k++) {
        largest = fabs(values[k]) > largest ? fabs(values[k]) : largest;
        not_finite += values[k] * 0;
    }
    return largest + not_finite;
}

ckks_status check_values(const ckks_context *context, double *largest, slot_values values,
                         int32_t limbs, double scale) {
    *largest = largest_magnitude(values.real, values.count);
    if (values.imaginary) *largest += largest_magnitude(values.imaginary, values.count);
    if (declassified(isnan(*largest), "the status says so"))
        return ckks_fail(CKKS_INVALID_ARGUMENT, "cannot encode a value that is not finite");
    const double room = log2_product(context->chain.primes, (size_t)limbs) - 1;
    if (declassified(*largest * scale >= real_exp2(fmin(room, DBL_MAX_EXP - 2)),
                     "the status says so"))
        return ckks_fail(
            CKKS_OVERFLOW,
            "a value is too large to encode: level %d holds at most %g at a scale of 2^%.1f. %s",
            limbs - context->base_limbs, real_exp2(room - log2(scale)), log2(scale),
            headroom_advice(context));
    return ckks_ok();
}

/* The kernels take runs of a whole vector, or none. */
uint32_t run_shift_of(const ring *r, size_t slots) {
    return r->degree >= 16 * slots ? r->log_degree - bit_length(slots) : 0;
}

/* The coefficients are those of X^gap. `spread` has room for N words, and is wiped. */
static ckks_status round_and_transform(workspace *work, poly out, const double *coefficients,
                                       size_t gap, void *spread, uint32_t run_shift) {
    const size_t count = work->ring->degree / gap;
    /* Integers must be below 2^62. */
    const bool small =
        declassified(largest_magnitude(coefficients, count) < 0x1p61,
                     "always true of values below 2^60 / scale; the other path is much slower");
    /* With a gap this large, a shorter NTT pays for the making of its tables. */
    const bool in_subring = small && gap >= 32;
    const size_t step = in_subring ? 1 : gap, used = count * step * sizeof(int64_t);
    poly whole = out;
    if (run_shift && !in_subring) CKKS_TRY(poly_scratch(work, &whole, 1, out.first, out.end));
    if (step > 1) memset(spread, 0, used);
    ckks_status status = ckks_ok();
    if (small) {
        for (size_t k = 0; k < count; k++)
            ((int64_t *)spread)[k * step] =
                (int64_t)(coefficients[k] + copysign(0.5, coefficients[k]));
        if (in_subring)
            status = poly_from_subring(work, out, spread, count, run_shift);
        else
            poly_from_integers(work, whole, spread);
    } else {
        for (size_t k = 0; k < count; k++) ((double *)spread)[k * gap] = coefficients[k];
        poly_from_doubles(work, whole, spread);
    }
    if (whole.origin != out.origin) poly_shorten_runs(work->ring, out, whole, run_shift);
    memory_wipe(spread, used);
    return status;
}

ckks_status encode_runs(ckks_evaluator *evaluator, poly out, slot_values values, double scale,
                        uint32_t run_shift) {
    SCRATCH_SCOPE(evaluator);
    workspace *work = &evaluator->work;
    if (evaluator->context->rehearsal) {
        poly_wipe(out);
        work->counters.ntts += poly_limbs(out);
        return ckks_ok();
    }
    const size_t n = values.count, gap = work->ring->degree / (2 * n);
    double *coefficients = arena_take(&work->scratch, 2 * n * sizeof *coefficients);
    void *spread = arena_take(&work->scratch, work->ring->degree * sizeof(int64_t));
    if (!coefficients || !spread) return out_of_memory("encoding");
    for (size_t j = 0; j < n; j++) {
        coefficients[j] = values.real[j] * scale;
        coefficients[n + j] = values.imaginary ? values.imaginary[j] * scale : 0;
    }
    embedding_to_coefficients(&evaluator->context->embedding, coefficients, n);
    const ckks_status status = round_and_transform(work, out, coefficients, gap, spread, run_shift);
    memory_wipe(coefficients, 2 * n * sizeof *coefficients);
    return status;
}

ckks_status encode_poly(ckks_evaluator *evaluator, poly out, slot_values values, double scale) {
    return encode_runs(evaluator, out, values, scale, 0);
}

metadata encoded_metadata(const ckks_context *context, size_t slots, int32_t limbs, double scale) {
    metadata meta = {.parts = 1, .limbs = limbs, .slots = slots, .scale = scale};
    meta.noise = FFT_ROUNDING; /* of values up to 1: what is stored must not show their size */
    add_noise(&meta, rounding_variance(&context->chain, 1));
    return meta;
}

ckks_status ckks_encode_scaled(ckks_evaluator *evaluator, ckks_plaintext *plain, const double *real,
                               const double *imaginary, size_t slots, int32_t level, double scale) {
    REQUIRE_POINTERS(evaluator && plain && real);
    const ckks_context *context = evaluator->context;
    const slot_values values = {real, imaginary, slots};
    int32_t limbs = 0;
    CKKS_TRY(check_same_params(context, plain->ciphertext.context, "the plaintext"));
    CKKS_TRY(check_slot_count(context, slots));
    CKKS_TRY(limbs_of_level(context, &limbs, level));
    if (!isfinite(scale) || scale < 1)
        return ckks_fail(CKKS_INVALID_ARGUMENT, "a scale must be finite and at least 1");
    double largest = 0;
    CKKS_TRY(check_values(context, &largest, values, limbs, scale));
    const metadata meta = encoded_metadata(context, slots, limbs, scale);
    CKKS_TRY(ciphertext_reshape(&plain->ciphertext, &meta));
    /* For when it is an operand. Encryption drops it. */
    plain->ciphertext.meta.bound = largest + DBL_MIN;
    plain->ciphertext.meta.private_bound = true;
    return empty_on_failure(&plain->ciphertext,
                            encode_poly(evaluator, part(&plain->ciphertext, 0), values, scale));
}

ckks_status ckks_encode(ckks_evaluator *evaluator, ckks_plaintext *plain, const double *real,
                        const double *imaginary, size_t slots, int32_t level) {
    REQUIRE_POINTERS(evaluator);
    return ckks_encode_scaled(evaluator, plain, real, imaginary, slots, level,
                              ckks_context_scale(evaluator->context, level));
}

static ckks_status read_coefficients(ckks_evaluator *evaluator, double *coefficients,
                                     const ckks_plaintext *plain, size_t count) {
    CKKS_TRY(check_unary(evaluator, &plain->ciphertext, &plain->ciphertext));
    CKKS_TRY(check_not_rehearsal(evaluator->context));
    CKKS_TRY(poly_to_doubles(&evaluator->work, coefficients, part(&plain->ciphertext, 0),
                             evaluator->work.ring->degree / count));
    for (size_t k = 0; k < count; k++) coefficients[k] /= plain->ciphertext.meta.scale;
    /* Far enough below DBL_MAX for the sums of the FFT. */
    if (declassified(largest_magnitude(coefficients, count) < 0x1p960, "the status says so"))
        return ckks_ok();
    return ckks_fail(CKKS_OVERFLOW, "the values are too large to decode: they have overflowed");
}

ckks_status ckks_decode_coefficients(ckks_evaluator *evaluator, double *coefficients,
                                     const ckks_plaintext *plain) {
    REQUIRE_POINTERS(evaluator && coefficients && plain);
    return read_coefficients(evaluator, coefficients, plain, evaluator->work.ring->degree);
}

ckks_status ckks_decode(ckks_evaluator *evaluator, double *real, double *imaginary, size_t count,
                        const ckks_plaintext *plain) {
    REQUIRE_POINTERS(evaluator && real && plain);
    SCRATCH_SCOPE(evaluator);
    CKKS_TRY(check_unary(evaluator, &plain->ciphertext, &plain->ciphertext));
    if (count > ckks_context_slots(evaluator->context))
        return ckks_fail(CKKS_INVALID_ARGUMENT, "cannot decode %zu slots: there are only %zu",
                         count, ckks_context_slots(evaluator->context));
    size_t n = plain->ciphertext.meta.slots;
    while (n < count) n *= 2;
    double *values = arena_take(&evaluator->work.scratch, 2 * n * sizeof *values);
    if (!values) return out_of_memory("decoding");
    CKKS_TRY(read_coefficients(evaluator, values, plain, 2 * n));
    embedding_to_slots(&evaluator->context->embedding, values, n);
    memcpy(real, values, count * sizeof *real);
    if (imaginary) memcpy(imaginary, values + n, count * sizeof *imaginary);
    memory_wipe(values, 2 * n * sizeof *values);
    return ckks_ok();
}
