/* Turns prices of machine time into a schedule. Each job takes the machine that is cheapest for the
 * end that its order chose, and each machine then runs the most urgent job that is released. */
#ifndef SB_ORDERS_PLAN_PRICED_H
#define SB_ORDERS_PLAN_PRICED_H

#include "orders/plan/plan.h"
#include "verify/orders/price_grid.h"

/* Builds the plan in `trial`, and offers it to `best`. O(pairs + n log n). */
bool sb_construct_priced_plan(SbWork *work, const SbOrderBook *book, const SbPriceGrid *prices,
                              const double *order_end, SbOrdersPlan *trial, SbOrdersPlan *best);

#endif
