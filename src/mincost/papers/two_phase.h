/* Berman and DasGupta's two-phase algorithm: a schedule with half the greatest profit. */
#ifndef SB_MINCOST_PAPERS_TWO_PHASE_H
#define SB_MINCOST_PAPERS_TWO_PHASE_H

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

typedef struct SbProber SbProber;

/* Shares one sort of the entries with all other probers of the solver. */
SbProber *sb_prober_new(SbWork *work, const SbCostModel *model);
void sb_prober_free(SbWork *work, SbProber *prober);

/* After this many more units of work, probes fail the run as out of time. */
void sb_prober_allow(SbProber *prober, double units);

/* Returns the schedule's profit, or at least `enough` if it stopped early. */
double sb_two_phase(SbWork *work, SbProber *prober, const SbProbe *probe, SbSlots *schedule);

#endif
