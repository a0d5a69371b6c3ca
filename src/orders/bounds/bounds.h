/* The searches for multipliers. Each keeps its state from one round of `best` to the next, starts
 * from zeros, and raises the progress's bound. Where multipliers suggest a schedule, they offer it.
 */
#ifndef SB_ORDERS_BOUNDS_BOUNDS_H
#define SB_ORDERS_BOUNDS_BOUNDS_H

#include "orders/bounds/ascent.h"
#include "orders/progress.h"
#include "verify/orders/prices.h"
#include "verify/orders/smith.h"

/* ---- Prices of machine time: any instance ---- */

typedef struct SbPriceSearch {
    bool is_open;
    bool is_done;
    SbMarket market;
    SbOrdersAscent ascent;
    SbDemand demand;
    double *shares;   /* by member */
    double *mean_end; /* by order */
    int32_t stride;   /* one order in so many steers the prices */
    double job_time;  /* the mean, in the first schedule */
} SbPriceSearch;

void sb_search_orders_prices(SbOrdersProgress *progress, SbPriceSearch *search, SbEffort *effort);
void sb_close_price_search(SbWork *work, SbPriceSearch *search);

/* ---- Rewards for jobs: single jobs without release dates or preemption ---- */

typedef struct SbRewardSearch {
    bool is_open;
    bool is_done;
    SbKnapsacks sacks;
    SbOrdersAscent ascent;
} SbRewardSearch;

/* About what one step costs, given a schedule. INFINITY if the bound does not suit the instance. */
double sb_reward_step_units(const SbOrdersProgress *progress);
void sb_search_orders_rewards(SbOrdersProgress *progress, SbRewardSearch *search, SbEffort *effort);
void sb_close_reward_search(SbWork *work, SbRewardSearch *search);

/* ---- Shares of the orders' weights: fixed machines ---- */

/* Starts afresh, with as many steps as the effort buys. Returns whether more would be of no use. */
bool sb_search_orders_shares(SbOrdersProgress *progress, SbEffort *effort);

/* ---- Shares of the machines for each position: fixed machines and one weight ---- */

/* About what one step costs. INFINITY if the bound does not suit the instance. */
double sb_position_step_units(const SbOrderBook *book);
/* Starts afresh, and settles over the whole effort. */
void sb_search_orders_positions(SbOrdersProgress *progress, SbEffort *effort);

/* ---- Worths of pooled machines: any instance, and strong for a few large orders ---- */

/* Starts afresh. The first step is taken even if the effort is over. */
void sb_search_orders_worths(SbOrdersProgress *progress, int steps, SbEffort *effort);

#endif
