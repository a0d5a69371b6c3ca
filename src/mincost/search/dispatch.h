/* First schedules by priority rules, each in O(options + n log n). */
#ifndef SB_MINCOST_SEARCH_DISPATCH_H
#define SB_MINCOST_SEARCH_DISPATCH_H

#include "mincost/bound/price_ascent.h"
#include "mincost/search/incumbent.h"

/* Tries one rule after another. Once the goal is met it stops when time is up, or after `units`. */
void sb_dispatch_by_rules(SbWork *work, SbIncumbent *incumbent, double units);

/* Takes the jobs that the relaxation takes, in the order of their ends there. */
void sb_dispatch_by_hints(SbWork *work, SbIncumbent *incumbent, SbJobHint *hints);

#endif
