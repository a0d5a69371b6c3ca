#include "verify/general/sidney/block.h"

#include <float.h>
#include <string.h>

/* Keeps sums of multipliers finite. */
static const double LARGEST_MULTIPLIER = 1e200;

static void put_after(const SbBlockOrder *order, int32_t first, int32_t second) {
    uint64_t *bits = sb_nodes_before(order, second);
    for (int32_t word = 0; word < order->words; word++) {
        bits[word] |= sb_nodes_before(order, first)[word];
    }
    bits[first / SB_WORD_BITS] |= 1ULL << (uint32_t)first % SB_WORD_BITS;
}

SbPosetBlock sb_poset_block(SbWork *work, const SbPoset *poset, const int32_t *nodes, int32_t count,
                            const int32_t *place, int32_t offset) {
    int32_t words = count / SB_WORD_BITS + 1;
    SbPosetBlock block = {poset, nodes, {count, words, SB_ZEROED(work, uint64_t, count * words)}};
    for (int32_t k = 0; k < count && !sb_failed(work); k++) {
        SB_EACH(before, poset->predecessors, nodes[k]) {
            if (place[*before] >= offset && place[*before] < offset + k) {
                put_after(&block.order, place[*before] - offset, k);
            }
        }
    }
    return block;
}

SbBlockOrder sb_copy_block_order(SbWork *work, const SbBlockOrder *order) {
    size_t words = (size_t)order->count * (size_t)order->words;
    SbBlockOrder copy = {order->count, order->words, SB_NEW(work, uint64_t, words)};
    if (copy.before != NULL) {
        memcpy(copy.before, order->before, words * sizeof *copy.before);
    }
    return copy;
}

void sb_fix_pair(SbWork *work, SbBlockOrder *order, double pair, int side) {
    int32_t count = order->count;
    int32_t number = sb_is_whole_in(pair, 0, count * count - 1) ? (int32_t)pair : 0;
    int32_t ends[] = {number / count, number % count};
    if (sb_failed(work) || !sb_is_open_pair(order, ends[0], ends[1])) {
        sb_fail(work, SB_FAULT, "it branches on a pair whose order is not open");
        return;
    }
    for (int32_t node = 0; node < count; node++) {
        if (node == ends[1 - side] || sb_precedes(order, ends[1 - side], node)) {
            put_after(order, ends[side], node);
        }
    }
}

double sb_triangle_bound(SbWork *work, const SbPosetBlock *block, const SbBlockOrder *order,
                         SbNodeValues node) {
    int64_t count = order->count;
    long double *change = SB_ZEROED(work, long double, count *count);
    long double size = 0;
    for (size_t at = 1; at + 1 < node.count && !sb_failed(work); at += 2) {
        bool exists = sb_is_whole_in(node.values[at], 0, (double)(count * count * count - 1));
        int64_t pair = exists ? (int64_t)node.values[at] / count : 0;
        int32_t j = (int32_t)(pair % count);
        int32_t k = exists ? (int32_t)((int64_t)node.values[at] % count) : 0;
        if (!sb_precedes(order, j, k)) {
            sb_fail(work, SB_FAULT, "it has a triangle without an arc");
        }
        double multiplier = sb_min(sb_max(node.values[at + 1], 0), LARGEST_MULTIPLIER);
        change[pair] += multiplier;
        change[pair - j + k] -= multiplier;
        size += 2 * multiplier;
    }
    long double total = 0;
    for (int32_t i = 0; i < count && !sb_failed(work); i++) {
        total += sb_pair_cost(block, i, i);
        size += sb_pair_cost(block, i, i);
        for (int32_t j = 0; j < i; j++) {
            long double costs[] = {sb_pair_cost(block, i, j), sb_pair_cost(block, j, i)};
            long double reduced[] = {costs[0] + change[i * count + j],
                                     costs[1] + change[j * count + i]};
            int side =
                sb_precedes(order, j, i) || (!sb_precedes(order, i, j) && reduced[1] < reduced[0]);
            total += reduced[side];
            size += costs[side];
        }
    }
    sb_release(work, change);
    long double steps = (long double)node.count + (long double)(count * count);
    double bound = sb_max((double)(total - (2 * DBL_EPSILON + steps * LDBL_EPSILON) * size), 0);
    return block->poset->is_whole ? ceil(bound) : bound;
}

typedef struct Walk {
    SbWork *work;
    const SbPosetBlock *block;
} Walk;

typedef struct State {
    SbBlockOrder order;
    double pair;
} State;

static double enter(void *context, const void *parent, int side, SbNodeValues node, void *state) {
    const Walk *walk = context;
    const State *above = parent;
    State *own = state;
    *own = (State){
        sb_copy_block_order(walk->work, above != NULL ? &above->order : &walk->block->order),
        node.count > 0 ? node.values[0] : 0};
    if (above != NULL) {
        sb_fix_pair(walk->work, &own->order, above->pair, side);
    }
    return sb_triangle_bound(walk->work, walk->block, &own->order, node);
}

static void leave(void *context, void *state) {
    sb_release(((Walk *)context)->work, ((State *)state)->order.before);
}

double sb_block_tree_bound(SbWork *work, const SbPosetBlock *block, SbNodeValues tree) {
    SbTreeRules rules = {enter, leave, &(Walk){work, block}, sizeof(State)};
    return sb_tree_bound(work, &rules, tree, INFINITY);
}
