/* The table of options, and how each reads its value. */
#ifndef TOOLS_CKKS_LR_OPTIONS_H
#define TOOLS_CKKS_LR_OPTIONS_H

#include "arguments.h"

typedef struct option option;

/* False if the text is not a value of this option. */
typedef bool (*value_reader)(const option *self, const char *text, arguments *given);

struct option {
    const char *name;
    const char *value; /* its name in the help, or its choices; NULL for a switch */
    uint32_t group;    /* one option_group, or several */
    value_reader read;
    size_t field;        /* an offset in `arguments` */
    const char *expects; /* for the message on a bad value; NULL: `value` says it */
    const char *help;
    uint64_t least, most; /* of an integer */
};

extern const option OPTIONS[];
extern const size_t OPTION_COUNT;

#endif
