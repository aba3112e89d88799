/* From the two values of a label column to y = -1 and y = 1. */
#ifndef LR_DATA_LABELS_H
#define LR_DATA_LABELS_H

#include "data/columns.h"
#include "data/records.h"

typedef struct label_coding {
    size_t count;
    column_name seen[2]; /* in order of appearance */
    uint64_t lines[2];   /* where each first appeared */
    double y[2];
} label_coding;

/* Numbers compare by value, and words without regard to letter case. */
bool same_class(const char *one, const char *other);
/* Which of the seen classes the current record's cell is. A new one is added; a third is
 * a fault. */
ckks_status labels_classify(label_coding *coding, const csv_reader *reader, size_t column,
                            size_t *index);
/* Once all rows are seen: sets y, and names the classes in `columns`. */
ckks_status labels_settle(label_coding *coding, const ckks_lr_table_options *options,
                          ckks_lr_columns *columns);

#endif
