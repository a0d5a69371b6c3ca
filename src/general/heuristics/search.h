/* The search for schedules of `general`, as tasks of its rounds. It keeps the best list. */
#ifndef SB_GENERAL_HEURISTICS_SEARCH_H
#define SB_GENERAL_HEURISTICS_SEARCH_H

#include "general/timetable.h"
#include "toolkit/incumbent.h"

typedef struct SbShopSearch SbShopSearch;

/* With a first list, and the caller's start. NULL if the run has failed. */
SbShopSearch *sb_shop_search_new(SbIncumbent *incumbent, const SbShop *shop, uint64_t seed);

const SbJobList *sb_shop_search_best(const SbShopSearch *search);

/* See SbProver.merge. */
void sb_shop_search_suggest(SbShopSearch *search, const SbPiece *hints, const char *method);

/* Before a round in which it has tasks of these units, with the units that it can still expect. */
void sb_shop_search_prepare(SbShopSearch *search, int shares, double units, double left);
void sb_shop_search_run(SbShopSearch *search, int share, SbEffort *effort, SbMessage *message);
void sb_shop_search_merge(SbShopSearch *search, SbMessage *message);
void sb_shop_search_conclude(SbShopSearch *search);

#endif
