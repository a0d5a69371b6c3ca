/* Fixed machines and orders of one weight. When the k-th order to finish is done, every machine has
 * run all jobs of the first k. So give each position shares over the machines, and the mean load
 * under those shares is a bound on its end. The sum of these is the cost of an assignment of orders
 * to positions, which a potential for each order bounds in turn. */
#ifndef SB_VERIFY_ORDERS_POSITIONS_H
#define SB_VERIFY_ORDERS_POSITIONS_H

#include "verify/orders/book.h"

/* Fixed machines, no shared job, and a table of orders by positions that is small enough. */
bool sb_suits_positions(const SbOrderBook *book);

/* Fills cost[order * orders + position], for a weight of 1. `shares` has a row of machines for each
 * position, and `later` room for as many values. */
void sb_position_costs(const SbOrderBook *book, const double *shares, double *later, double *cost);

/* With the least of the orders' weights. */
double sb_orders_positions_bound(const SbOrderBook *book, const double *cost,
                                 const double *potentials);

/* The proof of the kind "orders-positions". The values are the shares, and then a potential for
 * each order. */
#define SB_ORDERS_POSITIONS "orders-positions"
double sb_derive_orders_positions(SbWork *work, const double *values, size_t count,
                                  double coverage);

#endif
