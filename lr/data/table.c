#include "data/table.h"

#include "base/failure.h"
#include "data/decimal_mark.h"
#include "data/dialect.h"
#include "data/labels.h"
#include "data/number.h"
#include "data/selection.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

struct ckks_lr_table {
    csv_reader reader;
    csv_position first_row;
    ckks_lr_columns columns;
    column_selection selection;
    label_coding coding;
    ckks_lr_missing missing;
    char mark;
    bool finding_mark;
    mark_evidence evidence;
    ckks_status doubt; /* the fault for the first cell that reads with either mark */
    double *means;
    uint64_t rows, incomplete_rows, rows_read;
};

static ckks_status cell_fault(const ckks_lr_table *table, size_t feature, const char *cause) {
    const size_t column = table->selection.features[feature];
    const char *cell = table->reader.cells[column];
    return csv_fault(&table->reader, CKKS_BAD_FILE, column + 1, "\"%s\" in \"%s\" %s",
                     excerpt_of(cell).text, excerpt_of(table->columns.names[feature].text).text,
                     cause);
}

static ckks_status check_width(const ckks_lr_table *table) {
    const csv_reader *reader = &table->reader;
    const size_t expected = table->selection.cells;
    size_t count = reader->count;
    while (count > expected && reader->cells[count - 1][0] == '\0') count--;
    if (count == expected) return ckks_ok();
    return csv_fault(reader, CKKS_BAD_FILE, (count < expected ? count : expected) + 1,
                     "a ragged row: it has %zu cell%s, and the table has %zu columns", count,
                     count == 1 ? "" : "s", expected);
}

/* A cell that did not read as a number: a fault, unless the options make it a gap. */
static ckks_status check_gap(const ckks_lr_table *table, size_t feature) {
    const char *cell = table->reader.cells[table->selection.features[feature]];
    double value = 0;
    if (number_parse_either(cell, &value))
        return cell_fault(table, feature,
                          table->mark == ',' ? "has a decimal point, in a table of decimal commas"
                                             : "has a decimal comma, in a table of decimal points");
    if (table->missing != CKKS_LR_MISSING_REFUSE) return ckks_ok();
    return cell_fault(
        table, feature,
        means_missing(cell)
            ? "is a missing value. Use --missing drop or --missing mean, or --drop the column"
            : "is not a finite number. Mend it, --drop the column, use --missing drop|mean, or "
              "name the column with --label if it holds the classes");
}

/* The current record's features go to row[1...], with NaN for each gap. */
static ckks_status parse_features(const ckks_lr_table *table, double *row, bool *complete) {
    for (size_t j = 0; j < table->columns.features; j++) {
        double *value = &row[j + 1];
        if (!number_parse(table->reader.cells[table->selection.features[j]], table->mark, value)) {
            CKKS_TRY(check_gap(table, j));
            *value = NAN;
            *complete = false;
        }
        if (fabs(*value) > CELL_LIMIT) return cell_fault(table, j, "is past the limit of 1e100");
        if (fabs(*value) < 1 / CELL_LIMIT) *value = 0;
    }
    return ckks_ok();
}

typedef enum row_state { ROW_COMPLETE, ROW_WITH_GAPS, ROW_DROPPED } row_state;

static ckks_status parse_row(ckks_lr_table *table, double *row, row_state *state) {
    const size_t label = table->selection.label;
    bool complete = true;
    CKKS_TRY(parse_features(table, row, &complete));
    *state = complete ? ROW_COMPLETE : ROW_WITH_GAPS;
    row[0] = 1;
    if (label == NO_COLUMN) return ckks_ok();
    const bool unlabelled = means_missing(table->reader.cells[label]);
    if (unlabelled && table->missing == CKKS_LR_MISSING_REFUSE)
        return csv_fault(&table->reader, CKKS_BAD_FILE, label + 1,
                         "the label is missing. Use --missing drop to skip such rows");
    if (unlabelled || (!complete && table->missing == CKKS_LR_MISSING_DROP)) {
        *state = ROW_DROPPED;
        return ckks_ok();
    }
    size_t index = 0;
    CKKS_TRY(labels_classify(&table->coding, &table->reader, label, &index));
    row[0] = table->coding.y[index];
    return ckks_ok();
}

