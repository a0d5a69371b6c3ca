#ifndef SB_MINCOST_BEST_H
#define SB_MINCOST_BEST_H

#include "mincost/schedule.h"

void sb_solve_mincost_best(SbWork *work, const double *values, SbResult *result);

/* For a goal that the paper's algorithm has missed: finds a schedule, or a proof that there is
 * none, with the default effort. */
void sb_mincost_rescue(SbWork *work, const SbCostModel *model, SbGoal goal, SbResult *result);

#endif
