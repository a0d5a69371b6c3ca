#include "exact/sidney/block_search.h"

#include "exact/sidney/ordering_lp.h"

/* Smaller gains may be rounding. */
static const double LEAST_GAIN = 1e-12;
static const double UNITS_A_PLACE = 5;

/* Moves the node at this place by steps of 1 or -1, to where that gains most. It takes along the
 * nodes in its way that it may not pass. Returns whether it has moved. */
static bool move_node(const SbPosetBlock *block, int32_t *sequence, int32_t from, int32_t step) {
    const SbPoset *poset = block->poset;
    int32_t moved[SB_MOST_BLOCK_NODES];
    int32_t count = 0;
    int32_t to = from;
    double time = 0;
    double weight = 0;
    double gain = 0;
    double most = 0;
    for (int32_t at = from; at >= 0 && at < block->order.count; at += step) {
        int32_t node = block->nodes[sequence[at]];
        if (at == from || sb_precedes(&block->order, sequence[step > 0 ? from : at],
                                      sequence[step > 0 ? at : from])) {
            moved[count++] = sequence[at];
            time += poset->time[node];
            weight += poset->weight[node];
            continue;
        }
        double ahead = time * poset->weight[node];
        double behind = weight * poset->time[node];
        gain += step * (ahead - behind) - LEAST_GAIN * (ahead + behind);
        to = gain > most ? at : to;
        most = sb_max(gain, most);
    }
    int32_t taken = 0;
    for (int32_t at = from; at != to + step; at += step) {
        if (taken < count && sequence[at] == moved[taken]) {
            taken++;
        } else {
            sequence[at - step * taken] = sequence[at];
        }
    }
    for (int32_t k = 0; k < taken; k++) {
        sequence[to - step * k] = moved[taken - 1 - k];
    }
    return to != from;
}

static void offer_sequence(SbBlockSearch *search, int32_t *sequence, SbEffort *effort) {
    const SbPosetBlock *block = search->block;
    int32_t count = block->order.count;
    for (bool has_moved = true; has_moved;) {
        has_moved = false;
        for (int32_t at = 0; at < count; at++) {
            has_moved |= move_node(block, sequence, at, 1);
            has_moved |= move_node(block, sequence, count - 1 - at, -1);
        }
        has_moved &= sb_spend(search->tree.work, effort, UNITS_A_PLACE * count * count);
    }
    long double time = 0;
    long double cost = 0;
    for (int32_t at = 0; at < count; at++) {
        time += block->poset->time[block->nodes[sequence[at]]];
        cost += block->poset->weight[block->nodes[sequence[at]]] * time;
    }
    if (cost < search->cost) {
        search->cost = (double)cost;
        memcpy(search->sequence, sequence, (size_t)count * sizeof *sequence);
    }
}

/* Sorts the nodes by how many the LP puts before them. Returns the pair to branch on: of those that
 * the LP orders otherwise, the one with the highest price. -1 if there is none. */
static int32_t round_lp(SbBlockSearch *search, const SbOrderingLp *lp, SbEffort *effort) {
    int32_t count = search->block->order.count;
    SbKeyed ranking[SB_MOST_BLOCK_NODES];
    int32_t sequence[SB_MOST_BLOCK_NODES];
    for (int32_t j = 0; j < count; j++) {
        ranking[j] = (SbKeyed){0, search->sequence[j]};
        for (int32_t i = 0; i < count; i++) {
            ranking[j].key += lp->halves[i * count + search->sequence[j]];
        }
    }
    if (!sb_sort(search->tree.work, ranking, (size_t)count)) {
        return -1;
    }
    int32_t chosen = -1;
    double highest = -1;
    for (int32_t at = 0; at < count; at++) {
        int32_t j = sequence[at] = (int32_t)ranking[at].index;
        for (const int32_t *i = sequence; i < sequence + at; i++) {
            int32_t pair = *i * count + j;
            double price = lp->price[pair] + lp->price[j * count + *i];
            if (lp->halves[pair] != 2 && price > highest) {
                chosen = pair;
                highest = price;
            }
        }
    }
    offer_sequence(search, sequence, effort);
    return chosen;
}

static bool add_node(SbBlockSearch *search, int32_t parent, int side, SbEffort *effort) {
    SbTree *tree = &search->tree;
    SbWork *work = tree->work;
    SbBlockOrder order = sb_copy_block_order(work, &search->block->order);
    double pairs[SB_TREE_MOST_DEPTH];
    int sides[SB_TREE_MOST_DEPTH];
    int depth = 0;
    for (int32_t node = parent; node >= 0; side = (node + 1) % 2, node = tree->nodes[node].parent) {
        pairs[depth] = sb_node_values(tree, node).values[0];
        sides[depth++] = side;
    }
    while (depth-- > 0) {
        sb_fix_pair(work, &order, pairs[depth], sides[depth]);
    }
    SbOrderingLp lp = {0};
    bool is_added =
        !sb_failed(work) && sb_solve_ordering_lp(work, search->block, &order, effort, &lp);
    if (is_added) {
        lp.values[0] = round_lp(search, &lp, effort);
        SbNodeValues values = {lp.values, lp.value_count};
        double bound = sb_triangle_bound(work, search->block, &order, values);
        sb_tree_add(tree, parent, bound, lp.values[0] >= 0, values);
    }
    SB_RELEASE(work, order.before, lp.halves, lp.price, lp.values);
    return is_added && !sb_failed(work);
}

static bool has_room(const SbBlockSearch *search) {
    const SbTree *tree = &search->tree;
    return tree->value_count + SB_NODE_HEAD * (size_t)tree->node_count <= search->most_values;
}

bool sb_search_block(SbBlockSearch *search, SbEffort *effort) {
    SbTree *tree = &search->tree;
    int32_t sequence[SB_MOST_BLOCK_NODES];
    for (int32_t at = 0; at < search->block->order.count; at++) {
        search->sequence[at] = sequence[at] = at;
    }
    search->cost = INFINITY;
    offer_sequence(search, sequence, effort);
    bool goes_on = add_node(search, -1, 0, effort) && has_room(search);
    tree->node_count = goes_on;
    while (goes_on) {
        sb_tree_survey(tree, search->cost * (search->block->poset->is_whole ? 1 : 1 - LEAST_GAIN));
        if (tree->open_count == 0) {
            return true;
        }
        int32_t node = (int32_t)tree->open[0].index;
        int32_t count = tree->node_count;
        goes_on = add_node(search, node, 0, effort) && add_node(search, node, 1, effort) &&
                  has_room(search);
        tree->node_count = goes_on ? tree->node_count : count;
        tree->nodes[node].has_children = goes_on;
    }
    return !has_room(search);
}
