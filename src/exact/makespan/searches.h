/* The bounds on the makespan that rest on a search, each valid for any values and despite rounding
 * error. docs/algorithms/makespan.md gives their layouts. */
#ifndef SB_EXACT_MAKESPAN_SEARCHES_H
#define SB_EXACT_MAKESPAN_SEARCHES_H

#include <math.h>

#include "model/instance.h"
#include "toolkit/numbers.h"
#include "verify/makespan/bounds.h"

#define SB_CONFIGURATION_PROOF "makespan-configuration"
#define SB_BRANCHING_PROOF "makespan-branching"
#define SB_SUBSETS_PROOF "makespan-subsets"

/* Where a job runs, and for how long. */
typedef struct SbPlacement {
    int32_t machine;
    double time;
} SbPlacement;

/* INFINITY if the job may not use the machine. */
double sb_time_on(const SbInstance *instance, int32_t job, int32_t machine);

/* ---- The configuration LP: see verify/makespan/node.h ---- */

/* A limit on the makespan, then a profit for each job. */
double sb_configuration_bound(SbWork *work, const double *values, size_t count);

/* ---- Branch and bound, for machines that are not identical ---- */

/* A verifier takes no more steps than this: a few seconds. */
#define SB_MOST_BRANCHING_STEPS 1e9
enum { SB_MOST_BRANCHING_JOBS = 1 << 17 };

typedef enum SbBranchingOutcome { SB_UNDECIDED, SB_REFUTED, SB_FOUND } SbBranchingOutcome;

/* Looks for a schedule within the limit. `steps` goes in as the most to take, and comes out as
 * those taken. With times that are not whole, the loads found may pass the limit by n parts in
 * 10^13. */
SbBranchingOutcome sb_branch(SbWork *work, double limit, const double *prices, double *steps,
                             SbPlacement *jobs);

/* A limit on the makespan, the steps that the search takes, then a price for each machine. */
double sb_branching_bound(SbWork *work, const double *values, size_t count);

/* ---- Dynamic programming over subsets ---- */

/* The steps that sb_makespan_subsets_bound takes; INFINITY if it refuses the instance. */
double sb_makespan_subsets_steps(const SbInstance *instance);

/* The optimum. Also writes its schedule, unless `jobs` is NULL. */
double sb_makespan_subsets_bound(SbWork *work, SbPlacement *jobs);

#endif
