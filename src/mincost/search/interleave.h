/* Rounds a relaxation that names each job's option and end. */
#ifndef SB_MINCOST_SEARCH_INTERLEAVE_H
#define SB_MINCOST_SEARCH_INTERLEAVE_H

#include "mincost/bound/hint.h"
#include "mincost/search/incumbent.h"
#include "toolkit/sort.h"

/* Offers a schedule of the given jobs, whose hints must all name an option. Moves the hints of
 * the jobs that cannot stay on time. */
void sb_interleave(SbWork *work, SbIncumbent *incumbent, SbJobHint *hints, const SbKeyed *jobs,
                   int32_t count);

#endif
