/* The 0-1 knapsack problem, in exact whole numbers. */
#ifndef SB_EXACT_MAKESPAN_KNAPSACK_H
#define SB_EXACT_MAKESPAN_KNAPSACK_H

#include "toolkit/sort.h"

/* Their products must fit 64 bits with room to spare. */
enum { SB_WEIGHT_BITS = 30, SB_PROFIT_BITS = 24 };

typedef struct SbItem {
    int32_t weight; /* 0 to the capacity */
    int32_t profit; /* 1 to 2^SB_PROFIT_BITS */
    int32_t job;
    bool is_packed;
} SbItem;

typedef struct SbKnapsack {
    SbWork *work;
    SbItem *items;
    int32_t count;
    double spent; /* in SbEffort's units, over all solves */

    SbKeyed *core_items;
    struct SbPacking *packings;
    struct SbChange *changes;
} SbKnapsack;

/* Room for this many items. Close it even if the run has failed. */
SbKnapsack sb_knapsack_open(SbWork *work, int64_t most_items);
void sb_knapsack_close(SbKnapsack *knapsack);

/* An upper bound on the profit that fits: the optimum, unless the search grows too large. Reorders
 * the items and marks the best packing found. The capacity is at most 2^SB_WEIGHT_BITS. */
int64_t sb_knapsack_solve(SbKnapsack *knapsack, int64_t capacity);

#endif
