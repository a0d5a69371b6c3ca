/* The price of a window is piecewise linear in its place, so it is least where the window starts
 * or ends on the grid, or starts at the release date. */
#include <math.h>

#include "toolkit/vectorised.h"
#include "verify/orders/job_costs.h"

/* The windows of one pair. Each starts in some cell and ends `span` cells later. */
typedef struct Windows {
    const double *price;
    const double *paid;
    int32_t first; /* the first cell in which one ends */
    int32_t span;
    double rest;    /* the length beyond `span` cells, in [0, 1] */
    double release; /* in cells */
} Windows;

static Windows windows_of(const SbJobCosts *costs, int64_t pair) {
    const SbPriceGrid *grid = costs->grid;
    double time = costs->instance->pair_time[pair];
    double release = costs->instance->pair_release[pair];
    int64_t row = sb_price_row(grid, costs->instance->pair_machine[pair]);
    int32_t span = sb_cell_of_end(grid, time);
    return (Windows){
        grid->price + row,         grid->paid + row,     sb_cell_of_end(grid, release + time), span,
        time / grid->width - span, release / grid->width};
}

static inline double starting_on_grid(const Windows *windows, int32_t cell) {
    return windows->paid[cell] - windows->paid[cell - windows->span] +
           windows->rest * windows->price[cell];
}

static inline double ending_on_grid(const Windows *windows, int32_t cell) {
    return windows->paid[cell + 1] - windows->paid[cell + 1 - windows->span] +
           windows->rest * windows->price[cell - windows->span];
}

/* For a pair whose first window ends within the grid. */
static double starting_at_release(const Windows *windows) {
    int32_t start = (int32_t)windows->release;
    double end = windows->release + windows->span + windows->rest;
    return windows->paid[windows->first] - windows->paid[start] +
           (end - windows->first) * windows->price[windows->first] -
           (windows->release - start) * windows->price[start];
}

SB_VECTORISED static void lower_costs(Windows windows, int32_t last, double *restrict cost) {
    if (windows.first > last) {
        return;
    }
    double price_at_release = starting_at_release(&windows);
    if (price_at_release < cost[windows.first]) {
        cost[windows.first] = price_at_release;
    }
    if (windows.rest == 1) {
        for (int32_t cell = windows.first; cell <= last; cell++) {
            double price = windows.paid[cell + 1] - windows.paid[cell - windows.span];
            cost[cell] = price < cost[cell] ? price : cost[cell];
        }
    } else if (windows.span == 0) {
        for (int32_t cell = windows.first; cell <= last; cell++) {
            double price = windows.rest * windows.price[cell];
            cost[cell] = price < cost[cell] ? price : cost[cell];
        }
    } else {
        for (int32_t cell = windows.first; cell <= last; cell++) {
            double early = starting_on_grid(&windows, cell);
            double late = ending_on_grid(&windows, cell);
            double price = early < late ? early : late;
            cost[cell] = price < cost[cell] ? price : cost[cell];
        }
    }
}

/* The cheapest of a pair's windows that end in the cell. Sets its start, in cells. */
static double cheapest_window(const Windows *windows, int32_t cell, double *start) {
    double early = starting_on_grid(windows, cell);
    double late = ending_on_grid(windows, cell);
    double least = early < late ? early : late;
    *start = cell - windows->span + (early <= late ? 0 : 1 - windows->rest);
    if (cell == windows->first && starting_at_release(windows) < least) {
        *start = windows->release;
        return starting_at_release(windows);
    }
    return least;
}

static void add_usage(const SbJobCosts *costs, int32_t job, int32_t cell, double share,
                      double *usage) {
    const SbInstance *instance = costs->instance;
    double least = INFINITY;
    double start = 0;
    double end = 0;
    double *row = usage;
    for (int64_t pair = instance->first_pair[job]; pair < instance->first_pair[job + 1]; pair++) {
        Windows windows = windows_of(costs, pair);
        double from = 0;
        double price = windows.first <= cell ? cheapest_window(&windows, cell, &from) : INFINITY;
        if (price < least) {
            least = price;
            start = from;
            end = from + windows.span + windows.rest;
            row = usage + (windows.price - costs->grid->price);
        }
    }
    for (int32_t k = (int32_t)start; k <= cell && k < end; k++) {
        row[k] += share * ((end < k + 1 ? end : k + 1) - (start > k ? start : k));
    }
}

void sb_window_costs(SbJobCosts *costs, int32_t job, int32_t last, double share, double *usage) {
    const SbInstance *instance = costs->instance;
    double *cost = costs->cost;
    for (int32_t cell = 0; cell <= last; cell++) {
        cost[cell] = INFINITY;
    }
    for (int64_t pair = instance->first_pair[job]; pair < instance->first_pair[job + 1]; pair++) {
        Windows windows = windows_of(costs, pair);
        lower_costs(windows, last, cost);
        costs->steps += 20 + (windows.first > last ? 0 : 0.4 * (last - windows.first));
    }
    int32_t cheapest = sb_keep_least_so_far(cost, last);
    costs->steps += 20 + 2 * last;
    if (usage != NULL) {
        add_usage(costs, job, cheapest, share, usage);
    }
}
