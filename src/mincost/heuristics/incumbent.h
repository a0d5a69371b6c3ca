/* The best schedule so far. One that meets the goal beats any that does not. */
#ifndef SB_MINCOST_HEURISTICS_INCUMBENT_H
#define SB_MINCOST_HEURISTICS_INCUMBENT_H

#include "mincost/schedule.h"
#include "toolkit/incumbent.h"

typedef struct SbCostIncumbent {
    /* Its cost is INFINITY until the goal is met, and under a budget while more could be covered.
     */
    SbIncumbent bounds;
    const SbCostModel *model;
    SbGoal goal;
    SbSlots schedule; /* empty at first; under a budget always within it */
    bool meets_goal;
} SbCostIncumbent;

SbCostIncumbent sb_cost_incumbent(SbWork *work, const SbCostModel *model, SbGoal goal);

/* For the incumbent's goal. */
bool sb_is_better(const SbCostIncumbent *incumbent, const SbSlots *schedule, const SbSlots *other);

/* Copies the schedule if it is better, and says so. */
bool sb_offer_slots(SbWork *work, SbCostIncumbent *incumbent, const SbSlots *schedule);

/* Times the options, each machine's together and in order, and offers them. `members` may be NULL
 * for the first of each class. Returns whether they meet the goal. */
bool sb_offer_order(SbWork *work, SbCostIncumbent *incumbent, const int32_t *options,
                    const int32_t *members, int32_t count);

/* First drops the jobs that the goal can spare or cannot afford, dearest first, and retimes. */
void sb_cut_and_offer(SbWork *work, SbCostIncumbent *incumbent, SbSlots *schedule);

/* phi, or under a budget what the incumbent covers. */
double sb_incumbent_coverage(const SbCostIncumbent *incumbent);

#endif
