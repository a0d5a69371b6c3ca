/* The least cost of a set of jobs on one machine, as a function of the time by which they end. It
 * is piecewise linear and never rises. */
#ifndef SB_EXACT_MINCOST_PROFILE_H
#define SB_EXACT_MINCOST_PROFILE_H

#include "exact/mincost/solving.h"

/* Holds until the next segment's `from`; a profile's last is flat. */
typedef struct SbSegment {
    double from;
    double value;
    double slope;
    int32_t option; /* of the last job */
    int32_t parent; /* the segment of the jobs before it */
} SbSegment;

typedef struct SbSegments {
    SbSegment *items;
    int32_t count;
    int32_t capacity;
} SbSegments;

bool sb_reserve_segments(SbWork *work, SbSegments *segments, int64_t count);

/* The profile of store[from .. to - 1] followed by one job. Its options come by rising deadline. */
bool sb_append_to_profile(SbWork *work, const SbCostModel *model, const SbSegment *store,
                          int32_t from, int32_t to, const int32_t *options, int32_t option_count,
                          SbSegments *result);

bool sb_lower_envelope(SbWork *work, const SbCostModel *model, const SbSegments *one,
                       const SbSegments *other, SbSegments *result);

#endif
