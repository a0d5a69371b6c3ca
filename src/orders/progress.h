/* The best schedule and the best bound of one run of `best`, which all its parts improve. */
#ifndef SB_ORDERS_PROGRESS_H
#define SB_ORDERS_PROGRESS_H

#include <math.h>

#include "orders/plan/plan.h"
#include "toolkit/effort.h"
#include "toolkit/random.h"

typedef struct SbOrdersProgress {
    SbWork *work;
    const SbOrderBook *book;
    SbRandom random;
    bool has_whole_optimum;

    SbOrdersPlan best;
    SbOrdersPlan trial; /* scratch, for whoever has a plan to offer */
    /* The best schedule that is no plan, since its jobs migrate. */
    SbPieceList pieces;
    double pieces_cost; /* INFINITY without one */

    double bound;
    SbCertificate certificate;
    double *kept_values; /* of the certificate, unless it is shared data */
} SbOrdersProgress;

double sb_orders_least_cost(const SbOrdersProgress *progress);

/* Of the jobs that count, in the best plan. */
double sb_orders_mean_time(const SbOrdersProgress *progress);

/* The bound meets the best schedule, or the run has failed. */
bool sb_orders_are_settled(const SbOrdersProgress *progress);

/* If the bound is the best so far, returns room for its certificate's values, to be filled at once.
 * Otherwise NULL. */
double *sb_orders_raise_bound(SbOrdersProgress *progress, double bound, const char *kind,
                              size_t count);

/* Takes the list over. It must hold the pieces of exactly the jobs that count. */
void sb_orders_offer_pieces(SbOrdersProgress *progress, SbPieceList list);

/* The work of one pass that sorts the jobs and visits the pairs, in units of effort. */
double sb_orders_pass_units(const SbOrderBook *book);

/* What the effort has left, whether it counts or goes by the clock. */
static inline double sb_orders_units_left(const SbEffort *effort) {
    double by_count = effort->allowed - effort->spent;
    return effort->is_over      ? 0
           : isfinite(by_count) ? by_count
                                : 1e9 * (effort->deadline - sb_now());
}

#endif
