#include "data/labels.h"

#include "data/encoding.h"
#include "data/number.h"

#include <inttypes.h>
#include <string.h>
#include <strings.h>

static int compare_classes(const char *one, const char *other) {
    double a = 0;
    double b = 0;
    if (number_parse_either(one, &a) && number_parse_either(other, &b)) return (a > b) - (a < b);
    return strcasecmp(one, other);
}

bool same_class(const char *one, const char *other) {
    return compare_classes(one, other) == 0;
}

ckks_status labels_classify(label_coding *coding, const csv_reader *reader, size_t column,
                            size_t *index) {
    column_name cell;
    if (!text_copy(cell.text, sizeof cell.text, reader->cells[column]))
        return csv_fault(reader, CKKS_LIMIT_EXCEEDED, column + 1,
                         "a label longer than the limit of %d bytes", NAME_BYTE_LIMIT);
    for (*index = 0; *index < coding->count; (*index)++)
        if (same_class(cell.text, coding->seen[*index].text)) return ckks_ok();
    if (coding->count == 2)
        return csv_fault(
            reader, CKKS_BAD_FILE, column + 1,
            "a third class, \"%s\", after \"%s\" (line %" PRIu64 ") and \"%s\" (line %" PRIu64
            "). Labels take two values; if they are in another column, name it with --label",
            excerpt_of(cell.text).text, excerpt_of(coding->seen[0].text).text, coding->lines[0],
            excerpt_of(coding->seen[1].text).text, coding->lines[1]);
    coding->lines[coding->count] = reader->position.lines_before + 1;
    memcpy(coding->seen[coding->count++].text, cell.text, strlen(cell.text) + 1);
    return ckks_ok();
}

/* 1 or -1 for the values that everyone reads the same way, and otherwise 0. */
static double usual_sign(const char *text) {
    static const char *const positive[] = {"1", "yes", "true"};
    static const char *const negative[] = {"0", "-1", "no", "false"};
    for (size_t i = 0; i < sizeof positive / sizeof *positive; i++)
        if (same_class(text, positive[i])) return 1;
    for (size_t i = 0; i < sizeof negative / sizeof *negative; i++)
        if (same_class(text, negative[i])) return -1;
    return 0;
}

/* The sign that an earlier table gives this class, perhaps spelled another usual way; or 0. */
static double inherited_sign(const ckks_lr_columns *like, const char *text) {
    const char *negative = like->classes[0].text;
    const char *positive = like->classes[1].text;
    if (same_class(text, positive)) return 1;
    if (same_class(text, negative)) return -1;
    return usual_sign(positive) == -usual_sign(negative) ? usual_sign(positive) * usual_sign(text)
                                                         : 0;
}

static ckks_status inherit(label_coding *coding, const ckks_lr_columns *like) {
    for (size_t i = 0; i < coding->count; i++) {
        coding->y[i] = inherited_sign(like, coding->seen[i].text);
        if (coding->y[i] == 0 || (i == 1 && coding->y[1] == coding->y[0]))
            return ckks_fail(CKKS_BAD_FILE, "the class \"%s\" is neither \"%s\" nor \"%s\"",
                             excerpt_of(coding->seen[i].text).text,
                             excerpt_of(like->classes[0].text).text,
                             excerpt_of(like->classes[1].text).text);
    }
    return ckks_ok();
}

static ckks_status choose_positive(label_coding *coding, const ckks_lr_table_options *options) {
    const char *first = coding->seen[0].text;
    const char *second = coding->seen[1].text;
    if (options->positive)
        coding->y[0] = same_class(first, options->positive) ? 1 : -1;
    else if (coding->count == 2)
        coding->y[0] = compare_classes(first, second) > 0 ? 1 : -1;
    else
        coding->y[0] = usual_sign(first);
    coding->y[1] = -coding->y[0];
    if (coding->count == 1 && (!options->like || coding->y[0] == 0))
        return ckks_fail(CKKS_BAD_FILE,
                         "one class only: every label is \"%s\". Two are needed; if the labels are "
                         "in another column, name it with --label",
                         excerpt_of(first).text);
    if (options->positive && coding->count == 2 && coding->y[1] > 0 &&
        !same_class(second, options->positive))
        return ckks_fail(
            CKKS_INVALID_ARGUMENT, "--positive is \"%s\", but the classes are \"%s\" and \"%s\"",
            excerpt_of(options->positive).text, excerpt_of(first).text, excerpt_of(second).text);
    return ckks_ok();
}

ckks_status labels_settle(label_coding *coding, const ckks_lr_table_options *options,
                          ckks_lr_columns *columns) {
    const ckks_lr_columns *like = options->like;
    if (like && like->classes[0].text[0] && like->classes[1].text[0]) return inherit(coding, like);
    CKKS_TRY(choose_positive(coding, options));
    for (size_t i = 0; i < coding->count; i++) columns->classes[coding->y[i] > 0] = coding->seen[i];
    return ckks_ok();
}
