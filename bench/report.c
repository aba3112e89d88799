/* Lines of results: choosing them, printing them, and reading others' to compare. */
#include "bench.h"
#include "kernels/kernels.h"

#include <errno.h>
#include <omp.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_OTHER_LINES = 4096 };

line line_for(const char *operation, const char *format, ...) {
    line l = {.library = "ckks"};
    (void)snprintf(l.operation, sizeof l.operation, "%s", operation);
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(l.setting, sizeof l.setting, format, arguments);
    va_end(arguments);
    return l;
}

bool wanted(const bench *b, const line *l) {
    char name[2 * TEXT_SIZE];
    (void)snprintf(name, sizeof name, "%s,%s", l->operation, l->setting);
    return !b->filter || strstr(name, b->filter);
}

void read_others(bench *b, const char *path) {
    FILE *file = fopen(path, "r");
    if (!file) {
        require(ckks_fail(CKKS_IO_ERROR, "cannot read %s: %s", path, strerror(errno)));
        return;
    }
    if (!b->others) b->others = allocate(MAX_OTHER_LINES, sizeof *b->others);
    const size_t before = b->other_count;
    char text[4 * TEXT_SIZE];
    while (b->other_count < MAX_OTHER_LINES && fgets(text, sizeof text, file)) {
        line *l = &b->others[b->other_count];
        int used = 0;
        if (sscanf(text, "%127[^,],%127[^,],%127[^,],%n", l->library, l->operation, l->setting,
                   &used) < 3 ||
            used == 0)
            continue;
        l->median_ms = strtod(text + used, NULL);
        b->other_count += l->median_ms > 0;
    }
    (void)fclose(file);
    if (b->other_count == before)
        require(ckks_fail(CKKS_BAD_FILE, "%s has no line of library,operation,setting,median_ms",
                          path));
}

/* The modulus and the precision are outcomes, which differ between libraries. */
static void without_outcomes(char *out, const char *setting) {
    while (*setting) {
        const size_t length = strcspn(setting, " ");
        if (strncmp(setting, "logQP=", 6) != 0 && strncmp(setting, "precision=", 10) != 0)
            out = stpncpy(out, setting, length);
        setting += length + (setting[length] == ' ');
    }
    *out = '\0';
}

static const line *fastest_other(const bench *b, const line *l) {
    char ours[TEXT_SIZE], theirs[TEXT_SIZE];
    without_outcomes(ours, l->setting);
    const line *fastest = NULL;
    for (size_t k = 0; k < b->other_count; k++) {
        const line *other = &b->others[k];
        without_outcomes(theirs, other->setting);
        if (strcmp(other->operation, l->operation) == 0 && strcmp(ours, theirs) == 0 &&
            (!fastest || other->median_ms < fastest->median_ms))
            fastest = other;
    }
    return fastest;
}

/* On standard error beside CSV, so that a saved run holds nothing but its lines. */
static void print_header(const bench *b) {
    backend chosen = BACKEND_PORTABLE;
    require(backend_choose(&chosen, NULL));
    (void)fprintf(b->table ? stdout : stderr, "back end %s, threads %u\n", backend_name(chosen),
                  b->threads ? b->threads : (uint32_t)omp_get_max_threads());
    if (b->table)
        printf("%-31s %-56s %10s %9s %9s%s\n", "operation", "setting", "median ms", "NTTs ms",
               "memory ms", b->other_count ? "  their time over ours" : "");
}

static void print_limit(double ms) {
    if (ms > 0)
        printf(" %9.2f", ms);
    else
        printf(" %9s", "");
}

void report(bench *b, const line *l) {
    if (b->lines_printed++ == 0) print_header(b);
    const line *other = fastest_other(b, l);
    if (b->table) {
        printf("%-31s %-56s %10.4f", l->operation, l->setting, l->median_ms);
        print_limit(l->ntt_ms);
        print_limit(l->memory_ms);
        if (other) printf("  %6.2f (%s)", other->median_ms / l->median_ms, other->library);
    } else {
        printf("%s,%s,%s,%.4f", l->library, l->operation, l->setting, l->median_ms);
        if (other)
            printf(",%s,%.2f", other->library, other->median_ms / l->median_ms);
        else if (b->others)
            printf(",,");
    }
    if (puts("") < 0 || fflush(stdout) != 0)
        require(ckks_fail(CKKS_IO_ERROR, "cannot write the results: %s", strerror(errno)));
}
