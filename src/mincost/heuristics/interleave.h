/* Rounds a relaxation that names each job's option and end. */
#ifndef SB_MINCOST_HEURISTICS_INTERLEAVE_H
#define SB_MINCOST_HEURISTICS_INTERLEAVE_H

#include "mincost/bounds/hint.h"
#include "mincost/heuristics/incumbent.h"
#include "toolkit/sort.h"

/* Offers a schedule of the given jobs, whose hints must all name an option. Moves the hints of
 * the jobs that cannot stay on time. */
void sb_interleave(SbWork *work, SbCostIncumbent *incumbent, SbJobHint *hints, const SbKeyed *jobs,
                   int32_t count);

#endif
