/* Products with ciphertexts that stay in their file. Unpacked and expanded, one is three times its
 * size there, so each piece is multiplied while it is in cache, and then forgotten. The plain form
 * is ckks_read_ciphertext_at, and then ckks_dot_lazy. */
#include "base/memory.h"
#include "io/ciphertext_record.h"
#include "io/poly_record.h"
#include "ring/sample.h"
#include "scheme/multiply.h"

enum {
    GROUP = 4,   /* entries side by side */
    PIECE = 8192 /* residues of each that wait in the second-level cache */
};

typedef struct entry {
    ckks_ciphertext head;
    uint64_t residues; /* their offset */
} entry;

typedef struct job {
    const ring *ring;
    const ckks_stored_matrix *matrix;
    const ckks_ciphertext *const *vector;
    ckks_ciphertext *const *outs;
    bool accumulate;
    entry *entries; /* row by row */
} job;

/* One limb of an entry's two parts. Its checksum and its key stream run from start to end. */
typedef struct source {
    limb_reader stored[2];
    uniform_stream expanded; /* in place of stored[1] */
    size_t stored_parts;
} source;

/* A piece of the columns [first, first + count) of a row. */
typedef struct group {
    size_t row, first, count;
    _Alignas(CACHE_LINE_BYTES) uint64_t pieces[GROUP][2][PIECE + 8]; /* padded for the cache sets */
} group;

/* One limb of some rows. They advance together, so that each piece of the vector is
 * fetched once. */
typedef struct band {
    const job *job;
    int32_t limb;
    size_t first_row, end_row;
    source *sources; /* of the whole matrix, for this limb */
    ckks_status outcome;
} band;

static ckks_status source_open(source *s, const job *j, const entry *e, int32_t i) {
    s->stored_parts = e->head.seeded ? 1 : 2;
    if (e->head.seeded) uniform_start(&s->expanded, j->ring, i, &e->head.uniform_seed, 0);
    uint64_t offset = e->residues + poly_records_size(j->ring, 0, i);
    for (size_t k = 0; k < s->stored_parts; k++) {
        CKKS_TRY(limb_open(&s->stored[k], j->matrix->reader, offset, ring_prime(j->ring, i)));
        offset += poly_records_size(j->ring, 0, e->head.is.limbs);
    }
    return ckks_ok();
}

static ckks_status source_advance(source *s, uint64_t *c0, uint64_t *c1, size_t count) {
    CKKS_TRY(limb_read(&s->stored[0], c0, count));
    if (s->stored_parts == 2) return limb_read(&s->stored[1], c1, count);
    uniform_next(&s->expanded, c1, count);
    return ckks_ok();
}

static void add_products(const band *b, const group *g, size_t at, size_t count) {
    const job *j = b->job;
    tensor_terms terms;
    terms.count = g->count, terms.accumulate = g->first > 0 || j->accumulate;
    for (size_t c = 0; c < g->count; c++) {
        for (size_t k = 0; k < 2; k++) {
            terms.a[c][k] = g->pieces[c][k];
            terms.b[c][k] = limb(j->vector[g->first + c]->storage[k], b->limb) + at;
        }
    }
    uint64_t *out[MAX_PARTS];
    for (size_t k = 0; k < MAX_PARTS; k++) out[k] = limb(j->outs[g->row]->storage[k], b->limb) + at;
    const prime *p = ring_prime(j->ring, b->limb);
    p->run->tensor(p, out, &terms, count);
}

static ckks_status add_group(const band *b, group *g, size_t at, size_t piece) {
    const job *j = b->job;
    const size_t first = g->row * j->matrix->columns + g->first;
    for (size_t c = 0; c < g->count; c++) {
        source *s = &b->sources[first + c];
        if (at == 0) CKKS_TRY(source_open(s, j, &j->entries[first + c], b->limb));
        CKKS_TRY(source_advance(s, g->pieces[c][0], g->pieces[c][1], piece));
        for (size_t k = 0; at + piece == j->ring->degree && k < s->stored_parts; k++)
            CKKS_TRY(limb_close(&s->stored[k]));
    }
    add_products(b, g, at, piece);
    return ckks_ok();
}

/* The group is on the stack: beside another thread's, the CPU's prefetcher keeps taking it away. */
static ckks_status add_piece(const band *b, size_t at, size_t piece) {
    const size_t columns = b->job->matrix->columns;
    group g;
    for (g.first = 0; g.first < columns; g.first += GROUP) {
        g.count = columns - g.first < GROUP ? columns - g.first : GROUP;
        for (g.row = b->first_row; g.row < b->end_row; g.row++)
            if (b->limb < b->job->outs[g.row]->is.limbs) CKKS_TRY(add_group(b, &g, at, piece));
    }
    return ckks_ok();
}

/* The pieces of a band go in order, but on any thread, so a few bands keep the threads even.
 * The calling thread makes the tasks: libgomp can leak another thread's table of dependences. */
