/* From an order of the jobs to a schedule. Pieces stand in time order and hold job numbers. */
#ifndef SB_SINGLE_LIST_SCHEDULE_H
#define SB_SINGLE_LIST_SCHEDULE_H

#include "single/jobs.h"

typedef struct SbTimetable {
    SbPiece *piece; /* NULL if the run has failed */
    int32_t count;
    double *left; /* on request: the job's time that remains after each piece; 0 after its last */
} SbTimetable;

/* Always runs the available job that is first in the order, or with NULL the lowest job number. */
SbTimetable sb_schedule_by_priority(SbWork *work, const SbJobs *jobs, const int32_t *order,
                                    bool wants_left);

/* Runs the jobs in this order without preemption, each as early as possible. */
SbTimetable sb_schedule_in_order(SbWork *work, const SbJobs *jobs, const int32_t *order);

/* Makes the timetable the run's schedule: with the instance's ids and its jobs of length zero. */
void sb_report_timetable(SbWork *work, const SbJobs *jobs, SbTimetable timetable, SbResult *result);

/* Reports the order's schedule, preemptive if the problem is, and releases the order. */
void sb_report_order(SbWork *work, const SbJobs *jobs, const int32_t *order, SbResult *result);

#endif
