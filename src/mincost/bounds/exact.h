/* Solves a small instance outright. */
#ifndef SB_MINCOST_BOUNDS_EXACT_H
#define SB_MINCOST_BOUNDS_EXACT_H

#include "mincost/heuristics/incumbent.h"

/* Returns whether the incumbent is now optimal, or the goal proved out of reach. Running out of
 * time or memory does not fail the run. */
bool sb_mincost_solve_exactly(SbWork *work, SbCostIncumbent *incumbent);

#endif
