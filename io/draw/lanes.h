/* One panel of a Gantt chart: rows of bars, with several items to a row when there are many. */
#ifndef IO_DRAW_LANES_H
#define IO_DRAW_LANES_H

#include <stdint.h>

#include "draw/svg.h"
#include "write/schedule_table.h"

typedef struct Lanes {
    double top;
    double row_height;
    int32_t row_count;
    int32_t item_count;
} Lanes;

Lanes lanes_for(int32_t item_count, double top, double tallest_row, double tallest_panel);

static inline int32_t lanes_row(const Lanes *lanes, int32_t item) {
    return (int32_t)((int64_t)item * lanes->row_count / lanes->item_count);
}

static inline double lanes_middle(const Lanes *lanes, int32_t row) {
    return lanes->top + (row + 0.5) * lanes->row_height;
}

static inline double lanes_bottom(const Lanes *lanes) {
    return lanes->top + lanes->row_count * lanes->row_height;
}

/* Names the rows at the left edge, as many as fit. `items` maps a place to an id; NULL is as is. */
void draw_row_names(FILE *stream, const Lanes *lanes, double right, const SbIds *ids,
                    const int32_t *items);

typedef struct Bar {
    int32_t row;
    int32_t colour;
    const SbPiece *piece;
} Bar;

/* Sorts the bars, and draws them. Those that are wide enough carry their job's id if asked. */
void draw_bars(FILE *stream, const Lanes *lanes, const Scale *time, const ScheduleTable *table,
               Bar *bars, size_t count, size_t most_bars, bool names_jobs);

#endif
