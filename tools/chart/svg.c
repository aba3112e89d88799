#include "chart/svg.h"

#include <stdint.h>
#include <string.h>

/* From Okabe and Ito's palette, which readers with colour blindness can tell apart. */
const char *svg_colour(size_t index) {
    static const char *const colours[] = {"#0072b2", "#d55e00", "#009e73",
                                          "#cc79a7", "#e69f00", "#56b4e9"};
    return colours[index % (sizeof colours / sizeof *colours)];
}

void svg_text(FILE *stream, double x, double y, const char *attributes, const char *text) {
    if (!text) return;
    (void)fprintf(stream, "<text x=\"%.1f\" y=\"%.1f\" %s>", x, y, attributes);
    for (; *text; text++) {
        const int character = (uint8_t)*text < ' ' ? ' ' : (uint8_t)*text;
        (void)fprintf(stream, strchr("&<>", character) ? "&#%d;" : "%c", character);
    }
    (void)fputs("</text>\n", stream);
}

void svg_box(FILE *stream, double x, double y, double width, double height, const char *colour,
             double opacity) {
    (void)fprintf(stream,
                  "<rect x=\"%.1f\" y=\"%.1f\" width=\"%.1f\" height=\"%.1f\" fill=\"%s\" "
                  "fill-opacity=\"%g\" stroke=\"#666\"/>\n",
                  x, y, width, height, colour, opacity);
}

void svg_begin(FILE *stream, size_t width, size_t height, const char *title) {
    (void)fprintf(
        stream,
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%zu\" height=\"%zu\" "
        "viewBox=\"0 0 %zu %zu\" font-family=\"sans-serif\" font-size=\"12\" fill=\"#222\">\n"
        "<rect width=\"100%%\" height=\"100%%\" fill=\"#fff\"/>\n",
        width, height, width, height);
    svg_text(stream, (double)width / 2, 26, "text-anchor=\"middle\" font-size=\"16\"", title);
}

void svg_end(FILE *stream) {
    (void)fputs("</svg>\n", stream);
}
