/* The choices of a search that takes the jobs one by one, and an order's together. It may depart
 * from a ranking of the orders, within a window that begins at the first one that still waits. */
#ifndef SB_ORDERS_HEURISTICS_BRANCHES_H
#define SB_ORDERS_HEURISTICS_BRANCHES_H

#include "verify/orders/model.h"

typedef struct SbRankedJob {
    int32_t job;
    int32_t rank;    /* of its first order */
    uint32_t orders; /* a bit for each, from that rank on */
    double size;     /* on all machines pooled into one */
} SbRankedJob;

typedef struct SbRankedOrder {
    int32_t first_job; /* of those that run for it under the ranking */
    int64_t first_member;
    double waiting; /* its weight and that of all later ones */
    double cost;    /* of the same, on the pooled machine from time 0 */
} SbRankedOrder;

/* Jobs go by their places here, which follow the ranking, with an order's largest first. */
typedef struct SbRanking {
    int32_t order_count;
    SbRankedJob *jobs;
    SbRankedOrder *orders; /* and one after the last */
    int32_t *members;      /* each order's largest first */
} SbRanking;

/* The orders that are complete, and what is known of the rest. */
typedef struct SbOrdersDone {
    int32_t first;  /* rank that waits */
    uint32_t done;  /* a bit for each rank from there on */
    double waiting; /* weight */
    double cost;    /* of the rest in the sequence of the ranking, from time 0 */
} SbOrdersDone;

/* The next job, for an order that takes the search from one set of complete orders to another. */
typedef struct SbOrderBranch {
    SbOrdersDone from;
    SbOrdersDone to;
    int32_t rank;
    int32_t job;
    int64_t member; /* of the order's next job; -1 if this is its last */
    double rest;    /* the size of those further jobs */
} SbOrderBranch;

enum { SB_MOST_ORDER_BRANCHES = 6 };

/* By rising `key` of the orders. `size` is by job. Look at sb_failed afterwards. */
SbRanking sb_rank_orders(SbWork *work, const SbOrdersModel *model, const double *key,
                         const double *size);
void sb_ranking_free(SbWork *work, const SbRanking *ranking);

/* What may follow the branch, or begin the search if it is NULL. Returns their number. Where an
 * order is complete, these are the cheapest on the pooled machine, and take some `units`. */
int sb_order_branches(const SbRanking *ranking, const SbOrderBranch *last, SbOrderBranch *next,
                      double *units);

#endif
