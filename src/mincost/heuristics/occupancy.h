/* Which entries a schedule holds, where no job has a window. Nothing can then be pushed aside, so
 * one bit for each entry, in the order of their ends, replaces the machines' lists of slots, in
 * which an insertion takes linear time. */
#ifndef SB_MINCOST_HEURISTICS_OCCUPANCY_H
#define SB_MINCOST_HEURISTICS_OCCUPANCY_H

#include "verify/mincost/model.h"

typedef struct SbOccupancy {
    const SbCostModel *model;
    const struct SbClashIndex *index;
    uint64_t *bits;
} SbOccupancy;

/* Empty. The caller releases `bits`. */
SbOccupancy sb_occupancy_new(SbWork *work, const SbCostModel *model);

void sb_occupy(SbOccupancy *occupancy, int32_t option, bool is_held);

/* The first option held that overlaps this one, or -1. */
int32_t sb_first_clash(const SbOccupancy *occupancy, int32_t option);

#endif
