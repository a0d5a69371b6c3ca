/* Finds prices of machine time that prove a high bound. */
#ifndef SB_MINCOST_BOUND_PRICE_ASCENT_H
#define SB_MINCOST_BOUND_PRICE_ASCENT_H

#include "mincost/bound/hint.h"
#include "mincost/schedule.h"
#include "toolkit/effort.h"
#include "verify/mincost/prices.h"

/* What one ascent leaves for the next. Zero at first. */
typedef struct SbPriceMemory {
    SbPrices prices;
    double sloped_weight; /* the demand for which sloped prices were last found */
    double sloped_units;  /* the effort for which another search would pay */
} SbPriceMemory;

typedef struct SbPricing {
    SbDemand demand;
    const SbSlots *schedule; /* sorted; it shapes the grid, and its cost is the target */
    bool seeks_overload;     /* the schedule misses the demand: try to prove that all do */
    SbJobHint *hints;        /* by job, or NULL */
    SbPriceMemory *kept;     /* or NULL */
} SbPricing;

/* The bound without prices: every job at its cheapest place. */
SbCostBound sb_cheapest_bound(SbWork *work, double coverage);

typedef enum SbPriceGain {
    SB_PRICES_CAN_GAIN,
    SB_PRICES_NEED_MORE, /* the effort was too small to gain, so nothing was tried */
    SB_PRICES_ARE_FINAL
} SbPriceGain;

/* Replaces the bound if it finds a higher one. The effort's allowance must be finite. */
SbPriceGain sb_raise_prices(SbWork *work, const SbCostModel *model, const SbPricing *pricing,
                            SbEffort *effort, SbCostBound *bound);

#endif
