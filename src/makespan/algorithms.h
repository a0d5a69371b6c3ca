/* The rows of this family's table. */
#ifndef SB_MAKESPAN_ALGORITHMS_H
#define SB_MAKESPAN_ALGORITHMS_H

#include "makespan/bounds/relaxation.h"

void sb_makespan_lawler_labetoulle(SbWork *work, const double *values, SbResult *result);
void sb_makespan_round(SbWork *work, const double *values, SbResult *result);
void sb_makespan_lst(SbWork *work, const double *values, SbResult *result);
void sb_makespan_best(SbWork *work, const double *values, SbResult *result);
void sb_makespan_pmtn_best(SbWork *work, const double *values, SbResult *result);

/* Gives the result a preemptive schedule of the shares. */
void sb_schedule_shares(SbWork *work, const SbRelaxation *relaxation, SbResult *result);

static inline void sb_report_bound(SbProvedBound proved, SbResult *result) {
    result->lower_bound = proved.value;
    result->certificate = proved.certificate;
}

#endif
