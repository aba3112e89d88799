/* The lessons' figures. Each runs the library, checks what it shows, and writes one SVG. */
#ifndef DOCS_FIGURES_FIGURES_H
#define DOCS_FIGURES_FIGURES_H

#include "../lessons/lab.h"

#include <stdio.h>

void draw_precision(FILE *stream);
void draw_chain(FILE *stream);
void draw_eval_mod(FILE *stream);
void draw_packing(FILE *stream);

#endif
