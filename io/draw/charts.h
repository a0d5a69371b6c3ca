/* Line and box charts as SVG. */
#ifndef IO_DRAW_CHARTS_H
#define IO_DRAW_CHARTS_H

#include "draw/svg.h"

enum { MOST_POINTS = 256 };

typedef struct Curve {
    const char *name;
    const char *colour;
    bool is_dashed;
    int count;
    double x[MOST_POINTS];
    double y[MOST_POINTS];
} Curve;

/* Ignores a point that is not finite, or one too many. */
void curve_add(Curve *curve, double x, double y);

typedef struct AxisLook {
    const char *title;
    const char *unit;
    bool is_logarithmic;
    bool starts_at_zero;
} AxisLook;

/* Draws nothing without a point. Steps hold each value until the next x. */
void draw_curves(FILE *stream, const char *title, AxisLook x, AxisLook y, const Curve *curves,
                 int count, bool as_steps);

typedef struct Box {
    const char *name;
    const char *colour;
    double quartiles[5]; /* from the least value to the greatest */
    double mark;         /* a limit to show beside them, or NaN */
} Box;

void draw_boxes(FILE *stream, const char *title, AxisLook look, const Box *boxes, int count);

#endif
