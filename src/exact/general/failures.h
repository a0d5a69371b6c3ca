/* The partial schedules that could not be completed, by their sets of jobs and last families. */
#ifndef SB_EXACT_GENERAL_FAILURES_H
#define SB_EXACT_GENERAL_FAILURES_H

#include "exact/general/partial.h"

/* Starts as {work, small}. It forgets everything when it has grown to 64 MB, or memory is short. */
typedef struct SbFailures {
    SbWork *work;
    const SbSmallShop *small;
    uint32_t *buckets;
    uint32_t mask;
    double *words;
    uint32_t used;
    uint32_t capacity;
} SbFailures;

/* A job that waits longer for its scheduled predecessors than for a machine. */
typedef struct SbWait {
    double ready;
    int64_t job;
} SbWait;

void sb_failures_clear(SbFailures *failures);
void sb_failures_add(SbFailures *failures, const SbPartial *partial, const SbWait *waits,
                     int32_t count);

/* Whether one that failed had its machines free and its jobs ready no later. Before the heads are
 * known, `has_heads` is false, and fewer are found. */
bool sb_has_failed(const SbFailures *failures, const SbPartial *partial, bool has_heads,
                   SbOutlook *outlook);

#endif
