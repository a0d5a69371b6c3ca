/* Runs a method that improves an incumbent as a task (toolkit/tasks.h): on a copy, whose gains the
 * message carries to all members. */
#ifndef SB_MINCOST_STEPS_H
#define SB_MINCOST_STEPS_H

#include "mincost/heuristics/incumbent.h"
#include "toolkit/tasks.h"

/* False if the run has failed. */
bool sb_step_begin(SbWork *work, const SbCostIncumbent *common, SbCostIncumbent *own);
/* Frees the copy. */
void sb_step_end(SbWork *work, const SbCostIncumbent *common, SbCostIncumbent *own,
                 SbMessage *message);
void sb_step_merge(SbWork *work, SbCostIncumbent *common, const char *method, SbMessage *message);

#endif
