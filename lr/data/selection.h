/* Which of a file's columns is the label, and which are the features. */
#ifndef LR_DATA_SELECTION_H
#define LR_DATA_SELECTION_H

#include "data/columns.h"
#include "data/records.h"

#define NO_COLUMN SIZE_MAX

typedef struct column_selection {
    size_t cells;     /* in each record, without the empty ones that trail them all */
    size_t label;     /* or NO_COLUMN */
    size_t *features; /* the cell of each feature; release with free() */
} column_selection;

/* Needs `cells`. The current record is the header, or the first row if there is none. */
ckks_status select_columns(column_selection *selection, ckks_lr_columns *columns,
                           const csv_reader *reader, bool has_header,
                           const ckks_lr_table_options *options);

#endif
