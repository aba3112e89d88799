#include "data/dialect.h"

#include "data/number.h"

#include <math.h>
#include <string.h>

enum { SAMPLE_RECORDS = 64, SAMPLE_BYTES = 16 << 20, SHORTEST_COUNTING_HEADER = 6 };

typedef struct profile {
    csv_position position;
    size_t cells, filled, numbers, number_bytes;
    uint64_t texts;   /* bit j: cell j is text; the last bit stands for all later cells too */
    bool ascending;   /* the numbers are integers that rise, like years or column numbers */
    bool counts;      /* the cells are 0, 1, 2, ... */
    bool is_comment;  /* it starts with # */
    bool follows_gap; /* a blank line is above it */
    excerpt first_text;
} profile;

typedef struct sample {
    profile records[SAMPLE_RECORDS];
    size_t count;
} sample;

static profile profile_record(const csv_reader *reader) {
    profile record = {.position = reader->position, .cells = reader->count, .ascending = true};
    record.counts = true;
    record.is_comment = reader->cells[0][0] == '#';
    double last = -1;
    for (size_t j = 0; j < reader->count; j++) {
        const char *cell = reader->cells[j];
        double value = NAN;
        record.filled += *cell != '\0';
        if (number_parse_either(cell, &value)) {
            record.numbers++;
            record.number_bytes += strlen(cell);
            record.ascending = record.ascending && value > last && value == floor(value);
            last = value;
        } else if (!means_missing(cell)) {
            if (!record.texts) record.first_text = excerpt_of(cell);
            record.texts |= UINT64_C(1) << (j < 63 ? j : 63);
        }
        record.counts = record.counts && value == (double)j;
    }
    return record;
}

static ckks_status take_sample(csv_reader *reader, sample *taken) {
    csv_seek(reader, (csv_position){0});
    for (taken->count = 0; taken->count < SAMPLE_RECORDS && reader->next.offset < SAMPLE_BYTES;) {
        const uint64_t expected_line = reader->next.lines_before;
        CKKS_TRY(csv_next(reader));
        if (reader->count == 0) break;
        profile *record = &taken->records[taken->count++];
        *record = profile_record(reader);
        record->follows_gap = reader->position.lines_before > expected_line;
    }
    return ckks_ok();
}

void csv_choose_delimiter(csv_reader *reader) {
    char best = ',';
    size_t best_score = 0;
    for (const char *candidate = "\t;|, "; *candidate; candidate++) {
        reader->delimiter = *candidate;
        sample taken;
        (void)take_sample(reader, &taken); /* a fault only cuts the sample short */
        size_t score = 0;
        size_t split = 0;
        for (size_t i = 0; i < taken.count; i++) {
            if (taken.records[i].cells < 2) continue;
            score += taken.records[i].number_bytes;
            split++;
        }
        /* Spaces in a title or a name must not turn a table of one column into one of several. */
        if (score <= best_score || (*candidate == ' ' && 2 * split <= taken.count)) continue;
        best = *candidate;
        best_score = score;
    }
    reader->delimiter = best;
    csv_seek(reader, (csv_position){0});
}

/* The record with the most numbers stands for the rows. */
static const profile *typical_row(const sample *taken) {
    const profile *typical = &taken->records[0];
    for (size_t i = 1; i < taken->count; i++)
        if (taken->records[i].numbers >= typical->numbers) typical = &taken->records[i];
    return typical;
}

/* A header such as "label,2019,2020" or "0,1,2,3,4,5", where a row might have been. */
static bool is_numeric_header(const sample *taken, size_t index) {
    const profile *record = &taken->records[index];
    if (record->counts) return record->cells >= SHORTEST_COUNTING_HEADER;
    if (!record->texts || !record->ascending || index + 1 == taken->count) return false;
    if (record->texts & ~taken->records[index + 1].texts) return true;
    /* The rows have text in the same place: a class would come again, and a name would not. */
    for (size_t i = index + 1; i < taken->count; i++)
        if (taken->records[i].ascending ||
            strcmp(taken->records[i].first_text.text, record->first_text.text) == 0)
            return false;
    return record->numbers >= 3;
}

static size_t header_score(const profile *record, const profile *row) {
    const size_t filled = record->filled < row->filled ? record->filled : row->filled;
    if (2 * filled <= row->filled && (record->cells != row->cells || filled < 2)) return 0;
    return 2 * filled + (record->cells == row->cells);
}

/* Of the records above the rows, the one that is most like them in shape. On a tie it is the first,
 * so that a row of bad cells is reported, unless the first is set apart as a title. */
static const profile *best_header(const sample *taken, size_t first_row, const profile *row) {
    const profile *best = NULL;
    size_t best_score = 0;
    for (size_t i = 0; i < first_row; i++) {
        const profile *record = &taken->records[i];
        const size_t score = header_score(record, row);
        const bool wins_tie = best && (best->is_comment || record->follows_gap);
        if (score < best_score || (score == best_score && !wins_tie)) continue;
        best = record;
        best_score = score;
    }
    return best;
}

static bool is_row(const profile *record, const profile *typical) {
    if (record->is_comment && record->cells != typical->cells) return false;
    if (!record->texts) return true;
    return record->cells >= typical->cells && record->numbers > 0 &&
           2 * record->numbers >= typical->numbers;
}

ckks_status csv_find_header(csv_reader *reader, bool *has_header) {
    sample taken;
    CKKS_TRY(take_sample(reader, &taken));
    if (taken.count == 0) return ckks_fail(CKKS_BAD_FILE, "%s is empty", reader->name);
    const profile *typical = typical_row(&taken);
    size_t first_row = 0;
    while (first_row < taken.count && !is_row(&taken.records[first_row], typical)) first_row++;
    const profile *header = best_header(&taken, first_row, typical);
    if (!header && first_row == taken.count) header = &taken.records[0];
    if (!header && is_numeric_header(&taken, first_row)) header = &taken.records[first_row];
    *has_header = header != NULL;
    csv_seek(reader, header ? header->position : taken.records[first_row].position);
    return csv_next(reader);
}
