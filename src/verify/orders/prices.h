/* The Lagrangian bound of the time-indexed model. Give machine time a price, and let every order
 * choose its completion time and buy what its jobs need by then, as if it were alone. A schedule
 * buys no moment twice, so the orders' least outlays, less the price of all time, are a bound. The
 * orders that share a job divide its bill. */
#ifndef SB_VERIFY_ORDERS_PRICES_H
#define SB_VERIFY_ORDERS_PRICES_H

#include "verify/orders/job_costs.h"

enum { SB_MAX_CELLS = 4096 };

typedef struct SbMarket {
    SbWork *work;
    const SbOrderBook *book;
    SbPriceGrid grid;
    double *share; /* by member: its part of the job's bill */
    SbJobCosts costs;
    double *bill; /* by cell, for the order in hand */
    double *bill_slope;
} SbMarket;

/* What the orders chose. */
typedef struct SbDemand {
    double *usage;     /* like the prices: how many times each cell was bought */
    double *order_end; /* by order */
    double *job_bill;  /* by member: the whole bill of the job, for this order's end */
} SbDemand;

/* The shape needs no arrays. False if the run has failed. */
bool sb_open_orders_market(SbWork *work, const SbOrderBook *book, SbPriceGrid shape,
                           SbMarket *market);
void sb_close_orders_market(SbMarket *market);

/* Takes `cells` prices for each machine. */
void sb_set_orders_prices(SbMarket *market, const double *prices);
/* Takes a share for each member, or NULL for equal ones. */
void sb_set_orders_shares(SbMarket *market, const double *shares);

/* No bound: what it would be if all orders were like a fixed sample of one in `stride`. The demand
 * is the sample's. */
double sb_orders_market_estimate(SbMarket *market, int32_t stride, const SbDemand *demand);

/* The demand may be NULL. Fails the run if time is up. */
double sb_orders_market_bound(SbMarket *market, const SbDemand *demand);

/* The proof of the kind "orders-prices". The values are: a cell's width; the number of cells; 1 if
 * sloped, else 0; for each machine, the price of each cell; and if some job is shared, a share for
 * each member. */
#define SB_ORDERS_PRICES "orders-prices"
double sb_derive_orders_prices(SbWork *work, const double *values, size_t count, double coverage);

#endif
