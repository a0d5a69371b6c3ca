#ifndef SB_MINCOST_BOUNDS_HINT_H
#define SB_MINCOST_BOUNDS_HINT_H

#include <stdint.h>

/* What a relaxation does with a job. */
typedef struct SbJobHint {
    double share; /* from 0 to 1; partial schedules take the highest first */
    double end;
    double value;   /* its least cost plus price, at the best prices */
    int32_t option; /* -1 if the end is an average over several */
    int32_t member; /* of the option's class; the rounding chooses it */
    /* For a job that could be on time or late: its best place when late, and how much dearer that
     * is for each tick of its length. */
    double late_end;
    double reduced_cost; /* INFINITY if it has no such choice */
} SbJobHint;

#endif
