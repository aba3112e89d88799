/* An axis with round ticks. */
#ifndef TOOLS_CHART_AXIS_H
#define TOOLS_CHART_AXIS_H

#include "chart/chart.h"

/* On a logarithmic axis, `low` and `step` are powers of ten. */
typedef struct chart_axis {
    bool logarithmic, reversed;
    double low, step;
    int intervals;
} chart_axis;

chart_axis axis_fit(const chart_panel *panel, bool vertical);
/* From 0 at the left or the bottom to 1; not finite if the value cannot be shown. */
double axis_position(const chart_axis *axis, double value);
double axis_tick_position(const chart_axis *axis, double tick);
void axis_label(const chart_axis *axis, int tick, char *text, size_t capacity);

#endif
