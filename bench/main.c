#include "bench.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const char usage[] =
    "usage: ckks-bench [FILTER] [--threads N] [--compare FILE] [--table | --csv]\n"
    "\n"
    "Times the library at 128-bit security, and checks every result. It prints a table on a\n"
    "terminal, and lines of library,operation,setting,median_ms into a pipe.\n"
    "\n"
    "  FILTER          only lines whose \"operation,setting\" holds this text\n"
    "  --threads N     default: all cores. The NTT always runs on one\n"
    "  --compare FILE  adds the fastest matching line of FILE, and its time over ours\n"
    "  --table, --csv  the form of the output, wherever it goes\n"
    "\n"
    "CKKS_BACKEND=portable|avx2|avx512 forces a back end.\n";

static int refuse(const char *cause, const char *word) {
    (void)fprintf(stderr, "ckks-bench: %s: %s\n%s", cause, word, usage);
    return 2;
}

/* Returns the exit status, or -1 to go on. */
static int parse(bench *b, int count, char *const *words) {
    for (int k = 1; k < count; k++) {
        const char *word = words[k];
        const bool threads = strcmp(word, "--threads") == 0,
                   compare = strcmp(word, "--compare") == 0;
        if (strcmp(word, "--help") == 0) return fputs(usage, stdout) < 0;
        if ((threads || compare) && ++k == count) return refuse("a value must follow", word);
        if (threads) {
            char *end = NULL;
            const uint64_t value = strtoul(words[k], &end, 10);
            if (*end || value < 1 || value > 1024) return refuse("threads are 1 to 1024", words[k]);
            b->threads = (uint32_t)value;
        } else if (compare) {
            read_others(b, words[k]);
        } else if (strcmp(word, "--table") == 0 || strcmp(word, "--csv") == 0) {
            b->table = word[2] == 't';
        } else if (word[0] == '-' || b->filter) {
            return refuse("unexpected argument", word);
        } else {
            b->filter = word;
        }
    }
    return -1;
}

static int run(bench *b) {
    bench_ntt(b);
    bench_leveled(b);
    bench_bootstrap(b);
    bench_training(b);
    return b->lines_printed ? 0 : refuse("no benchmark matches", b->filter);
}

int main(int argc, char **argv) {
    bench b = {.table = isatty(STDOUT_FILENO)};
    int status = parse(&b, argc, argv);
    if (status < 0) status = run(&b);
    free(b.others);
    return status;
}
