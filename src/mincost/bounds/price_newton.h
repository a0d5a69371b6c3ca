/* Finds sloped prices by Newton's method on smoothed_dual.h, from a coarse grid to a fine one. */
#ifndef SB_MINCOST_BOUNDS_PRICE_NEWTON_H
#define SB_MINCOST_BOUNDS_PRICE_NEWTON_H

#include "mincost/bounds/price_grid.h"
#include "toolkit/effort.h"

/* How thoroughly to look. */
typedef struct SbSlopePlan {
    int32_t points; /* on a curve, on average; 0 if the effort buys too few */
    int32_t stride; /* one job stands for this many */
} SbSlopePlan;

/* `units` may be INFINITY. */
SbSlopePlan sb_plan_slopes(const SbCostModel *model, const SbSlots *schedule, double units);

/* Fills the pricing's hints. Out of effort, it returns the rates that it has. */
SbPrices sb_find_slopes(SbWork *work, const SbPricing *pricing, SbSlopePlan plan, SbEffort *effort);

#endif
