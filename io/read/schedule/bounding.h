/* Proves how near to optimal somebody's feasible schedule is. */
#ifndef IO_READ_SCHEDULE_BOUNDING_H
#define IO_READ_SCHEDULE_BOUNDING_H

#include "read/schedule/given.h"

/* Calls sb_solve, with the caller's threads, progress and stop. */
typedef struct Bounder {
    const SbResult *(*solve)(void *context, SbRequest request);
    void *context;
} Bounder;

/* Fills `given` with the schedule, which it sorts, and with the solver's bound. Returns the
 * solver's result. The request loses its budget. The fault is set if the solver fails, and else
 * left. */
const SbResult *bound_schedule(GivenSchedule *schedule, SbScore score, SbRequest *request,
                               Bounder bounder, SbResult *given, Fault *fault);

#endif
