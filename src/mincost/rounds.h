/* Shares the effort of `best` between the local search and the bounds, in rounds of tasks. */
#ifndef SB_MINCOST_ROUNDS_H
#define SB_MINCOST_ROUNDS_H

#include "mincost/heuristics/incumbent.h"
#include "toolkit/effort.h"

typedef struct SbCostRun {
    SbWork *work;
    SbCostIncumbent incumbent;
    SbEffort effort; /* common to the team */
    uint64_t seed;
    bool takes_any;   /* it ends with the first schedule */
    SbError shortage; /* the lack of memory that ended a task of this member */
} SbCostRun;

/* One task on a copy of the incumbent, outside the effort. */
typedef struct SbLoneStep {
    void (*run)(SbWork *work, SbCostIncumbent *own, const void *context, void *note);
    const char *method;
    const void *context;
    void *note; /* what the task leaves in it goes to all members */
    size_t note_size;
} SbLoneStep;

void sb_run_lone_step(SbCostRun *run, SbCostIncumbent *incumbent, SbLoneStep step);

/* Improves the schedule and the bound until they meet or the effort is over. */
void sb_run_cost_rounds(SbCostRun *run);

#endif
