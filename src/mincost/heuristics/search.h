/* The local search, as tasks of the caller's rounds (toolkit/tasks.h). */
#ifndef SB_MINCOST_HEURISTICS_SEARCH_H
#define SB_MINCOST_HEURISTICS_SEARCH_H

#include "mincost/heuristics/incumbent.h"
#include "toolkit/tasks.h"

typedef struct SbCostSearch SbCostSearch;

/* It offers what it finds to the incumbent. NULL if the run has failed. */
SbCostSearch *sb_cost_search_new(SbCostIncumbent *incumbent, uint64_t seed);
void sb_cost_search_free(SbCostSearch *search);

/* A rounded relaxation, which may be a better start than its cost says. Sorted and timed. */
void sb_cost_search_suggest(SbCostSearch *search, const SbSlots *schedule);

/* Before a round in which it has this many tasks. */
void sb_cost_search_prepare(SbCostSearch *search, int shares);
void sb_cost_search_run(const SbCostSearch *search, int share, SbEffort *effort,
                        SbMessage *message);
void sb_cost_search_merge(SbCostSearch *search, SbMessage *message);
/* After the round. */
void sb_cost_search_conclude(SbCostSearch *search);

#endif
