/* A set of jobs that is bounded as if it had the machine to itself. The bounds of disjoint groups
 * add up, and lose nothing where the groups' best schedules do not meet. */
#ifndef SB_VERIFY_SINGLE_GROUP_H
#define SB_VERIFY_SINGLE_GROUP_H

#include <math.h>
#include <string.h>

#include "run/work.h"
#include "toolkit/numbers.h"

/* Kahan's summation: the error does not grow with the number of terms. */
typedef struct SbSum {
    long double total;
    long double excess;
} SbSum;

static inline void sb_sum_add(SbSum *sum, long double term) {
    long double corrected = term - sum->excess;
    long double total = sum->total + corrected;
    sum->excess = (total - sum->total) - corrected;
    sum->total = total;
}

static inline double sb_sum_rounded_down(const SbSum *sum) {
    double nearest = (double)sum->total;
    return nearest > sum->total ? nextafter(nearest, -INFINITY) : nearest;
}

/* Fails the run unless its problem has one machine and the certificate has `expected` values. */
bool sb_single_proof_fits(SbWork *work, size_t count, size_t expected);

/* The share by which rounding may move a sum of weights times computed times. Whole times below
 * 2^53 add up exactly; other times drift by a rounding with each job. */
double sb_single_error(const SbInstance *instance);

typedef struct SbGroupJob {
    double release;
    double time;
    double weight;
} SbGroupJob;

typedef struct SbGroup {
    const SbGroupJob *job; /* by rising release date; times and weights are positive */
    int32_t count;
    bool is_preemptive;
    bool is_whole;            /* so is the optimum */
    double error;             /* as from sb_single_error */
    long double instant_cost; /* of the instance's jobs of length zero, which are in no group */
} SbGroup;

/* All jobs of positive time, ties in input order. Bounds leave out those of weight zero, which can
 * wait. `ids` may be NULL, or gets each job's index in the instance. */
SbGroup sb_whole_group(SbWork *work, bool keeps_weightless, int32_t *ids);

static inline SbGroup sb_subgroup(SbGroup group, int32_t first, int32_t count) {
    group.job += first;
    group.count = count;
    return group;
}

/* A computed bound less its rounding error, and rounded up on whole data. */
double sb_group_proved(const SbGroup *group, long double bound);

/* The same for a sum of weights times completion times, which is exact on whole data. */
double sb_group_proved_cost(const SbGroup *group, long double cost);

/* ---- Preemptive list scheduling: see dispatch.c ---- */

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

    int32_t pieces;
    bool jobs_meet;  /* one had to wait */
    SbSum cost;      /* the sum of w C */
    SbSum busy_cost; /* the sum of w (M + p / 2) */
} SbDispatch;

/* Takes the first three fields, and fills the others. */
SbDispatch sb_dispatch(SbWork *work, const SbGroup *group, SbDispatch run);

/* One piece's part of w (M + p / 2). */
static inline long double sb_busy_cost(double weight, double time, double start,
                                       long double length) {
    return weight * length / time * (start + (length + time) / 2);
}

bool sb_weights_are_equal(const SbGroup *group);

/* The bound that needs no values: SRPT's cost if the weights are equal, and else Z_LP. */
double sb_group_plain_bound(SbWork *work, const SbGroup *group);

#endif