static void weigh_marks(ckks_lr_table *table) {
    for (size_t j = 0; j < table->columns.features; j++) {
        const char *cell = table->reader.cells[table->selection.features[j]];
        if (mark_weigh(&table->evidence, cell, j, table->reader.delimiter) && !table->doubt.code)
            table->doubt = cell_fault(table, j,
                                      "is ambiguous: its mark may part decimals or thousands. Give "
                                      "--decimal point or --decimal comma");
    }
}

/* Checks and counts the rows, and sums each column. Stops where a decimal comma first shows. */
static ckks_status scan_rows(ckks_lr_table *table, double *row, double *counts) {
    const size_t features = table->columns.features;
    memset(table->means, 0, features * sizeof(double));
    memset(counts, 0, features * sizeof(double));
    table->rows = table->incomplete_rows = 0;
    table->coding.count = 0;
    for (ckks_lr_table_rewind(table);;) {
        CKKS_TRY(csv_next(&table->reader));
        if (table->reader.count == 0) return ckks_ok();
        CKKS_TRY(check_width(table));
        if (table->finding_mark) weigh_marks(table);
        if (table->finding_mark && table->evidence.comma) return ckks_ok();
        row_state state = ROW_DROPPED;
        CKKS_TRY(parse_row(table, row, &state));
        table->incomplete_rows += state != ROW_COMPLETE;
        table->rows += state != ROW_DROPPED;
        for (size_t j = 0; j < features; j++) {
            if (isnan(row[j + 1])) continue;
            /* A running mean is exact on a constant column, which must stay constant. */
            counts[j]++;
            if (table->missing == CKKS_LR_MISSING_MEAN)
                table->means[j] += (row[j + 1] - table->means[j]) / counts[j];
        }
    }
}

static ckks_status survey(ckks_lr_table *table, double *row, double *counts) {
    CKKS_TRY(scan_rows(table, row, counts));
    if (table->finding_mark) {
        table->finding_mark = false;
        table->mark = mark_verdict(&table->evidence, table->reader.delimiter);
        if (!table->mark) return table->doubt;
        if (table->mark == ',') CKKS_TRY(scan_rows(table, row, counts));
    }
    for (size_t j = 0; j < table->columns.features && table->incomplete_rows; j++)
        if (counts[j] == 0)
            return ckks_fail(CKKS_BAD_FILE, "%s, column %zu: \"%s\" holds no number: --drop it",
                             table->reader.name, table->selection.features[j] + 1,
                             excerpt_of(table->columns.names[j].text).text);
    if (table->rows > 0) return ckks_ok();
    return ckks_fail(CKKS_BAD_FILE, "%s has no %s", table->reader.name,
                     table->incomplete_rows ? "row without a missing cell" : "rows of numbers");
}

/* The cells that count: a delimiter at the end of each line adds none. Returns to the record. */
static ckks_status count_cells(csv_reader *reader, size_t *cells) {
    enum { RECORDS_TO_CHECK = 64 };
    const csv_position start = reader->position;
    const size_t first_count = reader->count;
    *cells = 1;
    for (size_t i = 0; i < RECORDS_TO_CHECK && reader->count && *cells < first_count; i++) {
        for (size_t j = *cells; j < reader->count && j < first_count; j++)
            if (reader->cells[j][0]) *cells = j + 1;
        CKKS_TRY(csv_next(reader));
    }
    csv_seek(reader, start);
    return csv_next(reader);
}

static ckks_status settle_labels(ckks_lr_table *table, const ckks_lr_table_options *options) {
    if (table->selection.label == NO_COLUMN) return ckks_ok();
    const ckks_status status = labels_settle(&table->coding, options, &table->columns);
    if (status.code == CKKS_OK) return status;
    return ckks_fail(status.code, "%s, column %zu, line %" PRIu64 " to the end: %s",
                     table->reader.name, table->selection.label + 1,
                     table->first_row.lines_before + 1, status.message);
}

