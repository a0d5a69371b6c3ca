/* A search for job profits that refute one limit on the makespan. */
#ifndef SB_MAKESPAN_BEST_CLIMBER_H
#define SB_MAKESPAN_BEST_CLIMBER_H

#include "makespan/best/incumbent.h"
#include "verify/makespan/configuration.h"

typedef struct SbClimber {
    SbIncumbent *best;
    SbEffort *effort;
    SbPacker packer;
    int32_t job_count;
    double limit;
    double value;   /* the share of the centre's profits that no machine earns; positive refutes */
    double *centre; /* the best profits so far, with sum 1 */
    double *trial;  /* profits on any scale; the place before them completes a certificate */
    double *size;   /* of each job at the LP's prices, with sum 1 */
} SbClimber;

/* Called while the machine's packing is in the knapsack. */
typedef void SbPackingHandler(void *context, int32_t machine);

/* Packs all machines at the trial profits, which become the centre if their value is higher, and
 * the incumbent's bound if it is positive. Returns that value. */
double sb_try_profits(SbClimber *climber, SbPackingHandler *handle, void *context);

static inline bool sb_keeps_climbing(const SbClimber *climber) {
    return climber->value <= 0 && !climber->effort->is_over && !sb_failed(climber->best->work);
}

/* `patience` is the number of failures after which the steps shrink. */
void sb_climb_by_volume(SbClimber *climber, int32_t patience);

/* Returns whether the limit turned out to be beyond refutation. */
bool sb_climb_by_columns(SbClimber *climber);

#endif
