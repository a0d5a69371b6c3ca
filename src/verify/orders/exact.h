/* Branch and bound for a few jobs without preemption. */
#ifndef SB_VERIFY_ORDERS_EXACT_H
#define SB_VERIFY_ORDERS_EXACT_H

#include "verify/orders/book.h"

enum { SB_MAX_EXACT_JOBS = 14 };

/* More than any 8 jobs need. */
#define SB_MAX_EXACT_STEPS 2e11

typedef struct SbExactOutcome {
    bool is_complete;
    double bound; /* if complete: the optimum or the cutoff, less rounding error */
    double steps; /* the work done, in about nanoseconds */
    /* If a schedule below the cutoff was found: its jobs by rising end, and their pairs. */
    bool has_schedule;
    int32_t jobs[SB_MAX_EXACT_JOBS];
    int64_t pairs[SB_MAX_EXACT_JOBS];
} SbExactOutcome;

/* Searches for schedules that cost less than the cutoff, until it has done `steps` or time is up.
 * At most SB_MAX_EXACT_JOBS jobs may count. */
SbExactOutcome sb_search_orders_exactly(SbWork *work, const SbOrderBook *book, double cutoff,
                                        double steps);

/* The proof of the kind "orders-exact". The one value is the cutoff. */
#define SB_ORDERS_EXACT "orders-exact"
double sb_derive_orders_exact(SbWork *work, const double *values, size_t count, double coverage);

#endif
