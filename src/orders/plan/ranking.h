/* A first sequence of the orders, from Smith's rule on all machines pooled into one. */
#ifndef SB_ORDERS_PLAN_RANKING_H
#define SB_ORDERS_PLAN_RANKING_H

#include "verify/orders/book.h"

/* Sets key[order] to when the order would end on that machine, which runs the released order of the
 * highest weight for the work that it still needs. O(pairs + members log members). */
bool sb_pooled_order_ends(SbWork *work, const SbOrderBook *book, double *key);

#endif
