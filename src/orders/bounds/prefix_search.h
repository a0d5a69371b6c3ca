/* Raises the bound of verify/orders/prefixes.h. Each round takes the paths that hold the bound
 * down, and has tasks prove more about their prefixes and then about the paths themselves. Every
 * attempt gets the same effort, which grows once all have had it. */
#ifndef SB_ORDERS_BOUNDS_PREFIX_SEARCH_H
#define SB_ORDERS_BOUNDS_PREFIX_SEARCH_H

#include "orders/run.h"

typedef struct SbPrefixSearch SbPrefixSearch;

/* Finds the prefixes and offers their first bound. NULL if that takes more than the units. */
SbPrefixSearch *sb_open_prefix_search(SbOrdersRun *run, SbEffort *effort, double units);

/* Runs rounds of tasks for about so many units. Returns whether more could help. */
bool sb_search_prefixes(SbPrefixSearch *search, SbEffort *effort, double units);

/* Sets each order's end on the path of this rank, 0 being the lowest. False if there is none. */
bool sb_prefix_order_ends(const SbPrefixSearch *search, int rank, double *order_end);

#endif
