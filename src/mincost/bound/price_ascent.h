/* Finds prices of machine time that prove a high bound. */
#ifndef SB_MINCOST_BOUND_PRICE_ASCENT_H
#define SB_MINCOST_BOUND_PRICE_ASCENT_H

#include "mincost/schedule.h"
#include "run/effort.h"
#include "verify/mincost/prices.h"

/* What the relaxation does with a job, averaged over the ascent. */
typedef struct SbJobHint {
    double share;
    double end;
    double value; /* its least cost plus price, at the best prices */
} SbJobHint;

typedef struct SbPricing {
    SbDemand demand;
    const SbSlots *schedule; /* sorted; it shapes the grid, and its cost is the target */
    bool seeks_overload;     /* the schedule misses the demand: try to prove that all do */
    SbJobHint *hints;        /* by job, or NULL */
    SbPrices *kept;          /* carries the prices from one ascent to the next, or NULL */
} SbPricing;

/* The bound without prices: every job at its cheapest place. */
SbCostBound sb_cheapest_bound(SbWork *work, double coverage);

/* Replaces the bound if it finds a higher one. The effort's allowance must be finite. Returns
 * whether more effort could raise it further. */
bool sb_raise_prices(SbWork *work, const SbCostModel *model, const SbPricing *pricing,
                     SbEffort *effort, SbCostBound *bound);

#endif
