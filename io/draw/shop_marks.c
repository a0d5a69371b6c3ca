#include "draw/shop_marks.h"

#include "base/shop_time.h"

static const double NARROWEST = 0.5; /* pixels */

/* A strip of the chart across the time axis. */
typedef struct Band {
    FILE *stream;
    const Scale *time;
    const ScheduleTable *table;
    double top, height;
    double narrowest;
} Band;

/* If the box is wide enough, this opens it and its title. */
static bool open_box(const Band *band, double start, double end, const char *colour) {
    double left = scale_pixel(band->time, start);
    double width = scale_pixel(band->time, end) - left;
    if (width >= band->narrowest) {
        fprintf(band->stream,
                "<rect x=\"%.1f\" y=\"%.1f\" width=\"%.1f\" height=\"%.1f\" fill=\"%s\"><title>",
                left, band->top, width, band->height, colour);
    }
    return width >= band->narrowest;
}

static void close_box(const Band *band, double start, double end) {
    const Legend *legend = band->table->run->legend;
    Precision precision = band->table->precision;
    fprintf(band->stream, ": %s to %s</title></rect>\n",
            moment_text(legend, start, precision, end - start).text,
            moment_text(legend, end, precision, end - start).text);
}

static Periods closed_in_view(const SbInstance *instance, int32_t machine, const Scale *time) {
    return closed_between(instance, machine, time->low, time->high);
}

static void draw_closed(const Band *band, double start, double end) {
    if (open_box(band, start, end, CLOSED_COLOUR)) {
        fputs("closed", band->stream);
        close_box(band, start, end);
    }
}

void draw_common_closed(FILE *stream, const Lanes *lanes, const Scale *time,
                        const ScheduleTable *table) {
    const SbInstance *instance = table->run->instance;
    Band band = {stream, time, table, lanes->top, lanes_bottom(lanes) - lanes->top, NARROWEST};
    for (double from = time->low; from < time->high;) {
        double start = 0;
        double end = INFINITY;
        for (int32_t machine = 0; start < end && machine < instance->machine_count; machine++) {
            Periods closed = closed_between(instance, machine, from, time->high);
            start = closed.count > 0 ? fmax(start, closed.start[0]) : INFINITY;
            end = closed.count > 0 ? fmin(end, closed.end[0]) : end;
        }
        if (start < end) {
            draw_closed(&band, start, end);
        }
        from = fmax(start, end);
    }
}

static double narrowest_of(size_t count, const Lanes *lanes, const Scale *time, size_t most_bars) {
    double crowded = (time->to - time->from) * lanes->item_count / (double)most_bars;
    return fmax(NARROWEST, count > most_bars ? crowded : 0);
}

void draw_own_closed(FILE *stream, const Lanes *lanes, const Scale *time,
                     const ScheduleTable *table, size_t most_bars) {
    size_t count = 0;
    for (int32_t machine = 0; machine < lanes->item_count; machine++) {
        count += (size_t)closed_in_view(table->run->instance, machine, time).count;
    }
    Band band = {
        stream, time, table, 0, lanes->row_height, narrowest_of(count, lanes, time, most_bars)};
    for (int32_t machine = 0; count > 0 && machine < lanes->item_count; machine++) {
        band.top = lanes_middle(lanes, lanes_row(lanes, machine)) - band.height / 2;
        Periods closed = closed_in_view(table->run->instance, machine, time);
        for (int64_t k = 0; k < closed.count; k++) {
            draw_closed(&band, closed.start[k], closed.end[k]);
        }
    }
}

/* It has a box in each open period that it takes. */
static void draw_setup(const Band *band, const SbPiece *piece, const ShopRow *row) {
    const ShownRun *run = band->table->run;
    Periods closed =
        closed_between(run->instance, piece->machine, row->setup_start, row->setup_end);
    for (int64_t k = 0; k <= closed.count; k++) {
        if (open_box(band, k > 0 ? closed.end[k - 1] : row->setup_start,
                     k < closed.count ? closed.start[k] : row->setup_end, SETUP_COLOUR)) {
            fprintf(band->stream, "setup of %s for ", length_text(run->legend, row->setup, 0).text);
            write_escaped(band->stream,
                          sb_id(&run->instance->job_ids, piece->job, &(SbIdBuffer){{0}}));
            close_box(band, row->setup_start, row->setup_end);
        }
    }
}

void draw_setups(FILE *stream, const Lanes *lanes, const Scale *time, const ScheduleTable *table,
                 size_t most_bars) {
    const SbResult *result = table->run->result;
    size_t count = (size_t)setups_in(table).count;
    Band band = {stream,
                 time,
                 table,
                 0,
                 0.5 * lanes->row_height,
                 narrowest_of(count, lanes, time, most_bars)};
    for (size_t k = 0; count > 0 && k < result->piece_count; k++) {
        if (table->shop[k].setup > 0) {
            band.top =
                lanes_middle(lanes, lanes_row(lanes, result->pieces[k].machine)) - band.height / 2;
            draw_setup(&band, &result->pieces[k], &table->shop[k]);
        }
    }
}
