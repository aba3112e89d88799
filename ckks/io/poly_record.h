/* Polynomials in files: a record for each limb, so that threads can load them side by side. */
#ifndef CKKS_IO_POLY_RECORD_H
#define CKKS_IO_POLY_RECORD_H

#include "io/reader.h"
#include "io/writer.h"

uint64_t poly_records_size(const ring *r, int32_t first, int32_t end);
void put_poly(ckks_writer *writer, const ring *r, poly a);
/* Fills the limbs of `out`, and checks that every residue is below its prime. */
CKKS_MUST_USE ckks_status get_poly(cursor *at, const ring *r, poly out);

/* One limb, piece by piece. Its residues are not to be trusted until limb_close succeeds. */
typedef struct limb_reader {
    cursor at;
    const prime *p;
    bool reduced; /* so far */
} limb_reader;

CKKS_MUST_USE ckks_status limb_open(limb_reader *in, const ckks_reader *reader, uint64_t offset,
                                    const prime *p);
/* `count` is a power of two, at least 8. */
CKKS_MUST_USE ckks_status limb_read(limb_reader *in, uint64_t *out, size_t count);
CKKS_MUST_USE ckks_status limb_close(limb_reader *in);

enum { SEED_RECORD_BYTES = CKKS_RECORD_OVERHEAD + sizeof(seed) };
void put_seed(ckks_writer *writer, const seed *value);
CKKS_MUST_USE ckks_status get_seed(cursor *at, seed *value);

#endif
