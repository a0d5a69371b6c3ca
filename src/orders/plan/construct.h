/* List scheduling: take the orders in some sequence, and put each job where it does least harm. */
#ifndef SB_ORDERS_PLAN_CONSTRUCT_H
#define SB_ORDERS_PLAN_CONSTRUCT_H

#include "orders/plan/plan.h"
#include "verify/orders/price_grid.h"

/* A job pays for its own end, and for the machine time that it takes from the jobs after it. */
typedef struct SbListRule {
    const double *key;         /* orders are taken by rising key */
    const SbPriceGrid *prices; /* of machine time; NULL for the weight that still waits */
    double regard;             /* multiplies those prices */
} SbListRule;

/* Builds the rule's plan in `trial`, and offers it to `best`. O(pairs + n log n). */
bool sb_construct_orders_plan(SbWork *work, const SbOrderBook *book, SbListRule rule,
                              SbOrdersPlan *trial, SbOrdersPlan *best);

#endif
