#include "io/key_record.h"

#include "base/memory.h"
#include "context/evaluator.h"
#include "keys/keygen.h"
#include "ring/sample.h"

enum { KIND, STEP, LIMBS, DIGIT_SIZE, SPECIALS, KEY_WORDS };

static uint64_t body_size(const ckks_context *context, key_shape shape, bool two_round) {
    const uint64_t half = (uint64_t)digit_count(&context->chain, shape) *
                          poly_records_size(&context->ring, -shape.specials, shape.limbs);
    return half + (two_round ? half : SEED_RECORD_BYTES);
}

static uint64_t key_size(const ckks_context *context, key_kind kind, key_shape shape,
                         bool two_round) {
    const uint64_t target = kind == KEY_TO_OTHER ? record_size(sizeof(ckks_key_id)) : 0;
    return record_size(KEY_WORDS * WORD_BYTES) + target + body_size(context, shape, two_round);
}

static void put_half_row(ckks_writer *writer, const ring *r, const switching_key *key, int32_t row,
                         size_t half) {
    if (key->form == KEY_DRAFT) {
        put_poly(writer, r, key_row(r, key, row, half));
        return;
    }
    for (int32_t i = -key->shape.specials; i < key->shape.limbs; i++)
        put_bytes(writer, TAG_LIMB, key_limb(r, key, row, half, i),
                  packed_bytes(ring_prime(r, i), r->degree));
}

void put_key_rows(ckks_writer *writer, const ring *r, const switching_key *key, size_t halves) {
    for (int32_t row = 0; row < key_row_count(key); row++)
        for (size_t half = 0; half < halves; half++) put_half_row(writer, r, key, row, half);
}

static void put_key_head(ckks_writer *writer, const switching_key *key) {
    const uint64_t words[KEY_WORDS] = {[KIND] = key->spec.kind,
                                       [STEP] = key->spec.step,
                                       [LIMBS] = (uint64_t)key->spec.limbs,
                                       [DIGIT_SIZE] = (uint64_t)key->shape.digit_size,
                                       [SPECIALS] = (uint64_t)key->shape.specials};
    put_words(writer, key->two_round ? TAG_TWO_ROUND_KEY : TAG_SWITCHING_KEY, words, KEY_WORDS);
    if (key->spec.kind == KEY_TO_OTHER)
        put_bytes(writer, TAG_TARGET_ID, key->target_id.bytes, sizeof key->target_id.bytes);
    if (!key->two_round) put_seed(writer, &key->uniform_seed);
}

void put_switching_key(ckks_writer *writer, const ring *r, const switching_key *key) {
    put_key_head(writer, key);
    put_key_rows(writer, r, key, key->two_round ? 2 : 1);
}

static bool is_possible(const ckks_context *context, const uint64_t *words) {
    const uint64_t kind = words[KIND];
    const bool rotates =
        kind == KEY_ROTATION || kind == KEY_FROM_SPARSE || kind == KEY_FROM_ROTATED;
    return kind <= (context->chain.bootstrap_slots ? KEY_FROM_ROTATED : KEY_CONJUGATION) &&
           kind != KEY_TO_OTHER && words[STEP] < (rotates ? ckks_context_slots(context) : 1) &&
           (kind != KEY_ROTATION || words[STEP] > 0) && words[LIMBS] >= 1 &&
           words[LIMBS] <= (kind == KEY_TO_SPARSE ? 1 : (uint64_t)context->all_limbs);
}

ckks_status key_spec_of_words(const cursor *at, const ckks_context *context, key_spec *spec,
                              const uint64_t *words) {
    if (!is_possible(context, words)) return damaged(at, "a key is of an impossible kind");
    *spec = (key_spec){(key_kind)words[KIND], (uint32_t)words[STEP], (int32_t)words[LIMBS]};
    return ckks_ok();
}

/* No plan holds a key to another secret, so key_spec_of_words refuses one. */
static ckks_status stored_spec(const cursor *at, const ckks_context *context, key_spec *spec,
                               const uint64_t *words) {
    if (words[KIND] != KEY_TO_OTHER || words[STEP] != 0 || words[LIMBS] < 1 ||
        words[LIMBS] > (uint64_t)context->top_limbs)
        return key_spec_of_words(at, context, spec, words);
    *spec = (key_spec){KEY_TO_OTHER, 0, (int32_t)words[LIMBS]};
    return ckks_ok();
}