static void run_bands(const ring *r, band *bands, size_t count) {
    const size_t piece = r->degree < PIECE ? r->degree : PIECE;
#pragma omp parallel num_threads(r->threads)
#pragma omp master
    for (size_t at = 0; at < r->degree; at += piece) {
        for (band *b = bands; b < bands + count; b++) {
#pragma omp task depend(inout : b[0])
            if (!b->outcome.code) b->outcome = add_piece(b, at, piece);
        }
    }
}

static ckks_status make_rows(workspace *work, const job *j) {
    const size_t rows = j->matrix->rows, entries = rows * j->matrix->columns;
    const size_t limbs = (size_t)j->vector[0]->is.limbs;
    const size_t wanted = (2 * (size_t)j->ring->threads + limbs - 1) / limbs;
    const size_t cuts = wanted < rows ? wanted : rows;
    band *bands = arena_take(&work->scratch, limbs * cuts * sizeof *bands);
    source *sources = arena_take(&work->scratch, limbs * entries * sizeof *sources);
    if (!bands || !sources) return out_of_memory("a product");
    for (size_t k = 0; k < limbs * cuts; k++)
        bands[k] = (band){.job = j,
                          .limb = (int32_t)(k / cuts),
                          .first_row = rows * (k % cuts) / cuts,
                          .end_row = rows * (k % cuts + 1) / cuts,
                          .sources = sources + k / cuts * entries};
    run_bands(j->ring, bands, limbs * cuts);
    for (size_t k = 0; k < limbs * cuts; k++) CKKS_TRY(bands[k].outcome);
    return ckks_ok();
}

static ckks_status shape_row(ckks_evaluator *evaluator, const job *j, size_t row) {
    SCRATCH_SCOPE(evaluator);
    const ckks_stored_matrix *m = j->matrix;
    const ckks_ciphertext **heads =
        arena_take(&evaluator->work.scratch, m->columns * sizeof(void *));
    if (!heads) return out_of_memory("a product");
    for (size_t c = 0; c < m->columns; c++) {
        entry *e = &j->entries[row * m->columns + c];
        cursor at = cursor_at(m->reader, m->offset + row * m->row_bytes + c * m->column_bytes);
        CKKS_TRY(get_ciphertext_head(&at, evaluator->context, &e->head));
        CKKS_TRY(check_relinearized(&e->head));
        e->residues = at.offset;
        heads[c] = &e->head;
    }
    ckks_ciphertext *out = j->outs[row];
    sum terms;
    CKKS_TRY(
        dot_sum(evaluator, &terms, out, heads, j->vector, m->columns, j->accumulate ? out : NULL));
    if (j->accumulate && out->is.parts != MAX_PARTS)
        return ckks_fail(CKKS_INVALID_ARGUMENT, "only a lazy product can take more products");
    const header is = sum_header(&terms);
    evaluator->work.counters.bytes += 3 * m->columns * poly_bytes(j->ring, 0, is.limbs);
    return ciphertext_reshape(out, &is);
}

static ckks_status check_operands(const ckks_evaluator *evaluator, const job *j) {
    const ckks_stored_matrix *m = j->matrix;
    if (!m->rows || !m->columns || m->rows > m->reader->size / m->columns)
        return ckks_fail(CKKS_INVALID_ARGUMENT, "%.300s cannot hold %zu by %zu ciphertexts",
                         m->reader->name, m->rows, m->columns);
    for (size_t row = 0; row < m->rows; row++) {
        bool shared = false;
        for (size_t c = 0; c < m->columns; c++) {
            CKKS_TRY(check_unary(evaluator, j->outs[row], j->vector[c]));
            shared |= j->outs[row] == j->vector[c];
        }
        for (size_t other = 0; other < row; other++) shared |= j->outs[row] == j->outs[other];
        if (shared)
            return ckks_fail(CKKS_INVALID_ARGUMENT,
                             "an output is also an input, or another output");
    }
    return check_readable(m->reader, evaluator->context);
}

ckks_status ckks_stored_dot_lazy(ckks_evaluator *evaluator, ckks_ciphertext *const *outs,
                                 const ckks_stored_matrix *matrix,
                                 const ckks_ciphertext *const *vector, bool accumulate) {
    REQUIRE_POINTERS(evaluator && outs && matrix && matrix->reader && vector);
    job j = {evaluator->work.ring, matrix, vector, outs, accumulate, NULL};
    CKKS_TRY(check_operands(evaluator, &j));
    SCRATCH_SCOPE(evaluator);
    j.entries =
        arena_take(&evaluator->work.scratch, matrix->rows * matrix->columns * sizeof(entry));
    ckks_status status = j.entries ? ckks_ok() : out_of_memory("a product");
    for (size_t row = 0; row < matrix->rows && !status.code; row++)
        status = shape_row(evaluator, &j, row);
    if (!status.code) status = make_rows(&evaluator->work, &j);
    for (size_t row = 0; row < matrix->rows; row++) status = empty_on_failure(outs[row], status);
    return status;
}
