/* The one-machine algorithms, as family.c lists them. Values come in its order of parameters. */
#ifndef SB_SINGLE_ALGORITHMS_H
#define SB_SINGLE_ALGORITHMS_H

#include "single/list_schedule.h"

#define SB_BEST_ALPHA_GUARANTEE 1.7451
#define SB_BEST_ALPHA_PMTN_GUARANTEE (4.0 / 3.0)
#define SB_HALF_ROOT_2 0.70710678118654752
#define SB_GOLDEN_SECTION 0.61803398874989485

void sb_solve_primal_dual(SbWork *work, const double *values, SbResult *result);
void sb_solve_online(SbWork *work, const double *values, SbResult *result);
void sb_solve_alpha(SbWork *work, const double *values, SbResult *result);
void sb_solve_random_alpha(SbWork *work, const double *values, SbResult *result);
void sb_solve_best_alpha(SbWork *work, const double *values, SbResult *result);
void sb_solve_random_alpha_j(SbWork *work, const double *values, SbResult *result);
void sb_solve_single_best(SbWork *work, const double *values, SbResult *result);

double sb_alpha_guarantee(SbProblem problem, double alpha);

/* The job orders of two of them, for `best` to start from. NULL if the run has failed. */
int32_t *sb_primal_dual_order(SbWork *work, const SbJobs *jobs, double kappa);
/* Unless it `holds` jobs back, the machine never idles while one waits. */
int32_t *sb_online_order(SbWork *work, const SbJobs *jobs, bool holds);

SbCode sb_generate_single(SbBuilder *builder, const double *values, uint64_t index, SbError *error);

#endif
