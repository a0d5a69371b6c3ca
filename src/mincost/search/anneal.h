#ifndef SB_MINCOST_SEARCH_ANNEAL_H
#define SB_MINCOST_SEARCH_ANNEAL_H

#include "mincost/search/incumbent.h"
#include "toolkit/effort.h"
#include "toolkit/random.h"

/* Greedily adds jobs to the schedule until it meets the goal, and offers it. */
void sb_mincost_extend(SbWork *work, SbIncumbent *incumbent, SbSlots *schedule, SbEffort *effort);

/* One cooling from the incumbent, over a finite allowance. Ends early at a cost of `floor`. */
void sb_mincost_anneal(SbWork *work, SbIncumbent *incumbent, double floor, SbRandom *random,
                       SbEffort *effort);

#endif
