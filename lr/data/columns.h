/* The names of a table's features and classes. */
#ifndef LR_DATA_COLUMNS_H
#define LR_DATA_COLUMNS_H

#include "base/archive.h"
#include "data/limits.h"

#include <ckks/lr_data.h>

typedef struct column_name {
    char text[NAME_BYTE_LIMIT + 1];
} column_name;

struct ckks_lr_columns {
    size_t features;
    column_name *names;
    column_name label;      /* empty where it is not known */
    column_name classes[2]; /* negative, positive */
};

/* With the names x1, x2, ..., which a file with no header keeps. */
ckks_status columns_create(ckks_lr_columns *columns, size_t features);
ckks_status columns_copy(ckks_lr_columns *copy, const ckks_lr_columns *columns);
void columns_release(ckks_lr_columns *columns);
void columns_transfer(archive *buffer, ckks_lr_columns *columns);
/* Whether the names were given by a header. */
bool columns_are_named(const ckks_lr_columns *columns);
/* Fails unless both have the same features in the same order, and code known classes alike. */
ckks_status columns_check_same(const ckks_lr_columns *one, const ckks_lr_columns *other);

/* How often `name` occurs, and where first. Letter case counts only if some match is exact. */
size_t find_name(char *const *names, size_t count, const char *name, size_t *index);

#endif
