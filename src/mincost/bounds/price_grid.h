/* Where the prices of machine time may change, and their first guess. */
#ifndef SB_MINCOST_BOUNDS_PRICE_GRID_H
#define SB_MINCOST_BOUNDS_PRICE_GRID_H

#include "mincost/bounds/hint.h"
#include "mincost/schedule.h"
#include "verify/mincost/prices.h"

/* What a search for prices starts from. Each class of machines has one curve. */
typedef struct SbPricing {
    const SbCostModel *model;
    SbDemand demand;
    const SbSlots *schedule; /* sorted; its cost is the target */
    SbJobHint *hints;        /* by job, or NULL */
    SbPrices landmarks;
    SbPrices marginal;
} SbPricing;

/* Points at the starts and ends of a sorted schedule. A moment's rate is what delaying the jobs
 * that follow it without a gap would cost, on average over a class. */
SbPrices sb_marginal_prices(SbWork *work, const SbCostModel *model, const SbSlots *schedule);

/* The times at which something happens: in the schedule, or at the edge of a window. */
SbPrices sb_price_landmarks(SbWork *work, const SbCostModel *model, const SbSlots *schedule);

/* About `share` points for each landmark, with the mean rates of `source` between or around them.
 */
SbPrices sb_price_grid(SbWork *work, const SbCostModel *model, const SbPrices *landmarks,
                       double share, bool is_sloped, const SbPrices *source);

void sb_prices_free(SbWork *work, SbPrices *prices);

#endif
