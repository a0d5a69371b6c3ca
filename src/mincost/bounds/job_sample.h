/* The parts of a large instance on which the coarse levels of the prices work. */
#ifndef SB_MINCOST_BOUNDS_JOB_SAMPLE_H
#define SB_MINCOST_BOUNDS_JOB_SAMPLE_H

#include "mincost/schedule.h"

/* One job of each `stride` that follow each other in the schedule, such that at all times the
 * sample has about its share of the work. Returns its share of the whole. */
double sb_sample_jobs(SbWork *work, const SbCostModel *model, const SbSlots *schedule,
                      int32_t stride, int32_t *sample);

/* Each job's shortest option, or among equals the least loaded. NULL unless that loads all machines
 * about evenly, so that at first they may share one curve. */
int32_t *sb_favourite_options(SbWork *work, const SbCostModel *model);

#endif
