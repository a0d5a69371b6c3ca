/* A partial schedule of a small shop, and the tests that show that it cannot be completed. */
#ifndef SB_EXACT_GENERAL_PARTIAL_H
#define SB_EXACT_GENERAL_PARTIAL_H

#include "exact/general/small_shop.h"

typedef struct SbSmallMachine {
    double free; /* INFINITY once it takes no more jobs */
    int32_t id;
    int16_t last;   /* job; -1 at the start, and wherever it does not matter */
    int16_t family; /* of that job: its first */
} SbSmallMachine;

typedef struct SbPartial {
    SbJobSet left;
    double since; /* no job that is left starts sooner */
    /* In the places of SbShop's `machines`. Those of a class are by family, then by free time. */
    SbSmallMachine machines[SB_SMALL_MACHINES];
    double weights[SB_SMALL_MACHINES]; /* by class */
} SbPartial;

/* The least setups before a family: after another that is left, after a machine's last job, and
 * after itself. */
typedef struct SbChange {
    double after_left;
    double after_last;
    double stay;
} SbChange;

/* What the tests find out. It starts zeroed. */
typedef struct SbOutlook {
    SbChange changes[SB_SMALL_MACHINES][SB_SMALL_JOBS]; /* by class and family */
    double waiver[SB_SMALL_MACHINES];                   /* by class; the rest is by job */
    double end[SB_SMALL_JOBS];   /* the caller sets those of the scheduled jobs */
    double ready[SB_SMALL_JOBS]; /* by the scheduled predecessors alone */
    double head[SB_SMALL_JOBS];
    double change[SB_SMALL_JOBS]; /* the most that an amount holds for a change of family */
    double work[SB_SMALL_JOBS];   /* the least weighted amount */
    double slack;                 /* the weighted open time that this work leaves, rounded up */
    double units;                 /* of effort; the caller takes them away */
} SbOutlook;

SbPartial sb_empty_schedule(const SbSmallShop *small);

/* Places each job that is left as early as it could go, and lets the machines wait for the first.
 * False if one is late. */
bool sb_find_heads(SbSmallShop *small, SbPartial *partial, SbOutlook *outlook);

/* A class's i-th machine starts no sooner than its i-th earliest job. Not with setups. */
void sb_wait_for_jobs(const SbSmallShop *small, SbPartial *partial);

/* After that: whether the work fits the machines. Takes so many steps to improve the weights. */
bool sb_work_fits(const SbSmallShop *small, SbPartial *partial, int steps, SbOutlook *outlook);

#endif
