/* Rounds of tasks (toolkit/tasks.h) in which each task improves a copy of the run. The schedules
 * and bounds that they find are offered to the run itself, in the tasks' order. */
#ifndef SB_ORDERS_ROUNDS_H
#define SB_ORDERS_ROUNDS_H

#include "orders/run.h"
#include "toolkit/tasks.h"

/* Progress and snapshots wait for the end of a round. */
#define SB_LONGEST_TASK 2e10

typedef struct SbOrdersRound {
    int count;
    double units;
    void (*run)(void *context, SbOrdersRun *own, int task, SbEffort *effort, SbMessage *message);
    /* Reads all that `run` has written; NULL if that is nothing. */
    void (*merge)(void *context, int task, SbMessage *message);
    void *context;
} SbOrdersRound;

/* Returns whether there is effort left and something to search for. */
bool sb_run_orders_round(SbOrdersRun *run, SbEffort *effort, SbOrdersRound round);

#endif
