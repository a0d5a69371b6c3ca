/* Z_LP's dual solution puts a price on time, which predicts to first order what the rest of a
 * schedule will cost. A job that the LP schedule has not finished yet costs what it costs there.
 * One that is overdue runs as soon as the LP schedule turns to a lower w/p. */
#ifndef SB_SINGLE_BOUNDS_LP_DUAL_H
#define SB_SINGLE_BOUNDS_LP_DUAL_H

#include "verify/single/prices.h"

/* A stretch of the LP schedule in which no job is released. Idle time has a ratio of 0. */
typedef struct SbStretch {
    double ratio;
    double price;       /* at its start; it falls by the ratio */
    double paid_before; /* for all earlier time */
    int32_t next_lower; /* the first later stretch with a lower ratio */
    int32_t finished;   /* the job that ends with it, or -1 */
} SbStretch;

typedef struct SbDualJob {
    double release;
    double time;
    double weight;
    double ratio;
    double lp_cost; /* w times its mean busy time, plus the price of its time */
    int32_t last_stretch;
    int32_t resumes; /* the stretch in which it would run if overdue, as last looked up */
    int32_t number;  /* in the group */
} SbDualJob;

typedef struct SbLpDual {
    SbDualJob *job;     /* by falling w/p */
    int32_t *rank;      /* of the group's jobs in that order */
    SbStretch *stretch; /* the last is idle for ever */
    double *start;      /* by stretch, and then INFINITY */
    int32_t stretches;
    double value; /* Z_LP */
} SbLpDual;

/* The caller releases the four arrays, even if the run has failed. */
void sb_lp_dual_build(SbWork *work, SbLpDual *dual, const SbGroup *group);

typedef struct SbGrid {
    int32_t cells;
    double *edge; /* as in SbPrices */
    double *price;
} SbGrid;

/* The dual's prices as steps, over about `cells_a_job` cells for each job. */
SbGrid sb_grid(SbWork *work, const SbGroup *group, double cells_a_job);

/* The stretch of a time that is likely to lie soon after the start of `from`. */
static inline int32_t sb_stretch_at(const SbLpDual *dual, int32_t from, double time) {
    int32_t span = 4;
    for (; from + span < dual->stretches && dual->start[from + span] <= time; span *= 2) {
        from += span;
    }
    int32_t end = from + span < dual->stretches ? from + span : dual->stretches;
    return sb_cell_between(dual->start, from, end - 1, time);
}

static inline double sb_price_at(const SbLpDual *dual, int32_t at, double time) {
    return dual->stretch[at].price - dual->stretch[at].ratio * (time - dual->start[at]);
}

static inline double sb_paid_until(const SbLpDual *dual, int32_t at, double time) {
    const SbStretch *stretch = &dual->stretch[at];
    double length = time - dual->start[at];
    return stretch->paid_before + length * (stretch->price - stretch->ratio * length / 2);
}

/* What an overdue job costs beyond its LP cost. `at` must not fall from call to call. */
static inline double sb_overdue_cost(const SbLpDual *dual, int32_t rank, int32_t at, double time) {
    SbDualJob *job = &dual->job[rank];
    at = job->resumes > at ? job->resumes : at;
    while (dual->stretch[at].ratio > job->ratio) {
        at = dual->stretch[at].next_lower;
    }
    job->resumes = at;
    time = sb_max(time, dual->start[at]);
    return job->weight * time + job->time * sb_price_at(dual, at, time) - job->lp_cost;
}

#endif
