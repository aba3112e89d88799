#include "data/columns.h"

#include "base/failure.h"
#include "data/labels.h"
#include "data/records.h"

#include <stdio.h>
#include <stdlib.h>
#include <strings.h>

static column_name default_name(size_t feature) {
    column_name name = {{0}};
    (void)snprintf(name.text, sizeof name.text, "x%zu", feature + 1);
    return name;
}

ckks_status columns_create(ckks_lr_columns *columns, size_t features) {
    columns->features = features;
    columns->names = calloc(features + 1, sizeof *columns->names);
    if (!columns->names) return no_memory("column names");
    for (size_t j = 0; j < features; j++) columns->names[j] = default_name(j);
    return ckks_ok();
}

ckks_status columns_copy(ckks_lr_columns *copy, const ckks_lr_columns *columns) {
    *copy = *columns;
    CKKS_TRY(columns_create(copy, columns->features));
    memcpy(copy->names, columns->names, columns->features * sizeof *copy->names);
    return ckks_ok();
}

void columns_release(ckks_lr_columns *columns) {
    free(columns->names);
}

static void transfer_name(archive *buffer, column_name *name) {
    archive_text(buffer, name->text, sizeof name->text);
}

void columns_transfer(archive *buffer, ckks_lr_columns *columns) {
    uint64_t features = columns->features;
    archive_integer(buffer, &features, FEATURE_LIMIT);
    if (!archive_holds(buffer, features)) return;
    if (features == 0 || (buffer->input && columns_create(columns, features).code != CKKS_OK)) {
        buffer->failed = true;
        return;
    }
    for (size_t j = 0; j < features; j++) transfer_name(buffer, &columns->names[j]);
    transfer_name(buffer, &columns->label);
    transfer_name(buffer, &columns->classes[0]);
    transfer_name(buffer, &columns->classes[1]);
}

static bool has_default_names(const ckks_lr_columns *columns) {
    for (size_t j = 0; j < columns->features; j++)
        if (strcmp(columns->names[j].text, default_name(j).text) != 0) return false;
    return true;
}

bool columns_are_named(const ckks_lr_columns *columns) {
    return columns->label.text[0] != '\0' || !has_default_names(columns);
}

ckks_status columns_check_same(const ckks_lr_columns *one, const ckks_lr_columns *other) {
    if (one->features != other->features)
        return ckks_fail(CKKS_INVALID_ARGUMENT, "the columns differ: %zu features against %zu",
                         one->features, other->features);
    for (size_t j = 0; j < one->features; j++)
        if (strcmp(one->names[j].text, other->names[j].text) != 0)
            return ckks_fail(CKKS_INVALID_ARGUMENT, "the columns differ: \"%s\" against \"%s\"",
                             excerpt_of(one->names[j].text).text,
                             excerpt_of(other->names[j].text).text);
    for (size_t side = 0; side < 2; side++) {
        const char *mine = one->classes[side].text;
        const char *theirs = other->classes[side].text;
        if (*mine && *theirs && !same_class(mine, theirs))
            return ckks_fail(CKKS_INVALID_ARGUMENT, "the classes differ: \"%s\" against \"%s\"",
                             excerpt_of(mine).text, excerpt_of(theirs).text);
    }
    return ckks_ok();
}

static size_t count_matches(char *const *names, size_t count, const char *name, size_t *index,
                            int (*compare)(const char *, const char *)) {
    size_t matches = 0;
    for (size_t j = 0; j < count; j++)
        if (compare(names[j], name) == 0 && matches++ == 0) *index = j;
    return matches;
}

size_t find_name(char *const *names, size_t count, const char *name, size_t *index) {
    const size_t exact = count_matches(names, count, name, index, strcmp);
    return exact ? exact : count_matches(names, count, name, index, strcasecmp);
}

size_t ckks_lr_columns_features(const ckks_lr_columns *columns) {
    return columns->features;
}

const char *ckks_lr_columns_name(const ckks_lr_columns *columns, size_t feature) {
    return feature < columns->features ? columns->names[feature].text : "";
}

const char *ckks_lr_columns_class(const ckks_lr_columns *columns, bool positive) {
    return columns->classes[positive].text;
}
