/* Iterated dynasearch on the order of each machine. */
#ifndef SB_MINCOST_SEARCH_DYNASEARCH_H
#define SB_MINCOST_SEARCH_DYNASEARCH_H

#include "mincost/search/incumbent.h"
#include "toolkit/effort.h"
#include "toolkit/random.h"

/* Whether an order is all there is to choose: one machine takes every job and never waits. */
bool sb_order_is_all(const SbIncumbent *incumbent);

/* Needs a finite allowance. Ends early at a cost of `floor`. */
void sb_dynasearch(SbWork *work, SbIncumbent *incumbent, double floor, SbRandom *random,
                   SbEffort *effort);

#endif
