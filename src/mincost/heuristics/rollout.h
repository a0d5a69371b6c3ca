/* List scheduling for one class of machines that looks ahead to keep the deadlines. */
#ifndef SB_MINCOST_HEURISTICS_ROLLOUT_H
#define SB_MINCOST_HEURISTICS_ROLLOUT_H

#include "mincost/bounds/hint.h"
#include "mincost/heuristics/incumbent.h"

/* The work that it takes; 0 if it does not suit the instance. */
double sb_rollout_units(const SbCostIncumbent *incumbent);

/* Offers a schedule in the order of the hints, as far as the deadlines allow. It must suit. */
void sb_roll_out(SbWork *work, SbCostIncumbent *incumbent, const SbJobHint *hints);

#endif
