/* The part of an assignment LP that GLPK sees. Every job starts wholly on its home machine, and a
 * column moves some of one job to another machine. Jobs without columns need no rows, so the LP has
 * a few rows for each machine, however many jobs there are. */
#ifndef SB_MAKESPAN_BOUNDS_RESTRICTED_H
#define SB_MAKESPAN_BOUNDS_RESTRICTED_H

#include "lp/lp.h"
#include "makespan/bounds/relaxation.h"

enum { SB_NO_INDEX = -1 };

typedef struct SbMoveColumn {
    int64_t pair;
    int32_t next;    /* of the same job */
    double fraction; /* at the last solve */
} SbMoveColumn;

typedef struct SbJobRows {
    int32_t first_column;
    int32_t
        share_row; /* no more than the whole job leaves home; for one column, its bound says so */
    int32_t load_row; /* its running time is at most C; only once that can bind */
} SbJobRows;

typedef struct SbRestricted {
    SbWork *work;
    SbAssignmentLp form; /* its floor is the LP's unit of time */
    const int64_t *home;
    SbLp *lp;
    int32_t *machine_row;
    SbJobRows *jobs;
    SbMoveColumn *columns;
    int32_t column_count;
    int32_t column_capacity;

    /* Of the last solve. */
    double value;
    double *machine_dual;
    double *job_dual;
} SbRestricted;

/* The floor must be positive and near the optimum. Close it even if the run has failed. */
SbRestricted sb_restricted_open(SbWork *work, SbAssignmentLp form, const int64_t *home);
void sb_restricted_close(SbRestricted *restricted);

void sb_restricted_add(SbRestricted *restricted, int32_t job, int64_t pair);

/* False if the run has failed or the budget is spent; the last solution then stands. */
bool sb_restricted_solve(SbRestricted *restricted, double *budget);

/* Sets the relaxation's shares, value and longest time from the last solution, or from the homes
 * if there is none. Works after a failure too. */
void sb_restricted_read(const SbRestricted *restricted, SbRelaxation *relaxation);

#endif
