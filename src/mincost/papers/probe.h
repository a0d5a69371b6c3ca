/* What one run of the two-phase algorithm is asked. */
#ifndef SB_MINCOST_PAPERS_PROBE_H
#define SB_MINCOST_PAPERS_PROBE_H

#include "mincost/schedule.h"

/* What Theorem 2 takes out of an instance: a job, and a machine's time from `from` to `to`. */
typedef struct SbExclusion {
    int32_t job; /* -1: nothing */
    int32_t machine;
    double from;
    double to;
} SbExclusion;

static inline bool sb_is_blocked(const SbExclusion *exclusion, int32_t machine, double start,
                                 double end) {
    return machine == exclusion->machine &&
           sb_max(start, exclusion->from) < sb_min(end, exclusion->to);
}

/* An entry's profit is reward x weight - cost_factor x cost. */
typedef struct SbProbe {
    double reward;
    double cost_factor;
    double least_share; /* of reward x weight that a window's entry must add, or it is skipped */
    double enough;      /* stop, without a schedule, once this much profit is certain */
    SbExclusion exclusion;
} SbProbe;

#endif
