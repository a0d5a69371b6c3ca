/* Finds the plan's instances in their files, and notices a file that is no longer as indexed. */
#ifndef JOBS_PLAN_CURSOR_H
#define JOBS_PLAN_CURSOR_H

#include "plan/plan.h"

/* Starts as {.plan = plan}. */
typedef struct Cursor {
    const Plan *plan;
    const PlanFile *file;
    Input *input; /* at the instance of the last successful move */
    uint64_t next_ordinal;
    double next_look; /* at the file's stamp */
} Cursor;

/* Goes to the instance and gives its key. Rising order is fastest. */
bool cursor_move(Cursor *cursor, const Place *place, Digest *key, Fault *fault);
void cursor_close(Cursor *cursor);

#endif
