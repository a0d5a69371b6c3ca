/* The dual of the configuration LP. Give each job a profit. If all machines together, each packed
 * as profitably as a limit on its load allows, earn less than the sum of the profits, then no
 * schedule keeps to that limit. */
#ifndef SB_EXACT_MAKESPAN_CONFIGURATION_H
#define SB_EXACT_MAKESPAN_CONFIGURATION_H

#include "exact/makespan/knapsack.h"

/* The instance by machine. */
typedef struct SbPacker {
    SbKnapsack knapsack;
    int64_t *first;
    int32_t *job;
    double *time;
    int32_t *copies; /* a run of identical machines counts at its first, and the others have 0 */
} SbPacker;

/* Close it even if the run has failed. */
SbPacker sb_packer_open(SbWork *work);
void sb_packer_close(SbPacker *packer);

/* Profits count by their whole part, and as 0 outside 1 to 2^SB_PROFIT_BITS. */
static inline int32_t sb_whole_profit(double profit) {
    return profit >= 1 && profit <= 1 << SB_PROFIT_BITS ? (int32_t)profit : 0;
}

/* At least the most that one such machine earns. Leaves a packing in the knapsack. */
int64_t sb_pack_machine(SbPacker *packer, int32_t machine, double limit, const double *profits);

#endif
