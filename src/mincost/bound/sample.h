/* A smaller model on which prices for a huge one can be found. */
#ifndef SB_MINCOST_BOUND_SAMPLE_H
#define SB_MINCOST_BOUND_SAMPLE_H

#include "verify/mincost/model.h"

/* One job drawn from each run of `stride`. */
SbCostModel sb_sample_jobs(SbWork *work, const SbCostModel *model, int32_t stride);
void sb_sample_free(SbWork *work, SbCostModel *sample);

#endif
