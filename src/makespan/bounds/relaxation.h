/* The two assignment LPs: [LL] of Lawler and Labetoulle, and that of Lenstra, Shmoys and Tardos. */
#ifndef SB_MAKESPAN_BOUNDS_RELAXATION_H
#define SB_MAKESPAN_BOUNDS_RELAXATION_H

#include "rounding/shmoys_tardos.h"

/* A bound, and the certificate that proves it. */
typedef struct SbProvedBound {
    double value;
    SbCertificate certificate;
} SbProvedBound;

/* A feasible solution and a proved bound. They meet if the solve was finished. */
typedef struct SbRelaxation {
    SbShare *shares; /* by job; NULL if there is no solution yet */
    size_t share_count;
    double value;   /* the least C that the shares keep to, computed from them */
    double longest; /* the largest time among them */
    SbProvedBound proved;
    const double *prices; /* the machines' dual values, inside the certificate */
    bool is_finished;
} SbRelaxation;

/* Minimise C, the largest load of a machine or a job, over the pairs no longer than the limit. */
typedef struct SbAssignmentLp {
    double limit; /* INFINITY gives [LL]; any other leaves the jobs' loads out */
    double floor; /* no C below this is of interest; at least sb_longest_job */
} SbAssignmentLp;

/* These three take their work, in SbEffort's units, out of the budget. When that runs out, or the
 * run fails, they return the best that they have. */
SbRelaxation sb_solve_assignment_lp(SbWork *work, SbAssignmentLp lp, double *budget);
SbRelaxation sb_solve_ll(SbWork *work, double *budget);
/* The least C that is feasible over the pairs no longer than C. May share memory with `ll`. */
SbRelaxation sb_solve_lst(SbWork *work, const SbRelaxation *ll, double *budget);

static inline bool sb_has_identical_machines(const SbInstance *instance) {
    return instance->identical_machines || instance->machine_count == 1;
}

SbRelaxation sb_solve_identical_ll(SbWork *work);

/* [LL], solved once for all runs of the solver, with its bound rounded up to the grain. */
const SbRelaxation *sb_shared_ll(SbWork *work);

#endif
