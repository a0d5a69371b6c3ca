#ifndef SB_GENERAL_PAPERS_SIDNEY_H
#define SB_GENERAL_PAPERS_SIDNEY_H

#include "run/work.h"

void sb_solve_sidney(SbWork *work, const double *values, SbResult *result);

#endif
