/* A set of jobs that is bounded as if it had the machine to itself. The bounds of disjoint groups
 * add up, and lose nothing where the groups' best schedules do not meet. */
#ifndef SB_VERIFY_SINGLE_GROUP_H
#define SB_VERIFY_SINGLE_GROUP_H

#include "verify/single/proofs.h"

typedef struct SbGroupJob {
    double release;
    double time;
    double weight;
} SbGroupJob;

typedef struct SbGroup {
    const SbGroupJob *job; /* by rising release date; times and weights are positive */
    int32_t count;
    bool is_preemptive;
    bool is_whole; /* so is the optimum */
    double error;  /* as from sb_single_error */
} SbGroup;

/* The instance's jobs of positive time and weight, ties in input order. The others add
 * `fixed_cost` to the optimum. `ids` may be NULL, or gets each job's index in the instance. */
SbGroup sb_whole_group(SbWork *work, long double *fixed_cost, int32_t *ids);

static inline SbGroup sb_subgroup(const SbGroup *whole, int32_t first, int32_t count) {
    return (SbGroup){whole->job + first, count, whole->is_preemptive, whole->is_whole,
                     whole->error};
}

/* A computed bound less its rounding error, and rounded up on whole data. */
double sb_group_proved(const SbGroup *group, long double bound);

/* A stretch of the LP schedule, and the job that runs in it with its w/p. */
typedef struct SbBusyPiece {
    double start;
    double end;
    double ratio;
    int32_t job;
} SbBusyPiece;

/* The group's Z_LP, as proved. `pieces` may be NULL, or has room for two a job and gets the LP
 * schedule. */
double sb_group_lp_bound(SbWork *work, const SbGroup *group, SbBusyPiece *pieces,
                         int32_t *piece_count);

/* The cost of the preemptive schedule by the weighted shortest remaining time. `order` may be NULL,
 * or gets the jobs by completion. */
long double sb_run_by_remaining_time(SbWork *work, const SbGroup *group, int32_t *order);

bool sb_weights_are_equal(const SbGroup *group);

/* The bound that needs no values, as proved: the preemptive optimum if the weights are equal, and
 * else Z_LP. */
double sb_group_plain_bound(SbWork *work, const SbGroup *group);

#endif
