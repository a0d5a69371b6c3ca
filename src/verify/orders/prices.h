/* The Lagrangian relaxation of the time-indexed model's capacity constraints (Fisher 1973). Give
 * machine time a price, and let every order choose its completion time and buy what its jobs need
 * by then, as if it were alone. A schedule buys no moment twice, so the orders' least costs, less
 * the price of all time, are a bound. The orders that share a job divide its cost. */
#ifndef SB_VERIFY_ORDERS_PRICES_H
#define SB_VERIFY_ORDERS_PRICES_H

#include "verify/orders/bounds.h"
#include "verify/orders/job_costs.h"

enum { SB_MAX_CELLS = 4096 };

typedef struct SbPriceSubproblem {
    SbWork *work;
    const SbOrdersModel *model;
    SbPriceGrid grid;
    double *share; /* by member: its part of the job's cost */
    SbJobCosts costs;
    double *order_cost; /* by cell, for the order in hand */
    double *order_slope;
} SbPriceSubproblem;

typedef struct SbOrderChoice {
    double total; /* the weighted end, and the price of the jobs' time */
    double end;
    int32_t cell; /* the jobs are done by its end; `cells` for after the grid, where time is free */
    double blend; /* on a sloped grid: how far the end lies towards the next cell */
} SbOrderChoice;

/* The shape needs no arrays. False if the run has failed. */
bool sb_open_price_subproblem(SbWork *work, const SbOrdersModel *model, SbPriceGrid shape,
                              SbPriceSubproblem *subproblem);

/* Takes `cells` prices for each class. */
void sb_set_orders_prices(SbPriceSubproblem *subproblem, const double *prices);
/* Takes a share for each member, or NULL for equal ones. */
void sb_set_orders_shares(SbPriceSubproblem *subproblem, const double *shares);

/* Fills `costs` up to the cell. These two fail the run if time is up. */
bool sb_cost_job(SbPriceSubproblem *subproblem, int32_t job, int32_t last);
SbOrderChoice sb_choose_order_end(SbPriceSubproblem *subproblem, int32_t order);

long double sb_price_of_all_time(const SbPriceSubproblem *subproblem);

/* From the sum of all orders' totals. */
double sb_orders_price_bound(const SbPriceSubproblem *subproblem, long double total);

#endif
