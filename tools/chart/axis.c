#include "chart/axis.h"

#include <math.h>

/* 1, 2 or 5 times a power of ten. */
static double round_step(double at_least) {
    const double power = pow(10, floor(log10(at_least)));
    const double ratio = at_least / power;
    if (ratio <= 2) return ratio <= 1 ? power : 2 * power;
    return ratio <= 5 ? 5 * power : 10 * power;
}

chart_axis axis_fit(const chart_panel *panel, bool vertical) {
    enum { INTERVALS = 7 }; /* at most, before rounding the ends */
    chart_axis axis = {.logarithmic = vertical ? panel->log_y : panel->log_x,
                       .reversed = !vertical && panel->reverse_x};
    double low = INFINITY;
    double high = -INFINITY;
    bool whole = true;
    for (const chart_series *line = panel->series; line < panel->series + panel->series_count;
         line++)
        for (size_t i = 0; i < line->count; i++) {
            const double given = vertical ? line->y[i] : line->x[i];
            const double value = axis.logarithmic ? log10(given) : given;
            if (!(fabs(value) < 1e300)) continue;
            low = fmin(low, value);
            high = fmax(high, value);
            whole = whole && value == floor(value);
        }
    if (low > high) low = high = 0;
    const double span = high - low > 1e-6 * fabs(high) ? high - low : fabs(high);
    axis.step = span > 1e-300 ? round_step(span / INTERVALS) : 1;
    if (whole || axis.logarithmic) axis.step = fmax(axis.step, 1);
    axis.low = floor(low / axis.step) * axis.step;
    axis.intervals = (int)fmax(1, ceil((high - axis.low) / axis.step - 1e-9));
    return axis;
}

double axis_tick_position(const chart_axis *axis, double tick) {
    return (axis->reversed ? axis->intervals - tick : tick) / axis->intervals;
}

double axis_position(const chart_axis *axis, double value) {
    const double along = (axis->logarithmic ? log10(value) : value) - axis->low;
    return axis_tick_position(axis, along / axis->step);
}

void axis_label(const chart_axis *axis, int tick, char *text, size_t capacity) {
    const double value = (round(axis->low / axis->step) + tick) * axis->step + 0.0;
    const int decimals = (int)fmax(0, ceil(-log10(axis->step) - 1e-9));
    if (axis->logarithmic && fabs(value) > 3)
        (void)snprintf(text, capacity, "1e%.0f", value);
    else if (axis->logarithmic || decimals > 6 || fabs(value) >= 1e7)
        (void)snprintf(text, capacity, "%g", axis->logarithmic ? pow(10, value) : value);
    else
        (void)snprintf(text, capacity, "%.*f", decimals, value);
}
