/* The one-machine algorithms, as family.c lists them. */
#ifndef SB_SINGLE_ALGORITHMS_H
#define SB_SINGLE_ALGORITHMS_H

#include "single/papers/list_schedule.h"

typedef void SbSolveSingle(SbWork *work, const double *values, SbResult *result);
SbSolveSingle sb_solve_primal_dual, sb_solve_online, sb_solve_alpha, sb_solve_random_alpha,
    sb_solve_best_alpha, sb_solve_random_alpha_j, sb_solve_single_best;

/* Two of them, for `best` to start from. The order is NULL if the run has failed. `level` may be
 * NULL, or gets by position the sum of beta_S over the sets that hold the job. */
int32_t *sb_primal_dual_order(SbWork *work, const SbJobs *jobs, double kappa, double *level);
/* Unless it `holds` jobs back, this is WSPT without idle time. */
SbTimetable sb_online_schedule(SbWork *work, const SbJobs *jobs, bool holds);

#endif
