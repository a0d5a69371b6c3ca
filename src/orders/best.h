#ifndef SB_ORDERS_BEST_H
#define SB_ORDERS_BEST_H

#include "run/work.h"

/* `best` for both problems. The values are the effort and the seed. */
void sb_solve_best_orders(SbWork *work, const double *values, SbResult *result);

#endif
