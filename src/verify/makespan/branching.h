/* An exhaustive search for a schedule within a limit, kept small by prices on the machines. */
#ifndef SB_VERIFY_MAKESPAN_BRANCHING_H
#define SB_VERIFY_MAKESPAN_BRANCHING_H

#include "run/work.h"

/* A verifier takes no more steps than this: a few seconds. */
#define SB_MOST_BRANCHING_STEPS 1e9
enum { SB_MOST_BRANCHING_JOBS = 1 << 17 };

typedef enum SbBranchingOutcome { SB_UNDECIDED, SB_REFUTED, SB_FOUND } SbBranchingOutcome;

/* `steps` goes in as the most to take, and comes out as those taken. If a schedule is found,
 * `machines` gets each job's machine; with times that are not whole, the loads may
 * pass the limit by n parts in 10^13. */
SbBranchingOutcome sb_branch(SbWork *work, double limit, const double *prices, double *steps,
                             int32_t *machines);

#endif
