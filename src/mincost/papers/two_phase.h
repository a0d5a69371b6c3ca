/* Berman and DasGupta's two-phase algorithm: a schedule with half the greatest profit. */
#ifndef SB_MINCOST_PAPERS_TWO_PHASE_H
#define SB_MINCOST_PAPERS_TWO_PHASE_H

#include "mincost/papers/probe.h"

typedef struct SbProber SbProber;

/* Shares one sort of the entries with all other probers of the solver. */
SbProber *sb_prober_new(SbWork *work, const SbCostModel *model);
void sb_prober_free(SbWork *work, SbProber *prober);

/* After this many more units of work, probes fail the run as out of time. */
void sb_prober_allow(SbProber *prober, double units);

/* Returns the schedule's profit, or at least `enough` if it stopped early. */
double sb_two_phase(SbWork *work, SbProber *prober, const SbProbe *probe, SbSlots *schedule);

#endif
