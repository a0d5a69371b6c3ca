/* Some nodes of a poset alone on one machine, as a linear ordering problem (Potts 1980): i before j
 * costs i's time times j's weight. If j precedes k, a node that is before j is also before k. With
 * multipliers on these triangle constraints, each pair takes its cheaper order.
 *
 * A node of a tree (verify/tree.h) has the values: a pair i * count + j, which runs in this order
 * in the first child and in reverse in the second; then for each triangle its number
 * (i * count + j) * count + k, and its multiplier. */
#ifndef SB_VERIFY_GENERAL_SIDNEY_BLOCK_H
#define SB_VERIFY_GENERAL_SIDNEY_BLOCK_H

#include "verify/general/sidney/poset.h"
#include "verify/tree.h"

enum { SB_MOST_BLOCK_NODES = 1024, SB_WORD_BITS = 64 };

typedef struct SbBlockOrder {
    int32_t count;
    int32_t words;
    uint64_t *before; /* by node: a bit for each that precedes it, transitively */
} SbBlockOrder;

/* Its nodes are numbered by their places in the list. */
typedef struct SbPosetBlock {
    const SbPoset *poset;
    const int32_t *nodes;
    SbBlockOrder order; /* release its bits when done */
} SbPosetBlock;

/* Drops the arcs that run against the list. `place` gives the nodes' places plus `offset`, and less
 * than that or too much for the others. Look at sb_failed afterwards. */
SbPosetBlock sb_poset_block(SbWork *work, const SbPoset *poset, const int32_t *nodes, int32_t count,
                            const int32_t *place, int32_t offset);

static inline uint64_t *sb_nodes_before(const SbBlockOrder *order, int32_t node) {
    return order->before + (int64_t)node * order->words;
}

static inline bool sb_has_bit(const uint64_t *bits, int32_t node) {
    return (bits[(uint32_t)node / SB_WORD_BITS] >> (uint32_t)node % SB_WORD_BITS & 1U) != 0;
}

static inline bool sb_precedes(const SbBlockOrder *order, int32_t first, int32_t second) {
    return sb_has_bit(sb_nodes_before(order, second), first);
}

static inline bool sb_is_open_pair(const SbBlockOrder *order, int32_t i, int32_t j) {
    return i != j && !sb_precedes(order, i, j) && !sb_precedes(order, j, i);
}

static inline long double sb_pair_cost(const SbPosetBlock *block, int32_t first, int32_t second) {
    return (long double)block->poset->time[block->nodes[first]] *
           block->poset->weight[block->nodes[second]];
}

SbBlockOrder sb_copy_block_order(SbWork *work, const SbBlockOrder *order);

/* Fails the run unless the pair is open. */
void sb_fix_pair(SbWork *work, SbBlockOrder *order, double pair, int side);

/* On the sequences that keep to the order, from the values of a tree's node. */
double sb_triangle_bound(SbWork *work, const SbPosetBlock *block, const SbBlockOrder *order,
                         SbNodeValues node);

double sb_block_tree_bound(SbWork *work, const SbPosetBlock *block, SbNodeValues tree);

#endif
