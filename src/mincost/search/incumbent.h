/* The best schedule so far. One that meets the goal beats any that does not. */
#ifndef SB_MINCOST_SEARCH_INCUMBENT_H
#define SB_MINCOST_SEARCH_INCUMBENT_H

#include "mincost/schedule.h"

typedef struct SbIncumbent {
    const SbCostModel *model;
    SbGoal goal;
    SbSlots schedule; /* empty at first; under a budget always within it */
    bool meets_goal;
} SbIncumbent;

SbIncumbent sb_incumbent_new(SbWork *work, const SbCostModel *model, SbGoal goal);

/* Copies the schedule if it is better, and says so. */
bool sb_offer_slots(SbWork *work, SbIncumbent *incumbent, const SbSlots *schedule);

/* Times the options, each machine's together and in order, and offers them. Returns whether they
 * meet the goal. */
bool sb_offer_order(SbWork *work, SbIncumbent *incumbent, const int32_t *options, int32_t count);

/* First drops the jobs that the goal can spare or cannot afford, dearest first, and retimes. */
void sb_cut_and_offer(SbWork *work, SbIncumbent *incumbent, SbSlots *schedule);

/* phi, or under a budget what the incumbent covers. */
double sb_incumbent_coverage(const SbIncumbent *incumbent);

#endif
