/* The paper's algorithms as rows of the table. */
#ifndef SB_MINCOST_NAMED_H
#define SB_MINCOST_NAMED_H

#include "run/work.h"

/* The order of the parameters. `best` has effort and a seed in place of epsilon. */
enum { SB_MINCOST_PHI, SB_MINCOST_BUDGET, SB_MINCOST_EPSILON };
enum { SB_MINCOST_EFFORT = SB_MINCOST_EPSILON, SB_MINCOST_SEARCH_SEED };

#define SB_MINCOST_DEFAULT_EPSILON 0.01

void sb_solve_bisect(SbWork *work, const double *values, SbResult *result);
void sb_solve_trim(SbWork *work, const double *values, SbResult *result);
void sb_solve_enumerate(SbWork *work, const double *values, SbResult *result);

#endif
