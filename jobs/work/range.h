/* A stretch of runs, as the master hands it out and as a rank hands it back. Plain data. */
#ifndef JOBS_WORK_RANGE_H
#define JOBS_WORK_RANGE_H

#include <stddef.h>

#include "plan/ledger.h"

enum { LONGEST_RANGE = 8192 };

typedef struct Range {
    uint64_t first;
    uint64_t count;
    uint64_t reached;             /* the rank did not get to the runs from this one on */
    double seconds;               /* that it worked */
    uint64_t bytes;               /* that it added to its journal */
    uint64_t stopping;            /* non-zero if it will take no more */
    Location runs[LONGEST_RANGE]; /* from the ledger; the rank fills in those that it does */
} Range;

static inline size_t range_size(const Range *range) {
    return offsetof(Range, runs) + range->count * sizeof range->runs[0];
}

#endif
