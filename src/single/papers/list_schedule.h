/* List scheduling, and the LP schedule. Pieces stand in time order and hold job numbers. */
#ifndef SB_SINGLE_PAPERS_LIST_SCHEDULE_H
#define SB_SINGLE_PAPERS_LIST_SCHEDULE_H

#include "single/papers/jobs.h"

typedef struct SbTimetable {
    SbPiece *piece; /* NULL if the run has failed */
    int32_t count;
} SbTimetable;

/* A preemptive schedule without its times, in half the memory. */
typedef struct SbTurns {
    int32_t count;
    int32_t *job;
    double *left; /* the job's time that remains after the piece; 0 after its last */
} SbTurns;

/* Always runs the available job that is first in the order, or with NULL the lowest job number. */
SbTimetable sb_schedule_by_priority(SbWork *work, const SbJobs *jobs, const int32_t *order);
SbTurns sb_turns_by_priority(SbWork *work, const SbJobs *jobs, const int32_t *order);

/* By priority if the problem is preemptive; else the jobs run in this order, each as early as
 * possible. Releases the order. */
SbTimetable sb_schedule_order(SbWork *work, const SbJobs *jobs, const int32_t *order);

/* Makes the timetable the run's schedule: with the instance's ids and its jobs of length zero. */
void sb_report_timetable(SbWork *work, const SbJobs *jobs, SbTimetable timetable, SbResult *result);

/* The pieces nest: a job that starts while another is preempted ends before that one resumes. */
typedef struct SbLpSchedule {
    const SbJobs *jobs;
    SbTurns turns;
    long double value; /* Z_LP */
} SbLpSchedule;

/* Shared by the runs of a solver. NULL if the run has failed. */
const SbLpSchedule *sb_lp_schedule(SbWork *work);

/* Sets Z_LP as the lower bound, with its certificate, and as the relaxation. */
void sb_report_lp_bound(const SbWork *work, const SbLpSchedule *lp, SbResult *result);

#endif
