/* A job's alpha-point is the time at which the LP schedule has done the share alpha of it. Each
 * lies in one piece, so a pass over the pieces lists the jobs by alpha-point without a sort. */
#ifndef SB_SINGLE_ALPHA_POINTS_H
#define SB_SINGLE_ALPHA_POINTS_H

#include "single/lp_schedule.h"

/* Whether the job has reached its alpha-point by the end of a piece that is not its last. */
typedef bool SbHasReached(const SbLpSchedule *lp, int32_t piece, const void *context);

/* These return NULL if the run has failed. */
int32_t *sb_order_by_points(SbWork *work, const SbLpSchedule *lp, SbHasReached *has_reached,
                            const void *context);
int32_t *sb_alpha_order(SbWork *work, const SbLpSchedule *lp, double alpha);
int32_t *sb_random_alpha_j_order(SbWork *work, const SbLpSchedule *lp, uint64_t seed);

static inline double sb_share_done(const SbLpSchedule *lp, int32_t piece) {
    double time = lp->jobs->job[lp->turns.job[piece]].time;
    return (time - lp->turns.left[piece]) / time;
}

#endif
