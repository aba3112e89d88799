#include "data/selection.h"

#include "base/failure.h"
#include "data/encoding.h"

#include <stdlib.h>
#include <strings.h>

typedef struct chooser {
    const csv_reader *reader;
    const ckks_lr_table_options *options;
    column_selection *selection;
    size_t named; /* how many names there are: none without a header */
    char **names;
    bool *taken; /* dropped, or given a role */
} chooser;

static ckks_status read_names(chooser *state) {
    for (size_t j = 0; j < state->named; j++) {
        column_name name;
        if (!text_copy(name.text, sizeof name.text, state->reader->cells[j]))
            return csv_fault(state->reader, CKKS_LIMIT_EXCEEDED, j + 1,
                             "a name longer than the limit of %d bytes", NAME_BYTE_LIMIT);
        state->names[j] = strdup(name.text);
        if (!state->names[j]) return no_memory("column names");
    }
    return ckks_ok();
}

/* A name, or else a number from 1. */
static ckks_status find_column(const chooser *state, const char *option, const char *text,
                               size_t *index) {
    const size_t matches = find_name(state->names, state->named, text, index);
    if (matches == 1) return ckks_ok();
    if (matches > 1)
        return ckks_fail(CKKS_INVALID_ARGUMENT,
                         "%s: %zu columns of %s are named \"%s\": give a number", option, matches,
                         state->reader->name, excerpt_of(text).text);
    char *end = NULL;
    const unsigned long long number = strtoull(text, &end, 10);
    if (*end || number < 1 || number > state->selection->cells)
        return ckks_fail(CKKS_INVALID_ARGUMENT, "%s: %s has no column \"%s\"; it has %zu%s", option,
                         state->reader->name, excerpt_of(text).text, state->selection->cells,
                         state->named ? " columns" : " columns and no header");
    *index = (size_t)number - 1;
    return ckks_ok();
}

/* The length of the list's first item: the longest run of its parts that is a column's name. */
static size_t first_item(const chooser *state, const char *list) {
    size_t length = strcspn(list, ",");
    for (size_t j = 0; j < state->named && state->names[j]; j++) {
        const size_t size = strlen(state->names[j]);
        if (size > length && strncmp(list, state->names[j], size) == 0 &&
            (list[size] == ',' || list[size] == '\0'))
            length = size;
    }
    return length;
}

static ckks_status drop_columns(chooser *state) {
    for (const char *list = state->options->drop; list && *list; list += *list == ',') {
        list += strspn(list, " ");
        const size_t length = first_item(state, list);
        column_name item = {{0}};
        memcpy(item.text, list, length < NAME_BYTE_LIMIT ? length : NAME_BYTE_LIMIT);
        list += length;
        size_t index = 0;
        const ckks_status found = find_column(state, "--drop", item.text, &index);
        if (found.code == CKKS_OK) state->taken[index] = true;
        /* A later table need not have the columns that were dropped from the first. */
        if (found.code != CKKS_OK && !state->options->like) return found;
    }
    return ckks_ok();
}

static size_t count_free(const chooser *state) {
    size_t count = 0;
    for (size_t j = 0; j < state->selection->cells; j++) count += !state->taken[j];
    return count;
}

static size_t take_first_free(chooser *state) {
    for (size_t j = 0; j < state->selection->cells; j++) {
        if (state->taken[j]) continue;
        state->taken[j] = true;
        return j;
    }
    return NO_COLUMN;
}

static ckks_status take_label(chooser *state) {
    const ckks_lr_table_options *options = state->options;
    const char *known = options->like ? options->like->label.text : "";
    size_t index = NO_COLUMN;
    if (!*known || find_name(state->names, state->named, known, &index) != 1) {
        index = NO_COLUMN;
        if (options->label) CKKS_TRY(find_column(state, "--label", options->label, &index));
    }
    if (index == NO_COLUMN)
        index = take_first_free(state);
    else if (state->taken[index])
        return ckks_fail(CKKS_INVALID_ARGUMENT, "column %zu of %s cannot be the label: it is %s",
                         index + 1, state->reader->name,
                         options->like ? "a feature, or dropped" : "dropped");
    if (index == NO_COLUMN)
        return ckks_fail(CKKS_BAD_FILE, "%s has no column left for the labels",
                         state->reader->name);
    state->taken[index] = true;
    state->selection->label = index;
    return ckks_ok();
}

