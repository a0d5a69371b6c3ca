#include "draw/charts.h"

#include <math.h>

#include "base/number_text.h"

static const double WIDTH = 540;
static const double LEFT = 92;
static const double TOP = 40;
static const double PLOT_HEIGHT = 220;
static const double Y_SPACING = 30;
static const double FONT_SIZE = 11;
enum { LEGEND_COLUMNS = 3, MOST_DOTTED_POINTS = 40 };

void curve_add(Curve *curve, double x, double y) {
    if (isfinite(x) && isfinite(y) && curve->count < MOST_POINTS) {
        curve->x[curve->count] = x;
        curve->y[curve->count++] = y;
    }
}

static Scale empty_scale(AxisLook look, double from, double to) {
    return (Scale){look.starts_at_zero ? 0 : INFINITY, -INFINITY, from, to, look.is_logarithmic};
}

static void include(Scale *scale, double value) {
    if (isfinite(value) && (value > 0 || !scale->is_logarithmic)) {
        scale->low = fmin(scale->low, value);
        scale->high = fmax(scale->high, value);
    }
}

/* Leaves some air at both ends, and gives a single value a range. */
static void loosen(Scale *scale) {
    if (!(scale->high >= scale->low)) {
        scale->low = scale->is_logarithmic;
        scale->high = scale->low + 1;
    }
    if (scale->is_logarithmic) {
        double air = scale->high > scale->low ? pow(scale->high / scale->low, 0.03) : 1.5;
        scale->low /= air;
        scale->high *= air;
        return;
    }
    double span = scale->high - scale->low;
    double air =
        span > 1e-14 * fabs(scale->high) ? 0.03 * span : fmax(0.05 * fabs(scale->high), 0.05);
    scale->low = scale->low >= 0 ? fmax(scale->low - air, 0) : scale->low - air;
    scale->high += air;
}

static void draw_x_axis(FILE *stream, const Scale *x, AxisLook look, double bottom) {
    Ticks ticks = scale_ticks(x, 56, look.unit);
    for (int k = 0; k < ticks.count; k++) {
        double at = scale_pixel(x, ticks.values[k]);
        draw_line(stream, at, TOP, at, bottom + 4, GRID_LINE, 1);
        draw_label(stream, (Label){at, bottom + 14, "middle", FONT_SIZE, FAINT_INK, 0},
                   ticks.texts[k]);
    }
    draw_label(stream, (Label){(x->from + x->to) / 2, bottom + 32, "middle", FONT_SIZE, INK, 0},
               look.title);
}

static void draw_y_axis(FILE *stream, const Scale *x, const Scale *y, AxisLook look) {
    Ticks ticks = scale_ticks(y, Y_SPACING, look.unit);
    for (int k = 0; k < ticks.count; k++) {
        double at = scale_pixel(y, ticks.values[k]);
        draw_line(stream, x->from - 4, at, x->to, at, GRID_LINE, 1);
        draw_label(stream, (Label){x->from - 8, at, "end", FONT_SIZE, FAINT_INK, 0},
                   ticks.texts[k]);
    }
    fprintf(stream, "<g transform=\"translate(12 %.0f) rotate(-90)\">", (y->from + y->to) / 2);
    draw_label(stream, (Label){0, 0, "middle", FONT_SIZE, INK, 0}, look.title);
    fputs("</g>\n", stream);
}

static void open_stroke(FILE *stream, const Curve *curve) {
    fprintf(stream, "<path fill=\"none\" stroke=\"%s\" stroke-width=\"2\"%s d=\"", curve->colour,
            curve->is_dashed ? " stroke-dasharray=\"5 4\"" : "");
}

static void draw_curve(FILE *stream, const Scale *x, const Scale *y, const Curve *curve,
                       bool as_steps) {
    open_stroke(stream, curve);
    for (int k = 0; k < curve->count; k++) {
        const char *move = as_steps ? "H" : "L";
        fprintf(stream, "%s%.1f%s%.1f", k == 0 ? "M" : move, scale_pixel(x, curve->x[k]),
                k > 0 && as_steps ? "V" : " ", scale_pixel(y, curve->y[k]));
    }
    if (as_steps && curve->count > 0) {
        fprintf(stream, "H%.1f", x->to);
    }
    fputs("\"/>\n", stream);
    for (int k = 0; !as_steps && curve->count <= MOST_DOTTED_POINTS && k < curve->count; k++) {
        fprintf(stream,
                "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"3\" fill=\"%s\"><title>%s: "
                "%s</title></circle>\n",
                scale_pixel(x, curve->x[k]), scale_pixel(y, curve->y[k]), curve->colour,
                readable_text(curve->x[k], 0).text, readable_text(curve->y[k], 0).text);
    }
}

