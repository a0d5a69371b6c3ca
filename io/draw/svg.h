/* What all pictures share: text that stays text, colours, and axes. */
#ifndef IO_DRAW_SVG_H
#define IO_DRAW_SVG_H

#include <stdbool.h>
#include <stdio.h>

#define INK "#1f2933"
#define FAINT_INK "#616e7c"
#define GRID_LINE "#e4e7eb"

/* The text as character data or an attribute's value, for SVG and HTML alike. */
void write_escaped(FILE *stream, const char *text);

/* About how many pixels the text takes at this font size. */
double text_width(const char *text, double font_size);

typedef struct Label {
    double x;
    double y;           /* of the text's middle */
    const char *anchor; /* start, middle or end */
    double size;
    const char *colour;
    double room; /* longer text is cut with an ellipsis; 0 for no limit */
} Label;

void draw_label(FILE *stream, Label label, const char *text);
void draw_line(FILE *stream, double x1, double y1, double x2, double y2, const char *colour,
               double width);

/* The title is what a screen reader says. */
void open_picture(FILE *stream, double width, double height, const char *title);

/* Neighbouring numbers get clearly different colours, all dark enough for white text. */
const char *colour_at(long number);

typedef struct Scale {
    double low;
    double high;
    double from; /* the pixels of low and high */
    double to;
    bool is_logarithmic;
} Scale;

/* Values beyond the ends stay at the ends. */
double scale_pixel(const Scale *scale, double value);

enum { MOST_TICKS = 24, TICK_FONT_SIZE = 11 };

typedef struct Ticks {
    int count;
    double values[MOST_TICKS];
    char texts[MOST_TICKS][32];
} Ticks;

/* Round values within the scale, about `spacing` pixels apart, or as far as their texts need. */
Ticks scale_ticks(const Scale *scale, double spacing, const char *unit);

/* In pixels. */
double widest_tick(const Ticks *ticks);

#endif
