/* A tree over the orders' ends, for orders that share no job, without preemption. Under the prices
 * of prices.h an order may be done half early and half late; each branch says on which side of a
 * time it ends. At a node the orders also end in some sequence, each no sooner than its prefix's
 * makespan (prefixes.h), so the Lagrangian bound is a shortest path through the prefixes. */
#ifndef SB_VERIFY_ORDERS_ORDER_ENDS_H
#define SB_VERIFY_ORDERS_ORDER_ENDS_H

#include "verify/orders/prefixes.h"
#include "verify/orders/prices.h"

/* The values are these, a speed for each class, and a tree (verify/tree.h). The cells are those of
 * a flat grid, and each group of them has one price. */
enum { SB_ENDS_CUTOFF, SB_ENDS_WIDTH, SB_ENDS_CELLS, SB_ENDS_GROUP, SB_ENDS_HEAD };

/* A node's values are these, and its prices by class and group. Its children end the order by the
 * cell's end, and after it. */
enum { SB_BRANCHED_ORDER, SB_BRANCHED_CELL, SB_END_BRANCH_VALUES };

/* The cells in which each order may end. The one after the grid's last holds all later times. */
typedef struct SbEndRanges {
    int32_t first[SB_MAX_LEVELS];
    int32_t last[SB_MAX_LEVELS];
} SbEndRanges;

typedef struct SbEndRelaxation {
    SbPriceSubproblem subproblem;
    SbPrefixes prefixes;
    int32_t group;
    size_t price_count;

    /* Of the last bound. */
    double *prices;     /* by class and cell */
    double *job_cost;   /* by member and cell, as in job_costs.h */
    double *order_cost; /* by order and cell: the least for an end there or later */
    double *length;     /* by prefix: of the shortest path to it */
    int32_t *tail;      /* the prefix before it on that path */
} SbEndRelaxation;

static inline bool sb_suits_order_ends(const SbOrdersModel *model) {
    return !model->is_preemptive && !sb_has_shared_jobs(model) && model->order_count >= 1 &&
           model->order_count <= SB_MAX_LEVELS;
}

/* From a certificate's first values, which must be in range. False if the prefixes are too many for
 * the steps, or the run has failed. */
bool sb_open_end_relaxation(SbWork *work, const SbOrdersModel *model, const double *head,
                            double most_steps, SbEndRelaxation *relaxation);

SbEndRanges sb_all_end_ranges(const SbEndRelaxation *relaxation);
void sb_split_end_ranges(SbEndRanges *ranges, const double *branch, int side);

/* On the schedules below the cutoff whose orders end within the ranges; INFINITY if there are none.
 */
double sb_end_bound(SbEndRelaxation *relaxation, const SbEndRanges *ranges, const double *prices);

static inline double *sb_end_costs_of(const SbEndRelaxation *relaxation, int32_t order) {
    return relaxation->order_cost + (size_t)order * (size_t)(relaxation->subproblem.grid.cells + 2);
}

/* The order that an arc between two prefixes completes. */
static inline int32_t sb_completed_order(const SbPrefix *from, const SbPrefix *to) {
    return __builtin_ctz(to->orders & ~from->orders);
}

#endif
