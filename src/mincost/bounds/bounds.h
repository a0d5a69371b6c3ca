/* The lower bounds. Each offers what it proves, and any schedule that it meets, to the incumbent.
 */
#ifndef SB_MINCOST_BOUNDS_BOUNDS_H
#define SB_MINCOST_BOUNDS_BOUNDS_H

#include "mincost/bounds/hint.h"
#include "mincost/heuristics/incumbent.h"
#include "toolkit/effort.h"
#include "verify/mincost/prices.h"

/* ---- Prices of machine time ---- */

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

/* ---- Shortest paths through time ---- */

typedef struct SbPathAscent SbPathAscent;

/* Starts from the hints' values. NULL if time or memory is short, which does not fail the run. */
SbPathAscent *sb_path_ascent_new(SbWork *work, const SbCostIncumbent *incumbent,
                                 const SbJobHint *hints);
void sb_path_ascent_free(SbWork *work, SbPathAscent *ascent);

/* Goes on where the last call stopped. The incumbent must hold every job. A label search may
 * overrun the effort, up to `most_units`. Returns whether more effort could gain more. */
bool sb_ascend_paths(SbWork *work, SbPathAscent *ascent, SbCostIncumbent *incumbent,
                     SbEffort *effort, double most_units);

/* ---- Small instances, outright ---- */

/* Returns whether the incumbent is now optimal, or the goal proved out of reach. Running out of
 * time or memory does not fail the run. */
bool sb_mincost_solve_exactly(SbWork *work, SbCostIncumbent *incumbent);

#endif
