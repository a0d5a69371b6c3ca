/* The family's entry points. */
#ifndef SB_ORDERS_ALGORITHMS_H
#define SB_ORDERS_ALGORITHMS_H

#include "run/work.h"

void sb_solve_greedy_lp(SbWork *work, const double *values, SbResult *result);
void sb_solve_greedy_preemptive_lp(SbWork *work, const double *values, SbResult *result);
void sb_solve_best_orders(SbWork *work, const double *values, SbResult *result);

#endif
