/* The searches for multipliers. Each keeps its state from one round of `best` to the next, starts
 * from zeros, and raises the run's bound. Where multipliers suggest a schedule, they offer it.
 */
#ifndef SB_ORDERS_BOUNDS_BOUNDS_H
#define SB_ORDERS_BOUNDS_BOUNDS_H

#include "orders/heuristics/heuristics.h"
#include "toolkit/volume.h"
#include "verify/orders/prices.h"

/* The patience starts low, since the first step size may be far too high. */
static const SbVolumeRules SB_ORDERS_VOLUME_RULES = {.first_step = 0.1,
                                                     .last_step = 2e-5,
                                                     .growth = 1.3,
                                                     .least_blend = 0.03,
                                                     .most_blend = 0.3,
                                                     .patience = 3,
                                                     .steps_for_more_patience = 15};

/* A multiplicative step that treats a change and its opposite alike, and needs no exponential. */
static inline double sb_scaled_by(double value, double change) {
    return value * (change > 0 ? 1 + change : 1 / (1 - change));
}

/* ---- Prices of machine time: any instance ---- */

typedef struct SbPriceSearch {
    bool is_open;
    bool is_done;
    double bound; /* the best so far */
    double units; /* for the caller to count */
    SbPriceSubproblem subproblem;
    SbVolume volume;
    double cohesion; /* from 0 to 1: how far neighbouring prices move together */
    /* What the orders chose last. */
    double *usage; /* laid out like the prices: how many times each cell was bought */
    double *order_end;
    double *job_cost; /* by member: the whole cost of the job, for this order's end */

    double *shares;   /* by member */
    double *mean_end; /* by order */
    int32_t stride;   /* one order in so many steers the prices */
    double job_time;  /* the mean, in the first schedule */
} SbPriceSearch;

void sb_search_orders_prices(SbOrdersRun *run, SbPriceSearch *search, SbEffort *effort);
void sb_close_price_search(SbWork *work, SbPriceSearch *search);

/* ---- Assignment multipliers: single jobs without release dates or preemption ---- */

typedef struct SbKnapsackSearch {
    bool is_open;
    bool is_done;
    SbKnapsacks sacks;
    unsigned char *took; /* the decisions of one machine */
    size_t took_capacity;
    SbVolume volume;
} SbKnapsackSearch;

/* About what one step costs, given a schedule. INFINITY if the bound does not suit the instance. */
double sb_knapsack_step_units(const SbOrdersRun *run);
void sb_search_orders_knapsacks(SbOrdersRun *run, SbKnapsackSearch *search, SbEffort *effort);
void sb_close_knapsack_search(SbWork *work, SbKnapsackSearch *search);

/* ---- Shares of the orders' weights: fixed machines ---- */

/* Starts afresh, with as many steps as the effort buys. Returns whether more would be of no use. */
bool sb_search_orders_shares(SbOrdersRun *run, SbEffort *effort);

/* ---- Shares of the machines for each position: fixed machines and one weight ---- */

/* About what one step costs. INFINITY if the bound does not suit the instance. */
double sb_position_step_units(const SbOrdersModel *model);
/* Starts afresh, and settles over the whole effort. */
void sb_search_orders_positions(SbOrdersRun *run, SbEffort *effort);

/* ---- Surrogate multipliers of pooled machines: any instance, and strong for a few large orders
 * ---- */

/* About what the search needs. */
enum { SB_SURROGATE_STEPS = 100 };

/* Starts afresh. The first step is taken even if the effort is over. Unless NULL, `kept` gets the
 * best values. */
void sb_search_orders_surrogate(SbOrdersRun *run, int steps, SbEffort *effort, double *kept);

/* The multipliers under which the machines share the work evenly. False if the run has failed. */
bool sb_balance_machines(SbWork *work, const SbOrdersModel *model, double *speeds);

/* ---- Sidney's decomposition, and a tree for each block: one machine ---- */

/* The state starts as NULL. */
void sb_search_orders_blocks(SbOrdersRun *run, void **state, SbEffort *effort);

/* ---- Parabolas under the pooled machine's work: shared jobs ---- */

/* The first two gain far more than annealing, so they may take this multiple of the effort. */
#define SB_PARABOLA_OVERRUN 1.8

/* About what one parabola costs. INFINITY if the bound does not suit the instance. */
double sb_parabola_units(const SbOrdersModel *model);
/* Starts afresh, with as many as the effort buys. Returns whether more would be of no use. */
bool sb_search_orders_parabolas(SbOrdersRun *run, SbEffort *effort);

#endif