static ckks_status select_all(chooser *state, ckks_lr_columns *columns) {
    CKKS_TRY(drop_columns(state));
    CKKS_TRY(take_label(state));
    const size_t features = count_free(state);
    if (features == 0)
        return csv_fault(state->reader, CKKS_BAD_FILE, 0,
                         "no feature beside the label. Commas, semicolons or tabs part the cells");
    if (features > FEATURE_LIMIT)
        return csv_fault(state->reader, CKKS_LIMIT_EXCEEDED, 0,
                         "%zu features, past the limit of %d", features, FEATURE_LIMIT);
    CKKS_TRY(columns_create(columns, features));
    for (size_t j = 0; j < features; j++) {
        const size_t cell = state->selection->features[j] = take_first_free(state);
        if (state->named && state->names[cell][0])
            (void)text_copy(columns->names[j].text, sizeof(column_name), state->names[cell]);
    }
    if (state->named)
        (void)text_copy(columns->label.text, sizeof(column_name),
                        state->names[state->selection->label]);
    return ckks_ok();
}

/* The column of the same name. A blank name stands for the default that it was given. */
static size_t match_feature(const chooser *state, const ckks_lr_columns *like, size_t feature,
                            size_t *cell) {
    const char *name = like->names[feature].text;
    const size_t matches = find_name(state->names, state->named, name, cell);
    if (matches || name[0] != 'x' || strtoull(name + 1, NULL, 10) != feature + 1) return matches;
    return find_name(state->names, state->named, "", cell);
}

/* Takes a column for each feature if names can decide, and otherwise takes none. */
static ckks_status match_by_name(chooser *state, const ckks_lr_columns *like, bool *matched) {
    size_t *cells = state->selection->features;
    size_t absent = NO_COLUMN;
    bool repeated = false;
    for (size_t j = 0; j < like->features; j++) {
        const size_t matches = match_feature(state, like, j, &cells[j]);
        if (matches == 0 && absent == NO_COLUMN) absent = j;
        repeated = repeated || matches > 1;
        for (size_t k = 0; k < j && !repeated; k++)
            repeated = strcmp(like->names[j].text, like->names[k].text) == 0;
    }
    *matched = absent == NO_COLUMN && !repeated;
    for (size_t j = 0; *matched && j < like->features; j++) state->taken[cells[j]] = true;
    if (absent == NO_COLUMN || repeated || !columns_are_named(like)) return ckks_ok();
    return csv_fault(state->reader, CKKS_BAD_FILE, 0,
                     "no column is named \"%s\", which the model needs",
                     excerpt_of(like->names[absent].text).text);
}

static ckks_status select_like(chooser *state, const ckks_lr_columns *like) {
    bool matched = false;
    if (state->named) CKKS_TRY(match_by_name(state, like, &matched));
    const bool unlabelled = state->options->unlabelled;
    if (matched && unlabelled) return ckks_ok();
    CKKS_TRY(drop_columns(state));
    if (!unlabelled || count_free(state) > like->features) CKKS_TRY(take_label(state));
    if (unlabelled) state->selection->label = NO_COLUMN;
    if (matched) return ckks_ok();
    if (count_free(state) != like->features)
        return csv_fault(state->reader, CKKS_BAD_FILE, 0, "%zu features, but the model has %zu",
                         count_free(state), like->features);
    for (size_t j = 0; j < like->features; j++)
        state->selection->features[j] = take_first_free(state);
    return ckks_ok();
}

static ckks_status choose(chooser *state, ckks_lr_columns *columns) {
    if (!state->names || !state->taken || !state->selection->features) return no_memory("columns");
    CKKS_TRY(read_names(state));
    if (!state->options->like) return select_all(state, columns);
    CKKS_TRY(columns_copy(columns, state->options->like));
    return select_like(state, state->options->like);
}

ckks_status select_columns(column_selection *selection, ckks_lr_columns *columns,
                           const csv_reader *reader, bool has_header,
                           const ckks_lr_table_options *options) {
    selection->label = NO_COLUMN;
    selection->features = calloc(FEATURE_LIMIT, sizeof *selection->features);
    chooser state = {.reader = reader,
                     .options = options,
                     .selection = selection,
                     .named = has_header ? selection->cells : 0,
                     .names = (char **)calloc(selection->cells, sizeof(char *)),
                     .taken = calloc(selection->cells, sizeof(bool))};
    const ckks_status status = choose(&state, columns);
    for (size_t j = 0; state.names && j < state.named; j++) free(state.names[j]);
    free((void *)state.names);
    free(state.taken);
    return status;
}
