/* Passes over a table, a chunk of rows at a time. */
#ifndef LR_DATA_TABLE_H
#define LR_DATA_TABLE_H

#include <ckks/lr_data.h>

enum { CHUNK_ROWS = 256 };

/* May change the rows. */
typedef ckks_status (*row_visitor)(void *context, double *rows, size_t count);

ckks_status table_visit(ckks_lr_table *table, row_visitor visit, void *context);

#endif
