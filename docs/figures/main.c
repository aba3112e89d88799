/* draw-figures FOLDER */
#include "figures.h"

#include <limits.h>

static void write_figure(const char *folder, const char *name, void (*draw)(FILE *stream)) {
    char path[PATH_MAX];
    CLAIM(snprintf(path, sizeof path, "%s/%s.svg", folder, name) < PATH_MAX);
    FILE *stream = fopen(path, "w");
    must_hold(stream != NULL, "the figure can be written", path, 1);
    draw(stream);
    CLAIM(!ferror(stream) && fclose(stream) == 0);
    printf("%s\n", path);
}

int main(int argc, char **argv) {
    if (argc != 2) {
        fprintf(stderr, "usage: draw-figures FOLDER\n");
        return 2;
    }
    write_figure(argv[1], "precision", draw_precision);
    write_figure(argv[1], "chain", draw_chain);
    write_figure(argv[1], "eval_mod", draw_eval_mod);
    write_figure(argv[1], "packing", draw_packing);
    return 0;
}
