/* Line charts as SVG. */
#ifndef TOOLS_CHART_CHART_H
#define TOOLS_CHART_CHART_H

#include <stdbool.h>
#include <stddef.h>
#include <stdio.h>

/* A point that is not finite, or not positive on a logarithmic axis, leaves a gap. */
typedef struct chart_series {
    const char *name; /* for the legend; may be NULL */
    const double *x, *y;
    size_t count;
    bool dashed;
} chart_series;

/* The texts are UTF-8, and may be NULL. */
typedef struct chart_panel {
    const char *title, *x_label, *y_label;
    bool log_x, log_y, reverse_x;
    const chart_series *series;
    size_t series_count;
} chart_panel;

/* Lays the panels out in a grid. The caller checks the stream for errors. */
void chart_write(FILE *stream, const char *title, const chart_panel *panels, size_t panel_count);

#endif
