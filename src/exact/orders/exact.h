/* Exact searches for a few jobs without preemption: branch and bound, or on one machine dynamic
 * programming. */
#ifndef SB_EXACT_ORDERS_EXACT_H
#define SB_EXACT_ORDERS_EXACT_H

#include "exact/orders/placement.h"

enum { SB_MAX_BRANCHED_JOBS = 14, SB_MAX_EXACT_JOBS = 16 };

static inline bool sb_suits_exact_search(const SbOrdersModel *model) {
    return model->counted_jobs <=
           (model->instance->machine_count == 1 ? SB_MAX_EXACT_JOBS : SB_MAX_BRANCHED_JOBS);
}

/* More than any 8 jobs need. */
#define SB_MAX_EXACT_STEPS 2e11

typedef struct SbExactOutcome {
    bool is_complete;
    double bound; /* if complete: the optimum or the cutoff, less rounding error */
    double steps; /* the work done, in about nanoseconds */
    /* If a schedule below the cutoff was found: its jobs in each machine's sequence, and where
     * they run. */
    bool has_schedule;
    int32_t jobs[SB_MAX_EXACT_JOBS];
    SbPlacement placements[SB_MAX_EXACT_JOBS];
} SbExactOutcome;

/* Searches for schedules that cost less than the cutoff, until it has done `steps` or time is up.
 * The instance must suit. */
SbExactOutcome sb_search_orders_exactly(SbWork *work, const SbOrdersModel *model, double cutoff,
                                        double steps);

/* The part of it for one machine. Its bound makes no allowance for rounding error. */
SbExactOutcome sb_search_orders_subsets(SbWork *work, const SbOrdersModel *model, double cutoff,
                                        double steps);

/* The one value of this kind is the cutoff. */
#define SB_ORDERS_EXACT "orders-exact"

#endif
