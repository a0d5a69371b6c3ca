/* Where the prices of machine time may change. Each class of machines has one curve, from time 0
 * to the horizon, or all have the same. */
#ifndef SB_MINCOST_BOUNDS_PRICE_GRID_H
#define SB_MINCOST_BOUNDS_PRICE_GRID_H

#include "mincost/schedule.h"
#include "verify/mincost/prices.h"

/* Free, with a point at the schedule's end if the horizon is far beyond it. Tight windows
 * shape the grid better by themselves. */
SbPrices sb_first_grid(SbWork *work, const SbCostModel *model, const SbSlots *schedule,
                       int32_t curves);
/* Leaves the arcs. */
void sb_prices_free(SbWork *work, SbPrices *prices);

typedef struct SbGridGuide {
    const SbSlots *schedule;
    const double *values; /* NULL, or each job's least cost plus price */
} SbGridGuide;

/* About how many windows with a deadline lie in a row. */
double sb_tight_windows(const SbCostModel *model);

/* Splits the segments that may hide most of the gap, until there are at least `wanted` points.
 * Returns whether it split any, and adds its work to `units`. */
bool sb_refine_grid(SbWork *work, const SbCostModel *model, SbGridGuide guide, double wanted,
                    SbPrices *prices, double *units);

/* A finer grid on which the rates follow their slopes, with the same arcs. Where the best rates are
 * smooth, its bound misses theirs by the square of the widths, and not in proportion. */
SbPrices sb_interpolated(SbWork *work, const SbCostModel *model, const SbPrices *prices,
                         double least_width);

/* Gives each class a copy of the one curve. */
void sb_separate_curves(SbWork *work, const SbCostModel *model, SbPrices *prices);

/* The arcs' first cells span the schedule's longest delay, and each order's weight is divided among
 * its jobs. Later calls halve the cells. Returns whether the cells are new. */
bool sb_refine_arcs(SbWork *work, const SbCostModel *model, const SbSlots *schedule,
                    SbArcPrices *prices);

/* A moment's rate becomes what it would cost to delay the jobs that follow it without a gap, on
 * average over a class. The rates must be 0. */
void sb_guess_rates(SbWork *work, const SbCostModel *model, const SbSlots *schedule,
                    SbPrices *prices);

static inline int32_t sb_point_count(const SbPrices *prices) {
    return prices->first_point != NULL ? prices->first_point[prices->curve_count] : 0;
}

/* Of the segment that begins at a point; 0 at a curve's last. */
static inline double sb_segment_width(const SbPrices *prices, int32_t point) {
    const SbPricePoint *at = &prices->points[point];
    return point + 1 < sb_point_count(prices) ? sb_max(at[1].time - at->time, 0) : 0;
}

#endif