void draw_curves(FILE *stream, const char *title, AxisLook x_look, AxisLook y_look,
                 const Curve *curves, int count, bool as_steps) {
    double bottom = TOP + PLOT_HEIGHT;
    Scale x = empty_scale(x_look, LEFT, WIDTH - 24);
    Scale y = empty_scale(y_look, bottom, TOP);
    int shown = 0;
    for (const Curve *curve = curves; curve < curves + count; curve++) {
        shown += curve->count > 0;
        for (int k = 0; k < curve->count; k++) {
            include(&x, curve->x[k]);
            include(&y, curve->y[k]);
        }
    }
    if (shown == 0) {
        return;
    }
    loosen(&x);
    loosen(&y);
    Ticks y_ticks = scale_ticks(&y, Y_SPACING, y_look.unit);
    x.from = fmax(x.from, widest_tick(&y_ticks) + 30);
    int legend_rows = (shown + LEGEND_COLUMNS - 1) / LEGEND_COLUMNS;
    open_picture(stream, WIDTH, bottom + 50 + 18 * legend_rows, title);
    draw_label(stream, (Label){4, 16, "start", 14, INK, WIDTH - 8}, title);
    draw_x_axis(stream, &x, x_look, bottom);
    draw_y_axis(stream, &x, &y, y_look);
    shown = 0;
    for (const Curve *curve = curves; curve < curves + count; curve++) {
        if (curve->count > 0) {
            int row = shown / LEGEND_COLUMNS;
            double left = LEFT + 146 * (shown++ % LEGEND_COLUMNS);
            double middle = bottom + 56 + 18 * row;
            draw_curve(stream, &x, &y, curve, as_steps);
            open_stroke(stream, curve);
            fprintf(stream, "M%.0f %.0fh18\"/>\n", left, middle);
            draw_label(stream, (Label){left + 24, middle, "start", FONT_SIZE, INK, 0}, curve->name);
        }
    }
    fputs("</svg>\n", stream);
}

static void draw_box(FILE *stream, const Scale *x, const Box *box, double middle) {
    double at[5];
    for (int k = 0; k < 5; k++) {
        at[k] = scale_pixel(x, box->quartiles[k]);
    }
    draw_label(stream, (Label){x->from - 10, middle, "end", FONT_SIZE, INK, 0}, box->name);
    draw_line(stream, at[0], middle, at[4], middle, box->colour, 1.5);
    draw_line(stream, at[4], middle - 4, at[4], middle + 4, box->colour, 1.5);
    fprintf(
        stream,
        "<rect x=\"%.1f\" y=\"%.1f\" width=\"%.1f\" height=\"14\" fill=\"%s\"><title>least %.4g, "
        "quartiles %.4g, %.4g and %.4g, greatest %.4g</title></rect>\n",
        at[1], middle - 7, fmax(at[3] - at[1], 2), box->colour, box->quartiles[0],
        box->quartiles[1], box->quartiles[2], box->quartiles[3], box->quartiles[4]);
    draw_line(stream, at[2], middle - 9, at[2], middle + 9, INK, 1.5);
    if (isfinite(box->mark)) {
        char text[32];
        double mark = scale_pixel(x, box->mark);
        snprintf(text, sizeof text, "%.4g", box->mark);
        draw_line(stream, mark, middle - 10, mark, middle + 10, "#d1242f", 3);
        draw_label(stream, (Label){mark + 5, middle, "start", FONT_SIZE, "#d1242f", 0}, text);
    }
}

void draw_boxes(FILE *stream, const char *title, AxisLook look, const Box *boxes, int count) {
    if (count == 0) {
        return;
    }
    double bottom = TOP + 28 * count;
    Scale x = empty_scale(look, 124, WIDTH - 44);
    for (const Box *box = boxes; box < boxes + count; box++) {
        for (int k = 0; k < 5; k++) {
            include(&x, box->quartiles[k]);
        }
        include(&x, box->mark);
    }
    loosen(&x);
    open_picture(stream, WIDTH, bottom + 46, title);
    draw_label(stream, (Label){4, 16, "start", 14, INK, WIDTH - 8}, title);
    draw_x_axis(stream, &x, look, bottom);
    for (int k = 0; k < count; k++) {
        draw_box(stream, &x, &boxes[k], TOP + 28 * (k + 0.5));
    }
    fputs("</svg>\n", stream);
}
