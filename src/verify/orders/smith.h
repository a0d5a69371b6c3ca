/* Two bounds that rest on Smith's rule: without release dates, one machine does best to run its
 * jobs by falling weight for their time. Both ignore release dates. */
#ifndef SB_VERIFY_ORDERS_SMITH_H
#define SB_VERIFY_ORDERS_SMITH_H

#include "verify/orders/book.h"

/* ---- Fixed machines. Divide each order's weight among its jobs, and solve each machine alone.
 * The best shares give the value of the LP with Queyranne's inequalities for each machine. ---- */

/* Sets each job's end under Smith's rule. */
double sb_orders_shares_bound(SbWork *work, const SbOrderBook *book, const double *shares,
                              double *job_end);

/* The proof of the kind "orders-shares". The values are a share for each member. */
#define SB_ORDERS_SHARES "orders-shares"
double sb_derive_orders_shares(SbWork *work, const double *values, size_t count, double coverage);

/* ---- Free machines, without preemption. Offer a reward for each job, and let each machine take
 * the set of jobs that gains it most, found by dynamic programming over its load. A schedule takes
 * each job once, so all rewards less all gains are a bound. Orders divide their weight evenly, and
 * times are rounded down to multiples of a width. ---- */

enum { SB_MAX_KNAPSACK_LOAD = 1 << 16 };

typedef struct SbKnapsackItem {
    int32_t job;
    int32_t time; /* in widths */
    int32_t low;  /* the loads at which it was tried, in the last run */
    int32_t high;
} SbKnapsackItem;

typedef struct SbKnapsacks {
    SbWork *work;
    const SbOrderBook *book;
    double width;
    double *weight;        /* by job, for each width of time */
    int64_t *first_item;   /* by machine */
    SbKnapsackItem *items; /* in Smith's order */
    double *gain;          /* by load */
    int32_t loads;
    unsigned char *took; /* the decisions of one machine */
    size_t took_capacity;
    double steps; /* counts the work done, in about nanoseconds */
} SbKnapsacks;

/* A reward counts only up to what the job would cost at a load of `loads` widths. */
bool sb_open_orders_knapsacks(SbWork *work, const SbOrderBook *book, double width, int32_t loads,
                              SbKnapsacks *sacks);
void sb_close_orders_knapsacks(SbKnapsacks *sacks);

/* With `takers`, also counts the machines that take each job. Fails the run if time is up. */
double sb_orders_knapsack_bound(SbKnapsacks *sacks, const double *rewards, double *takers);

/* The proof of the kind "orders-rewards". The values are the width, the largest load in widths,
 * and a reward for each job. */
#define SB_ORDERS_REWARDS "orders-rewards"
double sb_derive_orders_rewards(SbWork *work, const double *values, size_t count, double coverage);

#endif
