#include "draw/lanes.h"

#include <math.h>
#include <stdlib.h>

#define MERGED_COLOUR "#52708f"
static const double THINNEST_ROW = 1.5;
static const double THINNEST_BAR = 1.5;
static const double FONT_SIZE = 11;

Lanes lanes_for(int32_t item_count, double top, double tallest_row, double tallest_panel) {
    int32_t rows = (int32_t)fmin(item_count, floor(tallest_panel / THINNEST_ROW));
    return (Lanes){top, rows > 0 ? fmin(tallest_row, tallest_panel / rows) : 0, rows, item_count};
}

void draw_row_names(FILE *stream, const Lanes *lanes, double right, const SbIds *ids,
                    const int32_t *items) {
    int32_t stride = lanes->row_height >= FONT_SIZE + 1 ? 1 : (int32_t)ceil(26 / lanes->row_height);
    for (int32_t row = 0; row < lanes->row_count; row += stride) {
        int32_t place =
            (int32_t)(((int64_t)row * lanes->item_count + lanes->row_count - 1) / lanes->row_count);
        draw_label(stream,
                   (Label){right, lanes_middle(lanes, row), "end", FONT_SIZE, INK, right - 14},
                   sb_id(ids, items == NULL ? place : items[place], &(SbIdBuffer){{0}}));
    }
}

static int compare_bars(const void *left, const void *right) {
    const Bar *a = left;
    const Bar *b = right;
    if (a->row != b->row) {
        return a->row < b->row ? -1 : 1;
    }
    if (a->piece->start != b->piece->start) {
        return a->piece->start < b->piece->start ? -1 : 1;
    }
    return (a->piece > b->piece) - (a->piece < b->piece);
}

static void open_box(FILE *stream, const Lanes *lanes, int32_t row, double left, double right,
                     const char *colour) {
    double height = lanes->row_height >= 5 ? 0.78 * lanes->row_height : lanes->row_height;
    double seam = right - left > 4 ? 0.8 : 0; /* parts neighbours of one colour */
    fprintf(stream, "<rect x=\"%.1f\" y=\"%.1f\" width=\"%.1f\" height=\"%.1f\" fill=\"%s\">", left,
            lanes_middle(lanes, row) - height / 2, fmax(right - left - seam, THINNEST_BAR), height,
            colour);
}

static void write_times(FILE *stream, const ScheduleTable *table, const SbPiece *piece) {
    const Legend *legend = table->run->legend;
    double length = piece->end - piece->start;
    fprintf(stream, ": %s to %s", moment_text(legend, piece->start, table->precision, length).text,
            moment_text(legend, piece->end, table->precision, length).text);
    double lateness = job_lateness(table, piece->job);
    if (!isnan(lateness)) {
        fprintf(stream, "; %s %s", is_due_by_order(table) ? "its order is due" : "due",
                moment_text(legend, job_due(table, piece->job), table->precision, lateness).text);
    }
    if (lateness > 0) {
        fprintf(stream, ", late by %s", length_text(legend, lateness, 0).text);
    }
}

static void draw_one(FILE *stream, const Lanes *lanes, const Scale *time,
                     const ScheduleTable *table, const Bar *bar, bool names_job) {
    const SbInstance *instance = table->run->instance;
    const SbPiece *piece = bar->piece;
    double left = scale_pixel(time, piece->start);
    double right = scale_pixel(time, piece->end);
    SbIdBuffer buffer;
    const char *id = sb_id(&instance->job_ids, piece->job, &buffer);
    open_box(stream, lanes, bar->row, left, right, colour_at(bar->colour));
    fputs("<title>", stream);
    write_escaped(stream, id);
    fputs(" on ", stream);
    write_escaped(stream, sb_id(&instance->machine_ids, piece->machine, &(SbIdBuffer){{0}}));
    write_times(stream, table, piece);
    fputs("</title></rect>\n", stream);
    double room = right - left - 4;
    if (names_job && lanes->row_height >= 15 && room >= fmin(text_width(id, FONT_SIZE), 44)) {
        draw_label(stream,
                   (Label){(left + right) / 2, lanes_middle(lanes, bar->row), "middle", FONT_SIZE,
                           "#fff", room},
                   id);
    }
}

void draw_bars(FILE *stream, const Lanes *lanes, const Scale *time, const ScheduleTable *table,
               Bar *bars, size_t count, size_t most_bars, bool names_jobs) {
    if (count > 0) {
        qsort(bars, count, sizeof *bars, compare_bars);
    }
    /* A bar stands alone if it is this wide; so wide a gap ends a merged bar. */
    double crowded = (time->to - time->from) * lanes->row_count / (double)most_bars;
    double distinct = fmax(THINNEST_BAR, count > most_bars ? crowded : 0);
    bool merges_all = count > most_bars && lanes->row_count < lanes->item_count;
    for (size_t first = 0, end = 1; first < count; first = end++) {
        double left = scale_pixel(time, bars[first].piece->start);
        double right = scale_pixel(time, bars[first].piece->end);
        bool is_thin = merges_all || right - left < distinct;
        for (; is_thin && end < count && bars[end].row == bars[first].row; end++) {
            double next_left = scale_pixel(time, bars[end].piece->start);
            double next_right = scale_pixel(time, bars[end].piece->end);
            if (next_left - right > distinct / 2 ||
                (!merges_all && next_right - next_left >= distinct)) {
                break;
            }
            right = fmax(right, next_right);
        }
        if (end - first == 1) {
            draw_one(stream, lanes, time, table, &bars[first], names_jobs);
        } else {
            open_box(stream, lanes, bars[first].row, left, right, MERGED_COLOUR);
            fprintf(stream, "<title>%zu pieces</title></rect>\n", end - first);
        }
    }
}
