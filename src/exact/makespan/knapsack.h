/* The 0-1 knapsack problem of a node's items. */
#ifndef SB_EXACT_MAKESPAN_KNAPSACK_H
#define SB_EXACT_MAKESPAN_KNAPSACK_H

#include "verify/makespan/node.h"

/* An upper bound on what the items earn, with its proof: the optimum or `enough` if that is more,
 * unless the tables need more changes than allowed. Reorders the items, and leaves the best packing
 * that it finds in the node. */
SbKnapsackProof sb_knapsack_solve(SbNode *node, double enough, int32_t most_changes);

/* Drops all but this many items, by their profit for each unit of weight. */
void sb_keep_best_items(SbNode *node, int32_t count);

#endif