static ckks_status load_table(ckks_lr_table *table, const char *path,
                              const ckks_lr_table_options *options) {
    csv_reader *reader = &table->reader;
    CKKS_TRY(csv_open(reader, path));
    csv_choose_delimiter(reader);
    bool has_header = false;
    CKKS_TRY(csv_find_header(reader, &has_header));
    CKKS_TRY(count_cells(reader, &table->selection.cells));
    table->first_row = has_header ? reader->next : reader->position;
    CKKS_TRY(select_columns(&table->selection, &table->columns, reader, has_header, options));
    const size_t width = table->columns.features + 1;
    table->missing = options->missing;
    table->mark = options->decimal == CKKS_LR_DECIMAL_COMMA ? ',' : '.';
    table->finding_mark = options->decimal == CKKS_LR_DECIMAL_AUTO;
    table->means = calloc(3 * width, sizeof(double)); /* then a row and counts, for the survey */
    if (!table->means) return no_memory("a row");
    CKKS_TRY(survey(table, table->means + width, table->means + 2 * width));
    ckks_lr_table_rewind(table);
    return settle_labels(table, options);
}

ckks_status ckks_lr_table_open(ckks_lr_table **table, const char *path,
                               const ckks_lr_table_options *options) {
    REQUIRE_POINTERS(table && path);
    static const ckks_lr_table_options defaults;
    if (!options) options = &defaults;
    CKKS_TRY(check_unused(options->reserved));
    *table = NULL;
    if ((uint32_t)options->missing > CKKS_LR_MISSING_MEAN)
        return ckks_fail(CKKS_INVALID_ARGUMENT, "an unknown treatment of missing cells");
    if ((uint32_t)options->decimal > CKKS_LR_DECIMAL_COMMA)
        return ckks_fail(CKKS_INVALID_ARGUMENT, "an unknown decimal mark");
    if (options->unlabelled && !options->like)
        return ckks_fail(CKKS_INVALID_ARGUMENT, "an unlabelled table needs columns to be like");
    ckks_lr_table *opened = calloc(1, sizeof *opened);
    if (!opened) return no_memory("a table");
    const ckks_status status = load_table(opened, path, options);
    if (status.code == CKKS_OK)
        *table = opened;
    else
        ckks_lr_table_destroy(opened);
    return status;
}

void ckks_lr_table_destroy(ckks_lr_table *table) {
    if (!table) return;
    csv_close(&table->reader);
    columns_release(&table->columns);
    free(table->selection.features);
    free(table->means);
    free(table);
}

const ckks_lr_columns *ckks_lr_table_columns(const ckks_lr_table *table) {
    return &table->columns;
}

uint64_t ckks_lr_table_rows(const ckks_lr_table *table) {
    return table->rows;
}

uint64_t ckks_lr_table_incomplete_rows(const ckks_lr_table *table) {
    return table->incomplete_rows;
}

void ckks_lr_table_rewind(ckks_lr_table *table) {
    csv_seek(&table->reader, table->first_row);
    table->rows_read = 0;
}

ckks_status ckks_lr_table_read(ckks_lr_table *table, double *rows, size_t capacity, size_t *count) {
    REQUIRE_POINTERS(table && rows && count);
    const size_t features = table->columns.features;
    for (*count = 0; *count < capacity && table->rows_read < table->rows;) {
        double *row = rows + *count * (features + 1);
        row_state state = ROW_DROPPED;
        CKKS_TRY(csv_next(&table->reader));
        if (table->reader.count == 0)
            return ckks_fail(CKKS_BAD_FILE, "%s changed while it was being read",
                             table->reader.name);
        CKKS_TRY(check_width(table));
        CKKS_TRY(parse_row(table, row, &state));
        if (state == ROW_DROPPED) continue;
        if (state == ROW_WITH_GAPS && table->missing == CKKS_LR_MISSING_MEAN)
            for (size_t j = 0; j < features; j++)
                if (isnan(row[j + 1])) row[j + 1] = table->means[j];
        table->rows_read++;
        (*count)++;
    }
    return ckks_ok();
}

ckks_status table_visit(ckks_lr_table *table, row_visitor visit, void *context) {
    double *rows = calloc(CHUNK_ROWS * (table->columns.features + 1), sizeof *rows);
    if (!rows) return no_memory("rows");
    ckks_status status = ckks_ok();
    for (ckks_lr_table_rewind(table); status.code == CKKS_OK && table->rows_read < table->rows;) {
        size_t count = 0;
        status = ckks_lr_table_read(table, rows, CHUNK_ROWS, &count);
        if (status.code == CKKS_OK) status = visit(context, rows, count);
    }
    free(rows);
    ckks_lr_table_rewind(table);
    return status;
}
