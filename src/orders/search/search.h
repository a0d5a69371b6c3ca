/* Simulated annealing from the best plan, in three forms. Each cools over the effort that it is
 * given, and offers the best plan that it meets. */
#ifndef SB_ORDERS_SEARCH_SEARCH_H
#define SB_ORDERS_SEARCH_SEARCH_H

#include "orders/progress.h"

/* Any instance: moves jobs and whole orders within explicit sequences. */
void sb_anneal_orders_sequences(SbOrdersProgress *progress, SbEffort *effort);

/* Single jobs without release dates: only the assignment is open, as Smith's rule gives the rest.
 */
void sb_anneal_orders_assignment(SbOrdersProgress *progress, SbEffort *effort);

/* Fixed machines without release dates or shared jobs: one permutation of the orders serves all
 * machines. */
bool sb_suits_permutation(const SbOrderBook *book);
void sb_anneal_orders_permutation(SbOrdersProgress *progress, SbEffort *effort);

#endif
