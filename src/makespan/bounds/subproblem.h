/* The Lagrangian subproblem of the configuration LP for one limit on the makespan: a knapsack for
 * each machine, at given job profits. See exact/makespan/configuration.h. */
#ifndef SB_MAKESPAN_BOUNDS_SUBPROBLEM_H
#define SB_MAKESPAN_BOUNDS_SUBPROBLEM_H

#include "exact/makespan/configuration.h"
#include "makespan/incumbent.h"

typedef struct SbKnapsacks {
    SbBest *best; /* its profits are the best so far, with sum 1 */
    SbEffort *effort;
    SbPacker packer;
    int32_t job_count;
    double limit;
    double value;  /* the share of the best profits that no machine earns; positive refutes */
    double *trial; /* profits on any scale; the place before them completes a certificate */
} SbKnapsacks;

/* Called while the machine's packing is in the knapsack. */
typedef void SbPackingHandler(void *context, int32_t machine);

/* Packs all machines at the trial profits, which it rounds and scales to a sum of 1. They become
 * the best if their value is higher, and the incumbent's bound if it is positive. Returns that
 * value. */
double sb_try_profits(SbKnapsacks *knapsacks, SbPackingHandler *handle, void *context);

static inline bool sb_limit_is_open(const SbKnapsacks *knapsacks) {
    return knapsacks->value <= 0 && sb_best_goes_on(knapsacks->best, knapsacks->effort);
}

/* For identical machines. Returns whether the limit turned out to be beyond refutation. */
bool sb_generate_configurations(SbKnapsacks *knapsacks);

#endif
