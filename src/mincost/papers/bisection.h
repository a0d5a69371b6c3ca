/* Bisection that a team speeds up without changing its path. */
#ifndef SB_MINCOST_PAPERS_BISECTION_H
#define SB_MINCOST_PAPERS_BISECTION_H

#include "run/work.h"

/* What a test says of a point. Two doubles, so that no padding travels between members. */
typedef struct SbReading {
    double value;
    double side; /* positive: the point becomes the low end; else the high end */
} SbReading;

typedef struct SbBisection {
    double low;
    double high;
    double tolerance; /* ends once high <= low (1 + tolerance) ... */
    double floor;     /* ... or high <= floor */
    SbReading (*test)(SbWork *work, void *context, double point);
    void *context;
    bool is_of_costs; /* then the trace has its points in the user's units */
    bool in_team;
    SbResult *traced; /* gets the steps, or NULL */
    /* Of the points that became the low end, the last with the greatest value. */
    SbTracePoint best_low;
} SbBisection;

bool sb_run_bisection(SbWork *work, SbBisection *bisection);

/* Appends to the result's trace. Takes NULL. */
void sb_trace_step(SbWork *work, SbResult *traced, double at, double value);

#endif