/* A key back from the sparse secret has one digit, which holds the first prime alone. */
static bool shape_suits(const ckks_chain *chain, key_shape shape, key_spec spec) {
    if (!leaves_sparse_secret(spec.kind))
        return key_shape_is_sound(chain, shape, spec.kind == KEY_RELINEARIZATION);
    const key_shape own = key_spec_shape(chain, spec);
    if (shape.digit_size != own.digit_size) return false;
    if (spec.kind == KEY_FROM_ROTATED) return shape.specials == own.specials;
    return key_shape_is_sound(chain, one_digit_shape(chain, 1, shape.specials), false);
}

static ckks_status stored_shape(const cursor *at, const ckks_chain *chain, key_shape *shape,
                                key_spec spec, const uint64_t *words) {
    if (words[DIGIT_SIZE] <= INT32_MAX && words[SPECIALS] <= CKKS_MAX_SPECIAL_PRIMES) {
        *shape = (key_shape){spec.limbs, (int32_t)words[DIGIT_SIZE], (int32_t)words[SPECIALS]};
        if (shape_suits(chain, *shape, spec)) return ckks_ok();
    }
    return damaged(at, "a key has digits that its special primes cannot serve");
}

/* Limb i of a row that starts at `row_start`. The file's bytes go straight into the key. */
static ckks_status get_key_limb(const cursor *row_start, const ring *r, const switching_key *key,
                                int32_t row, int32_t i) {
    const prime *p = ring_prime(r, i);
    uint64_t offset = row_start->offset + poly_records_size(r, -key->shape.specials, i);
    for (size_t half = 0; half < (key->two_round ? 2 : 1); half++) {
        cursor at = cursor_at(row_start->reader, offset);
        uint8_t *packed = key_limb_to_fill(r, key, row, half, i);
        CKKS_TRY(get_bytes(&at, TAG_LIMB, packed, packed_bytes(p, r->degree)));
        _Alignas(CACHE_LINE_BYTES) uint64_t values[UNIFORM_STRIP];
        bool reduced = true;
        for (size_t done = 0; done < r->degree; done += key_strip(r))
            reduced &= p->kernels->unpack(p, values, packed + packed_bytes(p, done), key_strip(r));
        CKKS_TRY(check_reduced(&at, reduced));
        offset += poly_records_size(r, -key->shape.specials, key->shape.limbs);
    }
    if (!key->two_round) key_draw_limb(r, key, row, i, NULL);
    return ckks_ok();
}

/* A limb that failed is read again for its message, so that the threads share no status. Each takes
 * a run of primes: two that touched one new huge page would both clear it. */
static ckks_status get_key_row(cursor *at, const ring *r, const switching_key *key, int32_t row) {
    const int32_t first = -key->shape.specials, end = key->shape.limbs;
    bool failed[CKKS_MAX_SPECIAL_PRIMES + CKKS_MAX_PRIMES] = {false};
#pragma omp parallel for schedule(static) num_threads(r->threads)
    for (int32_t i = first; i < end; i++)
        failed[i - first] = get_key_limb(at, r, key, row, i).code != CKKS_OK;
    for (int32_t i = first; i < end; i++)
        if (failed[i - first]) CKKS_TRY(get_key_limb(at, r, key, row, i));
    at->offset += (key->two_round ? 2 : 1) * poly_records_size(r, first, end);
    return ckks_ok();
}

ckks_status get_switching_key(cursor *at, const ckks_context *context, switching_key *key) {
    const ring *r = &context->ring;
    uint64_t words[KEY_WORDS], tag = 0, size = 0;
    cursor ahead = *at;
    CKKS_TRY(get_head(&ahead, &tag, &size));
    const bool two_round = tag == TAG_TWO_ROUND_KEY;
    CKKS_TRY(get_words(at, two_round ? TAG_TWO_ROUND_KEY : TAG_SWITCHING_KEY, words, KEY_WORDS));
    key_spec spec = {0};
    key_shape shape = {0};
    CKKS_TRY(stored_spec(at, context, &spec, words));
    if (two_round && spec.kind != KEY_RELINEARIZATION)
        return damaged(at, "only a relinearization key takes two rounds");
    CKKS_TRY(stored_shape(at, &context->chain, &shape, spec, words));
    CKKS_TRY(check_room(at, body_size(context, shape, two_round)));
    CKKS_TRY(switching_key_create(context, key, spec, shape, key_form_in_use(context, spec)));
    key->two_round = two_round;
    if (spec.kind == KEY_TO_OTHER)
        CKKS_TRY(get_bytes(at, TAG_TARGET_ID, key->target_id.bytes, sizeof key->target_id.bytes));
    if (!two_round) CKKS_TRY(get_seed(at, &key->uniform_seed));
    for (int32_t row = 0; row < key_row_count(key); row++) CKKS_TRY(get_key_row(at, r, key, row));
    return ckks_ok();
}

