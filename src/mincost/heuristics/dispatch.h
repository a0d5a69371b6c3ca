/* List scheduling. Each function offers what it finds to the incumbent. */
#ifndef SB_MINCOST_HEURISTICS_DISPATCH_H
#define SB_MINCOST_HEURISTICS_DISPATCH_H

#include "mincost/bounds/hint.h"
#include "mincost/heuristics/incumbent.h"

/* Tries one rule after another. Once the goal is met it stops when time is up, or after `units`. */
void sb_dispatch_by_rules(SbWork *work, SbCostIncumbent *incumbent, double units);

/* Takes the jobs that the relaxation takes, in the order of their ends there. */
void sb_dispatch_by_hints(SbWork *work, SbCostIncumbent *incumbent, SbJobHint *hints);

/* Offers the schedule of all jobs in this order. */
void sb_dispatch_list(SbWork *work, SbCostIncumbent *incumbent, const int32_t *jobs);

#endif
