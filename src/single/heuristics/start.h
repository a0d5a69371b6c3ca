/* The cheapest of the papers' schedules, from which `best` starts. */
#ifndef SB_SINGLE_HEURISTICS_START_H
#define SB_SINGLE_HEURISTICS_START_H

#include "single/papers/list_schedule.h"

typedef struct SbStart {
    const SbJobs *jobs;
    SbTimetable timetable;
    double cost;
    double reserve;  /* the seconds that finishing the run may take */
    int32_t *number; /* the papers' number for each job of the group */
} SbStart;

/* Sets the result's relaxation and guarantee, and Z_LP as its bound. The first schedule is built
 * whatever the time limit; the others only while more than the reserve is left. False if the run
 * has failed. */
bool sb_best_start(SbWork *work, SbStart *start, SbResult *result);

/* Sets the whole group, and returns its jobs by completion, crossed with the caller's schedule and,
 * with preemption, with weighted SRPT. NULL if the run has failed. */
int32_t *sb_start_as_group(SbWork *work, SbStart *start, SbGroup *all);

/* Reports the start's schedule, or that of such an order if there is one and it is cheaper. */
void sb_report_cheaper(SbWork *work, const SbStart *start, const SbGroup *all, const int32_t *order,
                       SbResult *result);

/* Forgives a step that ran out of time or memory. False if the run has failed for good. */
bool sb_best_goes_on(SbWork *work, SbResult *result);

#endif
