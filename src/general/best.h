#ifndef SB_GENERAL_BEST_H
#define SB_GENERAL_BEST_H

#include "run/work.h"

void sb_solve_general_best(SbWork *work, const double *values, SbResult *result);

#endif
