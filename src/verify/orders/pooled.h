/* All machines as one. Give each machine a worth, and measure a job by the least worth times time
 * that it can take. The machines together get through their total worth in a unit of time, and on
 * one such machine Smith's rule is best. Orders that share a job divide it; release dates are
 * ignored. Unlike the prices, this bound knows that a large order is in its own way. */
#ifndef SB_VERIFY_ORDERS_POOLED_H
#define SB_VERIFY_ORDERS_POOLED_H

#include "verify/orders/book.h"

/* A worth for each machine, and then, if some job is shared, a share for each member. */
size_t sb_orders_pooled_size(const SbOrderBook *book);

/* The pair that measures the job. */
int64_t sb_lightest_pair(const SbInstance *instance, const double *worths, int32_t job);

/* Unless NULL, sets delayed[order] to the weight of the order and of all after it. */
double sb_orders_pooled_bound(SbWork *work, const SbOrderBook *book, const double *values,
                              double *delayed);

#define SB_ORDERS_POOLED "orders-pooled"
double sb_derive_orders_pooled(SbWork *work, const double *values, size_t count, double coverage);

#endif
