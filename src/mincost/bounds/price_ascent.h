/* Finds prices of machine time that prove a high bound. */
#ifndef SB_MINCOST_BOUNDS_PRICE_ASCENT_H
#define SB_MINCOST_BOUNDS_PRICE_ASCENT_H

#include "mincost/bounds/hint.h"
#include "mincost/heuristics/incumbent.h"
#include "toolkit/effort.h"
#include "verify/mincost/prices.h"

/* What one ascent leaves for the next. Zero at first. */
typedef struct SbPriceMemory {
    SbJobHint *hints; /* by job; NULL unless the caller gives room */
    SbPrices prices;
    double sloped_weight; /* the demand for which sloped prices were last found */
    double sloped_units;  /* the effort for which another search would pay */
} SbPriceMemory;

/* The bound without prices: every job at its cheapest place. */
void sb_offer_cheapest_bound(SbWork *work, SbCostIncumbent *incumbent);

typedef enum SbPriceGain {
    SB_PRICES_CAN_GAIN,
    SB_PRICES_NEED_MORE, /* the effort was too small to gain, so nothing was tried */
    SB_PRICES_ARE_FINAL
} SbPriceGain;

/* The incumbent's schedule shapes the grid, and its cost is the target. If it misses the goal, this
 * tries to prove that all schedules do. The effort's allowance must be finite. */
SbPriceGain sb_raise_prices(SbWork *work, SbCostIncumbent *incumbent, SbPriceMemory *kept,
                            SbEffort *effort);

#endif
