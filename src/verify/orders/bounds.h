/* The checked bounds for orders. Each file says why its bound holds, and the manual gives the
 * layout of each kind's values. */
#ifndef SB_VERIFY_ORDERS_BOUNDS_H
#define SB_VERIFY_ORDERS_BOUNDS_H

#include "toolkit/sort.h"
#include "verify/orders/model.h"

#define SB_ORDERS_EARLIEST "orders-earliest"
#define SB_ORDERS_BUSY_TIME "orders-busy-time"
#define SB_ORDERS_INTERVALS "orders-intervals"
#define SB_ORDERS_PRICES "orders-prices"
#define SB_ORDERS_SHARES "orders-shares"
#define SB_ORDERS_POOLED "orders-pooled"
#define SB_ORDERS_POSITIONS "orders-positions"
#define SB_ORDERS_PREFIXES "orders-prefixes"
#define SB_ORDERS_ENDS "orders-ends"
#define SB_ORDERS_PARABOLAS "orders-parabolas"
#define SB_ORDERS_KNAPSACKS "orders-rewards"

/* With this suffix, a kind has one machine's values for all identical machines. */
#define SB_BY_CLASS "-class"
#define SB_ORDERS_KIND(model, name) ((model)->class_size > 1 ? name SB_BY_CLASS : (name))

typedef double SbDeriveOrders(SbWork *work, const SbOrdersModel *model, const double *values,
                              size_t count);
SbDeriveOrders sb_derive_orders_earliest, sb_derive_orders_busy_time, sb_derive_orders_intervals,
    sb_derive_orders_prices, sb_derive_orders_shares, sb_derive_orders_pooled,
    sb_derive_orders_positions, sb_derive_orders_knapsacks, sb_derive_orders_prefixes,
    sb_derive_orders_parabolas, sb_derive_orders_ends;

/* ---- shares.c ---- */

/* Sets each job's end under WSPT. */
double sb_orders_shares_bound(SbWork *work, const SbOrdersModel *model, const double *shares,
                              double *job_end);

/* ---- pooled.c ---- */

/* A multiplier for each class, and then, if some job is shared, a share for each member. */
static inline size_t sb_orders_pooled_size(const SbOrdersModel *model) {
    return (size_t)(model->class_count + (sb_has_shared_jobs(model) ? model->member_count : 0));
}

static inline double sb_pooled_size(const SbInstance *instance, const double *multipliers,
                                    int64_t pair) {
    return sb_multiplier(multipliers[instance->pair_machine[pair]]) * instance->pair_time[pair];
}

double sb_pooled_speed(const SbOrdersModel *model, const double *multipliers);

/* The pair that measures the job. */
int64_t sb_lightest_pair(const SbInstance *instance, const double *multipliers, int32_t job);

/* Adds each order's part of the work to its length, and lists the orders by WSPT. */
bool sb_sort_pooled_orders(SbWork *work, const SbOrdersModel *model, const double *values,
                           double *length, SbKeyed *by_ratio);

/* Unless NULL, sets delayed[order] to the weight of the order and of all after it. */
double sb_orders_pooled_bound(SbWork *work, const SbOrdersModel *model, const double *values,
                              double *delayed);

/* ---- positions.c ---- */

/* Fixed machines, no shared job, and a table of orders by positions that is small enough. */
bool sb_suits_positions(const SbOrdersModel *model);

/* Fills cost[order * orders + position], for a weight of 1. `shares` has a row of machines for each
 * position, and `later` room for as many values. */
void sb_position_costs(const SbOrdersModel *model, const double *shares, double *later,
                       double *cost);

/* With the least of the orders' weights. */
double sb_orders_positions_bound(const SbOrdersModel *model, const double *cost,
                                 const double *potentials);

/* ---- knapsacks.c ---- */

enum { SB_MAX_KNAPSACK_LOAD = 1 << 16 };

typedef struct SbKnapsackItem {
    int32_t job;
    int32_t time;  /* in widths */
    int32_t tried; /* it can end with a gain at so many loads, from its time on */
} SbKnapsackItem;

typedef struct SbKnapsacks {
    SbWork *work;
    const SbOrdersModel *model;
    double width;
    int32_t loads;
    double *weight;        /* by job, for each width of time */
    int64_t *first_item;   /* by class */
    SbKnapsackItem *items; /* in WSPT order */
    double *gain;          /* by load, up to `top` */
    int32_t top;
    double steps; /* counts the work done, in about nanoseconds */
} SbKnapsacks;

/* A multiplier counts only up to what the job would cost at a load of `loads` widths. */
bool sb_open_orders_knapsacks(SbWork *work, const SbOrdersModel *model, double width, int32_t loads,
                              SbKnapsacks *sacks);

/* Comes before each packing. Sets the items' `tried`, and returns their sum. */
size_t sb_prepare_knapsack(SbKnapsacks *sacks, int32_t machine, const double *multipliers);

/* Returns the load with the most gain. Unless NULL, `took` gets the decision for each item and load
 * tried. Fails the run if time is up. */
int32_t sb_pack_knapsack(SbKnapsacks *sacks, int32_t machine, const double *multipliers,
                         unsigned char *took);

/* From the sum of the classes' gains. */
double sb_orders_knapsack_bound(const SbKnapsacks *sacks, const double *multipliers,
                                long double gain);

#endif
