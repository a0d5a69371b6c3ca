/* What a run tells its user, in the user's jobs and units. */
#ifndef SB_MINCOST_REPORT_H
#define SB_MINCOST_REPORT_H

#include "mincost/heuristics/incumbent.h"
#include "mincost/papers/papers.h"

/* The schedule and its bound, a proof that there is none, or a failure that says how far it got. */
void sb_report_incumbent(SbWork *work, const SbCostIncumbent *incumbent, SbResult *result);

/* Fills relaxation and guarantee, or says that no complete schedule exists. */
void sb_report_guarantee(const SbWork *work, const SbCostModel *model, const SbOutcome *outcome,
                         SbResult *result);

#endif
