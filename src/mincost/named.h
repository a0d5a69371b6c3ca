/* The paper's algorithms as rows of the table. */
#ifndef SB_MINCOST_NAMED_H
#define SB_MINCOST_NAMED_H

#include "run/work.h"

void sb_solve_bisect(SbWork *work, const double *values, SbResult *result);
void sb_solve_trim(SbWork *work, const double *values, SbResult *result);
void sb_solve_enumerate(SbWork *work, const double *values, SbResult *result);

#endif
