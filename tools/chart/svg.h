/* The elements of an SVG picture, in pixels from its top left corner. */
#ifndef TOOLS_CHART_SVG_H
#define TOOLS_CHART_SVG_H

#include <stddef.h>
#include <stdio.h>

/* Texts are UTF-8, and may be NULL. The title takes the top 36 pixels. */
void svg_begin(FILE *stream, size_t width, size_t height, const char *title);
void svg_end(FILE *stream);
void svg_text(FILE *stream, double x, double y, const char *attributes, const char *text);
void svg_box(FILE *stream, double x, double y, double width, double height, const char *colour,
             double opacity);
const char *svg_colour(size_t index);

#endif
