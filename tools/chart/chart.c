#include "chart/chart.h"

#include "chart/axis.h"
#include "chart/svg.h"

#include <math.h>

/* Pixels. A panel's origin is the top left corner of its plot. */
enum {
    PLOT_WIDTH = 360,
    PLOT_HEIGHT = 220,
    LEFT_MARGIN = 76,
    TOP_MARGIN = 36,
    PANEL_WIDTH = LEFT_MARGIN + PLOT_WIDTH + 24,
    AXIS_HEIGHT = 48,
    TITLE_HEIGHT = 36,
    LEGEND_LINE = 18,
    LEGEND_COLUMNS = 2,
    MOST_MARKED_POINTS = 40
};

static void draw_grid(FILE *stream, const chart_axis *x_axis, const chart_axis *y_axis) {
    char label[32];
    for (int tick = 0; tick <= x_axis->intervals; tick++) {
        const double x = PLOT_WIDTH * axis_tick_position(x_axis, tick);
        (void)fprintf(stream, "<path d=\"M%.1f 0v%d\" stroke=\"#e4e4e4\"/>\n", x, PLOT_HEIGHT);
        axis_label(x_axis, tick, label, sizeof label);
        svg_text(stream, x, PLOT_HEIGHT + 16, "text-anchor=\"middle\"", label);
    }
    for (int tick = 0; tick <= y_axis->intervals; tick++) {
        const double y = PLOT_HEIGHT * (1 - axis_tick_position(y_axis, tick));
        (void)fprintf(stream, "<path d=\"M0 %.1fh%d\" stroke=\"#e4e4e4\"/>\n", y, PLOT_WIDTH);
        axis_label(y_axis, tick, label, sizeof label);
        svg_text(stream, -6, y + 4, "text-anchor=\"end\"", label);
    }
    (void)fprintf(stream, "<path d=\"M0 0v%dh%d\" fill=\"none\" stroke=\"#666\"/>\n", PLOT_HEIGHT,
                  PLOT_WIDTH);
}

static void begin_stroke(FILE *stream, size_t series, double width, bool dashed) {
    (void)fprintf(stream,
                  "<path fill=\"none\" stroke=\"%s\" stroke-width=\"%g\" stroke-linecap=\"round\" "
                  "stroke-linejoin=\"round\"%s d=\"",
                  svg_colour(series), width, dashed ? " stroke-dasharray=\"6 5\"" : "");
}

/* As a line, or as dots: strokes of no length, with round ends. */
static void put_points(FILE *stream, const chart_series *line, const chart_axis *x_axis,
                       const chart_axis *y_axis, bool dots) {
    bool joined = false;
    for (size_t i = 0; i < line->count; i++) {
        const double x = PLOT_WIDTH * axis_position(x_axis, line->x[i]);
        const double y = PLOT_HEIGHT * (1 - axis_position(y_axis, line->y[i]));
        const bool shown = isfinite(x) && isfinite(y);
        if (shown)
            (void)fprintf(stream, "%c%.1f %.1f%s", joined ? 'L' : 'M', x, y, dots ? "h0" : "");
        joined = shown && !dots;
    }
    (void)fputs("\"/>\n", stream);
}

static void draw_legend(FILE *stream, const chart_panel *panel) {
    size_t entries = 0;
    for (size_t i = 0; i < panel->series_count; i++) {
        if (!panel->series[i].name) continue;
        const size_t x = entries % LEGEND_COLUMNS * PLOT_WIDTH / LEGEND_COLUMNS;
        const size_t y = PLOT_HEIGHT + AXIS_HEIGHT + 4 + entries++ / LEGEND_COLUMNS * LEGEND_LINE;
        begin_stroke(stream, i, 2, panel->series[i].dashed);
        (void)fprintf(stream, "M%zu %zuh18\"/>\n", x, y);
        svg_text(stream, (double)x + 24, (double)y + 4, "", panel->series[i].name);
    }
}

static void draw_panel(FILE *stream, const chart_panel *panel) {
    const chart_axis x_axis = axis_fit(panel, false);
    const chart_axis y_axis = axis_fit(panel, true);
    svg_text(stream, 0, -12, "font-size=\"13\" font-weight=\"bold\"", panel->title);
    svg_text(stream, PLOT_WIDTH / 2.0, PLOT_HEIGHT + 34, "text-anchor=\"middle\"", panel->x_label);
    svg_text(stream, -PLOT_HEIGHT / 2.0, 18 - LEFT_MARGIN,
             "text-anchor=\"middle\" transform=\"rotate(-90)\"", panel->y_label);
    draw_grid(stream, &x_axis, &y_axis);
    for (size_t i = 0; i < panel->series_count; i++) {
        const chart_series *line = &panel->series[i];
        begin_stroke(stream, i, 2, line->dashed);
        put_points(stream, line, &x_axis, &y_axis, false);
        if (line->count > MOST_MARKED_POINTS || line->dashed) continue;
        begin_stroke(stream, i, 5, false);
        put_points(stream, line, &x_axis, &y_axis, true);
    }
    draw_legend(stream, panel);
}

static size_t legend_height(const chart_panel *panels, size_t panel_count) {
    size_t most = 0;
    for (const chart_panel *panel = panels; panel < panels + panel_count; panel++) {
        size_t entries = 0;
        for (size_t i = 0; i < panel->series_count; i++) entries += panel->series[i].name != NULL;
        if (entries > most) most = entries;
    }
    return (most + LEGEND_COLUMNS - 1) / LEGEND_COLUMNS * LEGEND_LINE;
}

void chart_write(FILE *stream, const char *title, const chart_panel *panels, size_t panel_count) {
    const size_t columns = panel_count == 3 ? 3 : 1 + (size_t)(panel_count > 1);
    const size_t panel_height =
        TOP_MARGIN + PLOT_HEIGHT + AXIS_HEIGHT + legend_height(panels, panel_count);
    const size_t top = title ? TITLE_HEIGHT : 0;
    const size_t width = columns * PANEL_WIDTH;
    const size_t height = top + (panel_count + columns - 1) / columns * panel_height;
    svg_begin(stream, width, height, title);
    for (size_t i = 0; i < panel_count; i++) {
        (void)fprintf(stream, "<g transform=\"translate(%zu %zu)\">\n",
                      i % columns * PANEL_WIDTH + LEFT_MARGIN,
                      top + i / columns * panel_height + TOP_MARGIN);
        draw_panel(stream, &panels[i]);
        (void)fputs("</g>\n", stream);
    }
    svg_end(stream);
}
