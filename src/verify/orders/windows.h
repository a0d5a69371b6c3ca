/* Without preemption a job buys one window of time. Its price is piecewise linear in its place, so
 * it is least where the window starts or ends on the grid, or starts at the release date. */
#ifndef SB_VERIFY_ORDERS_WINDOWS_H
#define SB_VERIFY_ORDERS_WINDOWS_H

#include "verify/orders/price_grid.h"

/* The windows of one pair. Each starts in some cell and ends `span` cells later. */
typedef struct SbWindows {
    const double *price;
    const double *paid;
    int32_t first; /* the first cell in which one ends */
    int32_t span;
    double rest;    /* the length beyond `span` cells, in [0, 1] */
    double release; /* in cells */
} SbWindows;

static inline SbWindows sb_windows_of(const SbInstance *instance, const SbPriceGrid *grid,
                                      int64_t pair) {
    double time = instance->pair_time[pair];
    double release = instance->pair_release[pair];
    int64_t row = sb_price_row(grid, instance->pair_machine[pair]);
    int32_t span = sb_cell_of_end(grid, time);
    return (SbWindows){
        grid->price + row,         grid->paid + row,     sb_cell_of_end(grid, release + time), span,
        time / grid->width - span, release / grid->width};
}

static inline double sb_starting_on_grid(const SbWindows *windows, int32_t cell) {
    return windows->paid[cell] - windows->paid[cell - windows->span] +
           windows->rest * windows->price[cell];
}

static inline double sb_ending_on_grid(const SbWindows *windows, int32_t cell) {
    return windows->paid[cell + 1] - windows->paid[cell + 1 - windows->span] +
           windows->rest * windows->price[cell - windows->span];
}

/* For a pair whose first window ends within the grid. */
static inline double sb_starting_at_release(const SbWindows *windows) {
    int32_t start = (int32_t)windows->release;
    double end = windows->release + windows->span + windows->rest;
    return windows->paid[windows->first] - windows->paid[start] +
           (end - windows->first) * windows->price[windows->first] -
           (windows->release - start) * windows->price[start];
}

#endif
