/* Preemptive list scheduling: always runs the available job of the highest priority.
 *
 * By w/p (preemptive WSPT) that is the LP schedule, which minimises the sum of w_j M_j over the
 * mean busy times M_j. As C_j >= M_j + p_j / 2, it gives the bound Z_LP (Goemans, Wein and
 * Williamson 2000). By remaining time (SRPT) it is optimal for equal weights (Schrage 1968). */
#ifndef SB_VERIFY_SINGLE_DISPATCH_H
#define SB_VERIFY_SINGLE_DISPATCH_H

#include "verify/single/group.h"

/* A piece ends at the next release date, even if its job goes on. */
typedef struct SbBusyPiece {
    double start;
    double end;
    double left; /* of the job's time */
    int32_t job;
} SbBusyPiece;

typedef struct SbDispatch {
    const int32_t *rank; /* by job, the least first; NULL for WSPT or SRPT */
    bool is_srpt;        /* by remaining time over weight */
    SbBusyPiece *piece;  /* NULL, or room for two a job */
    int32_t *order;      /* NULL, or gets the jobs by completion */

    int32_t pieces;
    bool jobs_meet;  /* one had to wait */
    SbSum cost;      /* the sum of w C */
    SbSum busy_cost; /* the sum of w (M + p / 2) */
} SbDispatch;

/* Takes the first four fields, and fills the others. */
SbDispatch sb_dispatch(SbWork *work, const SbGroup *group, SbDispatch run);

/* One piece's part of w (M + p / 2). */
static inline long double sb_busy_cost(double weight, double time, double start,
                                       long double length) {
    return weight * length / time * (start + (length + time) / 2);
}

bool sb_weights_are_equal(const SbGroup *group);

/* Z_LP, as proved. */
double sb_group_lp_bound(SbWork *work, const SbGroup *group);

/* The bound that needs no values: SRPT's cost if the weights are equal, and else Z_LP. */
double sb_group_plain_bound(SbWork *work, const SbGroup *group);

#endif
