/* draw-convergence TITLE NAME=TRACE.csv... [TITLE NAME=TRACE.csv...]...
 * Prints an SVG of the log-likelihoods that `ckks-lr run --trace` recorded, a panel for
 * each title. */
#include "chart/chart.h"

#include <stdlib.h>
#include <string.h>

enum { MAX_ARGUMENTS = 16, MAX_ITERATIONS = 1000 };

typedef struct trace {
    double iteration[MAX_ITERATIONS], log_likelihood[MAX_ITERATIONS];
} trace;

/* Returns the number of iterations, or 0 if the file is not a trace that fits. */
static size_t read_trace(trace *t, const char *path) {
    static const char header[] = "iteration,log_likelihood,";
    FILE *stream = fopen(path, "r");
    if (!stream) return 0;
    char line[256];
    size_t count = 0;
    bool sound = fgets(line, sizeof line, stream) && strncmp(line, header, sizeof header - 1) == 0;
    while (sound && fgets(line, sizeof line, stream)) {
        char *end = line;
        if (count < MAX_ITERATIONS) t->iteration[count] = strtod(line, &end);
        sound = end != line && *end == ',';
        if (sound) t->log_likelihood[count++] = strtod(end + 1, NULL);
    }
    (void)fclose(stream);
    return sound ? count : 0;
}

int main(int argc, char **argv) {
    static trace traces[MAX_ARGUMENTS];
    chart_series series[MAX_ARGUMENTS];
    chart_panel panels[MAX_ARGUMENTS];
    size_t panel_count = 0;
    if (argc < 3 || argc > MAX_ARGUMENTS) {
        (void)fputs("usage: draw-convergence TITLE NAME=TRACE.csv... [TITLE ...]\n", stderr);
        return 2;
    }
    for (int k = 1; k < argc; k++) {
        char *path = k == 1 ? NULL : strchr(argv[k], '=');
        if (!path) {
            panels[panel_count++] = (chart_panel){.title = argv[k],
                                                  .x_label = "iteration",
                                                  .y_label = "mean log-likelihood",
                                                  .series = &series[k + 1]};
            continue;
        }
        *path++ = '\0';
        series[k] = (chart_series){.name = argv[k],
                                   .x = traces[k].iteration,
                                   .y = traces[k].log_likelihood,
                                   .count = read_trace(&traces[k], path)};
        if (series[k].count == 0) {
            (void)fprintf(stderr, "draw-convergence: cannot read a trace from %s\n", path);
            return 1;
        }
        panels[panel_count - 1].series_count++;
    }
    chart_write(stdout, "Mini-batch NAG in the clear, on the training rows", panels, panel_count);
    return fflush(stdout) != 0 || ferror(stdout);
}
