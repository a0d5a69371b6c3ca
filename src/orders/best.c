#include "orders/best.h"

#include "orders/papers/greedy_lp.h"

void sb_solve_best_orders(SbWork *work, const double *values, SbResult *result) {
    (void)values;
    if (work->problem == SB_ORDERS) {
        sb_solve_greedy_lp(work, (double[]){SB_DEFAULT_ALPHA, SB_DEFAULT_BETA}, result);
    } else {
        sb_solve_greedy_preemptive_lp(
            work, (double[]){SB_DEFAULT_EPSILON, SB_DEFAULT_PREEMPTIVE_BETA}, result);
    }
}
