/* The LP schedule always runs the available job with the largest w/p. Its mean busy times M_j
 * solve the relaxation (LP), whose value is Z_LP = sum of w_j (M_j + p_j / 2).
 *
 * Goemans, Wein and Williamson 2000, section 2. O(n log n). */
#ifndef SB_SINGLE_LP_SCHEDULE_H
#define SB_SINGLE_LP_SCHEDULE_H

#include "single/list_schedule.h"

/* The pieces nest: a job that starts while another is preempted ends before that one resumes. */
typedef struct SbLpSchedule {
    const SbJobs *jobs;
    SbTurns turns;
    long double value; /* Z_LP */
} SbLpSchedule;

/* Shared by the runs of a solver. NULL if the run has failed. */
const SbLpSchedule *sb_lp_schedule(SbWork *work);

/* Sets the lower bound and its certificate. */
void sb_report_lp_bound(const SbWork *work, const SbLpSchedule *lp, SbResult *result);

#endif
