/* The Lagrangian bound from prices on machine time. With any prices of at least 0, every schedule
 * costs at least the sum over the jobs of their cheapest placements, w C plus the price of the time
 * that they use, less the price of all time. The best prices give the time-indexed LP's bound, or
 * with preemption the configuration LP's. Prices are steps over cells of any width, and jobs keep
 * their true lengths, so the data need not be whole nor the horizon short. */
#ifndef SB_VERIFY_SINGLE_PRICES_H
#define SB_VERIFY_SINGLE_PRICES_H

#include "verify/single/group.h"

/* Cell k lasts from edge[k] to edge[k + 1]. The first starts by the first release date; the last
 * is free and ends at INFINITY. */
typedef struct SbPrices {
    int32_t cells;
    const double *edge;
    const double *price; /* for a unit of time */
} SbPrices;

/* The cell of a time, if it is known to lie in low .. high. */
static inline int32_t sb_cell_between(const double *edge, int32_t low, int32_t high, double time) {
    for (int32_t span = high - low + 1; span > 1; span -= span / 2) {
        low += edge[low + span / 2] <= time ? span / 2 : 0;
    }
    return low;
}

static inline int32_t sb_cell_at(const SbPrices *prices, double time) {
    return sb_cell_between(prices->edge, 0, prices->cells - 1, time);
}

/* ---- One job's cheapest placement within a window of cells ---- */

typedef struct SbUsedTime {
    double key; /* the price, negated */
    double amount;
} SbUsedTime;

/* Without preemption a placement belongs to the cell of its start, and with it to the cell of its
 * completion. */
typedef struct SbWindow {
    int32_t first;
    int32_t last;
    double earlier_price; /* preemption may buy the time before the window at this; or INFINITY */
    SbUsedTime *scratch;  /* room for the window's cells and two more */
    double *cell_cost; /* NULL, or by cell: lowered to the cheapest placement that belongs to it */
} SbWindow;

typedef struct SbPlacement {
    double cost;  /* INFINITY if the job does not fit */
    double start; /* without preemption */
    double completion;
    double highest; /* with preemption: the highest price paid */
} SbPlacement;

SbPlacement sb_place_in_one_piece(const SbPrices *prices, const SbGroupJob *job,
                                  const SbWindow *window);
SbPlacement sb_place_in_pieces(const SbPrices *prices, const SbGroupJob *job,
                               const SbWindow *window);

/* ---- Over all cells ---- */

typedef struct SbSubproblem {
    SbPrices prices;
    bool is_preemptive;
    double *least; /* a binary tree of least prices */
    int32_t leaves;
    SbUsedTime *scratch;
    double total; /* the price of all time, rounded up */
    double steps; /* cells visited so far */
} SbSubproblem;

/* False if the run has failed. Release `least` and `scratch` either way. */
bool sb_subproblem_open(SbWork *work, SbSubproblem *pricing, const SbPrices *prices,
                        bool is_preemptive);

typedef struct SbJobValue {
    double cost;       /* no placement costs less, rounding error included */
    double completion; /* of the cheapest one; NaN if none costs less than the cap */
    double noise;      /* what to take off each value in cell_cost */
} SbJobValue;

/* Looks only where a placement could cost less than `cap`, and returns no more than that. */
SbJobValue sb_subproblem_solve(SbSubproblem *pricing, const SbGroupJob *job, double cap,
                               double *cell_cost);

/* The bound from the sum of the jobs' values, as proved. */
double sb_lagrangian_bound(const SbSubproblem *pricing, const SbGroup *group, long double values);

#endif