void put_key_count(ckks_writer *writer, uint64_t count) {
    put_words(writer, TAG_KEY_COUNT, &count, 1);
}

ckks_status get_key_count(cursor *at, uint64_t *count) {
    CKKS_TRY(get_words(at, TAG_KEY_COUNT, count, 1));
    const uint64_t least = record_size(KEY_WORDS * WORD_BYTES) + SEED_RECORD_BYTES;
    if (*count <= (at->reader->size - at->offset) / least) return ckks_ok();
    return damaged(at, "it counts more keys than it has room for");
}

uint64_t ckks_key_plan_file_size(const ckks_key_plan *plan) {
    uint64_t size = record_size(WORD_BYTES);
    for (size_t k = 0; k < plan->count; k++)
        size += key_size(plan->context, plan->specs[k].kind,
                         key_spec_shape(&plan->context->chain, plan->specs[k]), false);
    return size;
}

uint64_t ckks_keys_file_size(const ckks_keys *keys) {
    uint64_t size = record_size(WORD_BYTES);
    for (size_t k = 0; k < keys->count; k++)
        size += key_size(keys->context, keys->list[k].spec.kind, keys->list[k].shape,
                         keys->list[k].two_round);
    return size;
}

ckks_status ckks_write_keys(ckks_writer *writer, const ckks_keys *keys) {
    REQUIRE_POINTERS(writer && keys);
    CKKS_TRY(check_writable(writer, keys->context, keys->id, "an evaluation key"));
    put_key_count(writer, keys->count);
    for (size_t k = 0; k < keys->count; k++)
        put_switching_key(writer, &keys->context->ring, &keys->list[k]);
    return writer->status;
}

typedef struct key_file {
    ckks_writer *writer;
    const ring *ring;
} key_file;

static void put_new_row(void *user, const switching_key *key, int32_t row) {
    const key_file *file = user;
    if (row == 0) put_key_head(file->writer, key);
    put_half_row(file->writer, file->ring, key, row, 0);
}

static ckks_status put_new_key(ckks_evaluator *evaluator, ckks_writer *writer, key_spec spec,
                               const ckks_secret_key *secret, const ckks_secret_key *sparse) {
    SCRATCH_SCOPE(evaluator);
    const ckks_context *context = evaluator->context;
    key_file file = {writer, &context->ring};
    switching_key key;
    CKKS_TRY(switching_key_scratch(context, &evaluator->work.scratch, &key, spec,
                                   (row_consumer){put_new_row, &file}));
    CKKS_TRY(entropy_draw(context->entropy, &key.uniform_seed));
    CKKS_TRY(switching_key_generate(evaluator, &key, secret, sparse));
    return writer->status;
}

ckks_status ckks_write_new_keys(ckks_evaluator *evaluator, ckks_writer *writer,
                                const ckks_key_plan *plan, const ckks_secret_key *secret) {
    REQUIRE_POINTERS(evaluator && writer && plan && secret);
    CKKS_TRY(check_same_params(evaluator->context, plan->context, "the key plan"));
    CKKS_TRY(check_same_params(evaluator->context, secret->context, "the secret key"));
    CKKS_TRY(check_writable(writer, secret->context, secret->id, "the secret key"));
    ckks_secret_key *sparse = NULL;
    CKKS_TRY(sparse_secret_generate(evaluator, &sparse));
    put_key_count(writer, plan->count);
    for (size_t k = 0; k < plan->count && !writer->status.code; k++)
        writer->status = put_new_key(evaluator, writer, plan->specs[k], secret, sparse);
    ckks_secret_key_destroy(sparse);
    return writer->status;
}

ckks_status ckks_read_keys(ckks_reader *reader, ckks_keys **keys, const ckks_context *context) {
    REQUIRE_POINTERS(reader && keys && context);
    CKKS_TRY(check_readable(reader, context));
    cursor at = cursor_at(reader, reader->offset);
    uint64_t count = 0;
    ckks_keys *made = NULL;
    CKKS_TRY(get_key_count(&at, &count));
    CKKS_TRY(keys_allocate(&made, context, count));
    made->id = reader->header.key_id;
    for (size_t k = 0; k < count; k++) {
        const ckks_status status = get_switching_key(&at, context, &made->list[k]);
        if (!status.code) continue;
        ckks_keys_destroy(made);
        return status;
    }
    *keys = made;
    reader->offset = at.offset;
    return ckks_ok();
}
