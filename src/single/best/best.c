/* `best`: the papers' cheapest alpha schedule, with Z_LP. */
#include "single/algorithms.h"

void sb_solve_single_best(SbWork *work, const double *values, SbResult *result) {
    sb_solve_best_alpha(work, values, result);
}
