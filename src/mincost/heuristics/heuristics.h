/* The primal heuristics. Each offers what it finds to the incumbent. */
#ifndef SB_MINCOST_HEURISTICS_HEURISTICS_H
#define SB_MINCOST_HEURISTICS_HEURISTICS_H

#include "mincost/bounds/hint.h"
#include "mincost/heuristics/incumbent.h"
#include "toolkit/effort.h"
#include "toolkit/random.h"

/* Tries one rule after another. Once the goal is met it stops when time is up, or after `units`. */
void sb_dispatch_by_rules(SbWork *work, SbCostIncumbent *incumbent, double units);

/* Takes the jobs that the relaxation takes, in the order of their ends there. */
void sb_dispatch_by_hints(SbWork *work, SbCostIncumbent *incumbent, SbJobHint *hints);

/* Greedily adds jobs to the schedule until it meets the goal. */
void sb_mincost_extend(SbWork *work, SbCostIncumbent *incumbent, SbSlots *schedule,
                       SbEffort *effort);

/* These start from the incumbent, need a finite allowance, and end early once it is final. */
void sb_mincost_anneal(SbWork *work, SbCostIncumbent *incumbent, SbRandom *random,
                       SbEffort *effort);
void sb_dynasearch(SbWork *work, SbCostIncumbent *incumbent, SbRandom *random, SbEffort *effort);

/* Whether an order is all there is to choose: one machine takes every job and never waits. */
bool sb_order_is_all(const SbCostIncumbent *incumbent);

#endif
