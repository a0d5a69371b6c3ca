/* The cheapest of the papers' schedules, from which `best` starts. */
#ifndef SB_SINGLE_BEST_START_H
#define SB_SINGLE_BEST_START_H

#include "single/list_schedule.h"

typedef struct SbStart {
    const SbJobs *jobs;
    SbTimetable timetable;
    double cost;
} SbStart;

/* Sets the result's relaxation and guarantee, and Z_LP as its bound. The first schedule is built
 * whatever the time limit; the others only while more than `reserve` seconds are left, which is set
 * to what finishing the run may take. False if the run has failed. */
bool sb_best_start(SbWork *work, uint64_t seed, SbStart *start, double *reserve, SbResult *result);

/* Takes the order's schedule if that is cheaper, and releases the order. */
void sb_start_offer(SbWork *work, SbStart *start, const int32_t *order);

/* Forgives a step that ran out of time or memory. False if the run has failed for good. */
bool sb_best_goes_on(SbWork *work, SbResult *result);

#endif
