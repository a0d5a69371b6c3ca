/* Priority dispatching: a machine that is free turns to the released task of highest priority. */
#ifndef SB_ORDERS_DISPATCH_H
#define SB_ORDERS_DISPATCH_H

#include "rounding/timetable.h"

typedef struct SbTask {
    int32_t job;
    int32_t machine;
    double release;
    double time;
} SbTask;

/* The tasks come by falling priority. Sets end[job] for each, and appends the pieces if there is a
 * list. A task of length zero ends at its release. With several machines, which cannot preempt, it
 * also sets the tasks' machines. O(n log n). False if the run has failed. */
bool sb_dispatch_tasks(SbWork *work, SbTask *tasks, int32_t count, int32_t machines, bool preempts,
                       double *end, SbPieceList *list);

#endif
