/* The lower bounds. Each offers what it proves, and any schedule that it meets, to the incumbent.
 */
#ifndef SB_MINCOST_BOUNDS_BOUNDS_H
#define SB_MINCOST_BOUNDS_BOUNDS_H

#include "mincost/bounds/hint.h"
#include "mincost/heuristics/incumbent.h"
#include "toolkit/tasks.h"
#include "verify/mincost/prices.h"

/* ---- Prices of machine time ---- */

/* The bound without prices: every job at its cheapest place. */
void sb_offer_cheapest_bound(SbWork *work, SbCostIncumbent *incumbent);

/* An ascent on the dual of the time-indexed relaxation, in slices. Zero at first, but for hints. */
typedef struct SbPriceTask {
    struct SbPriceAscent *ascent; /* private to the task's member */
    SbJobHint *hints;             /* by job; NULL unless the caller gives room */
    int hint_version;             /* rises whenever a merge rewrites the hints */
    bool keeps_prices;
    SbCertificate best; /* the best prices so far, which the task owns */
    double bound;       /* theirs */
    double spent;
    bool is_final; /* more effort gains nothing */
} SbPriceTask;

/* Goes on where it stopped, so it must always run as the same task. The incumbent's schedule shapes
 * the grid. While that misses the goal, this also tries to prove that all schedules do. */
void sb_run_price_task(SbWork *work, SbPriceTask *task, const SbCostIncumbent *incumbent,
                       SbEffort *effort, SbMessage *message);
void sb_merge_price_task(SbWork *work, SbPriceTask *task, SbCostIncumbent *incumbent,
                         SbMessage *message);
void sb_price_task_free(SbWork *work, SbPriceTask *task);

/* Runs and merges one slice, outside any round. */
void sb_raise_prices(SbWork *work, SbCostIncumbent *incumbent, SbPriceTask *task, SbEffort *effort);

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
