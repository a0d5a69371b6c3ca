/* Beam search that builds schedules forwards in time, guided by the prices of machine time. */
#ifndef SB_MINCOST_HEURISTICS_PRICED_BEAM_H
#define SB_MINCOST_HEURISTICS_PRICED_BEAM_H

#include "mincost/bounds/bounds.h"
#include "toolkit/random.h"

/* The least effort that is worth it. INFINITY unless the incumbent holds every job, and each has at
 * most one window on a machine. */
double sb_priced_beam_units(const SbCostIncumbent *incumbent);

/* Sets the schedule, which stays empty if every state missed a deadline. */
void sb_search_priced_beam(const SbCostIncumbent *incumbent, const SbPriceTask *prices,
                           SbRandom *random, SbEffort *effort, SbSlots *schedule);

#endif
