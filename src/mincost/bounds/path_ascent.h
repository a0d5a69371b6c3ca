/* Finds the multipliers for the bound from shortest paths, and schedules along the way. */
#ifndef SB_MINCOST_BOUNDS_PATH_ASCENT_H
#define SB_MINCOST_BOUNDS_PATH_ASCENT_H

#include "mincost/bounds/price_ascent.h"
#include "mincost/heuristics/incumbent.h"

typedef struct SbPathAscent SbPathAscent;

/* Starts from the hints' values. NULL if time or memory is short, which does not fail the run. */
SbPathAscent *sb_path_ascent_new(SbWork *work, const SbCostIncumbent *incumbent,
                                 const SbJobHint *hints);
void sb_path_ascent_free(SbWork *work, SbPathAscent *ascent);

/* Goes on where the last call stopped. The incumbent must hold every job. A label search may
 * overrun the effort, up to `most_units`. Returns whether more effort could gain more. */
bool sb_ascend_paths(SbWork *work, SbPathAscent *ascent, SbCostIncumbent *incumbent,
                     SbEffort *effort, double most_units);

#endif
