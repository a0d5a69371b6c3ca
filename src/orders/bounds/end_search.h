/* Grows the tree of verify/orders/order_ends.h, best first, in rounds of tasks. */
#ifndef SB_ORDERS_BOUNDS_END_SEARCH_H
#define SB_ORDERS_BOUNDS_END_SEARCH_H

#include "orders/run.h"

typedef struct SbEndSearch SbEndSearch;

/* The least effort that is worth it; INFINITY if it does not suit the instance. */
double sb_end_search_units(const SbOrdersModel *model);

/* Starts from the run's bound, which must be of `orders-prices`. NULL if the prefixes are too many.
 */
SbEndSearch *sb_open_end_search(SbOrdersRun *run, SbEffort *effort);

/* Runs rounds for about so many units. Returns whether more could help. */
bool sb_search_order_ends(SbEndSearch *search, SbEffort *effort, double units);

#endif
