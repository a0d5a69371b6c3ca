/* The values are a flow for each arc, and then any number of blocks, each as: a count, that many
 * nodes, a count, and a tree of that many values.
 *
 * On one machine, a sequence's cost is a sum over pairs of nodes. If no flow enters or leaves a
 * block, the flows bound the pairs within it apart from the others, so its tree may replace that
 * part of their bound. */
#include <string.h>

#include "verify/general/kinds.h"
#include "verify/general/sidney/block.h"

/* Takes a count and that many values off the rest. */
static SbNodeValues take_list(SbWork *work, SbNodeValues *rest, double most) {
    if (rest->count == 0 ||
        !sb_is_whole_in(rest->values[0], 1, sb_min((double)rest->count - 1, most))) {
        sb_fail(work, SB_FAULT, "it has a block of the wrong length");
        return (SbNodeValues){0};
    }
    SbNodeValues list = {rest->values + 1, (size_t)rest->values[0]};
    *rest = (SbNodeValues){list.values + list.count, rest->count - 1 - list.count};
    return list;
}

/* Nodes have places from 1 on, as they are listed. `start` is that of the first in their block. */
static void place_nodes(SbWork *work, const SbPoset *poset, SbNodeValues list, int32_t first,
                        int32_t *nodes, int32_t *place, int32_t *start) {
    for (int32_t k = 0; k < (int32_t)list.count; k++) {
        if (!sb_is_whole_in(list.values[k], 0, poset->count - 1) ||
            place[(int32_t)list.values[k]] > 0) {
            sb_fail(work, SB_FAULT, "a block has a node that is unknown or was listed before");
            return;
        }
        nodes[k] = (int32_t)list.values[k];
        place[nodes[k]] = first + k;
        start[nodes[k]] = first;
    }
}

double sb_sidney_bound(SbWork *work, const double *values, size_t count, double coverage) {
    (void)coverage;
    const SbPoset *poset = sb_poset(work);
    size_t arcs = poset != NULL ? sb_arc_count(poset) : 0;
    if (poset == NULL || count < arcs || (count > arcs && poset->machines > 1)) {
        return sb_fail(work, SB_FAULT, "it needs a flow for each arc, and one machine for blocks");
    }
    SbNodeWeight *weights = sb_move_weights(work, poset, values);
    int32_t *place = SB_ZEROED(work, int32_t, poset->count);
    int32_t *start = SB_ZEROED(work, int32_t, poset->count);
    long double gains = sb_flow_bound(work, poset, weights, poset->topological, poset->count);
    long double losses = 0;
    int32_t first = 1;
    for (SbNodeValues rest = {values + arcs, count - arcs}; rest.count > 0 && !sb_failed(work);) {
        int32_t nodes[SB_MOST_BLOCK_NODES] = {0};
        SbNodeValues list = take_list(work, &rest, SB_MOST_BLOCK_NODES);
        SbNodeValues tree = take_list(work, &rest, INFINITY);
        place_nodes(work, poset, list, first, nodes, place, start);
        SbPosetBlock block = sb_poset_block(work, poset, nodes, (int32_t)list.count, place, first);
        gains += sb_block_tree_bound(work, &block, tree);
        losses += sb_flow_bound(work, poset, weights, nodes, (int32_t)list.count);
        first += (int32_t)list.count;
        sb_release(work, block.order.before);
    }
    for (int32_t node = 0; node < poset->count && !sb_failed(work); node++) {
        SB_EACH(before, poset->predecessors, node) {
            if (start[*before] != start[node] && values[before - poset->predecessors.item] > 0) {
                sb_fail(work, SB_FAULT, "a flow leaves its block");
            }
        }
    }
    SB_RELEASE(work, weights, place, start);
    return sb_poset_difference(poset, gains, losses);
}

void sb_general_figures(SbWork *work, double certified, SbFigures *figures) {
    if (strcmp(work->request->algorithm->name, "sidney") == 0) {
        figures->relaxation = sb_derived(certified);
        figures->guarantee = sb_derived(SB_SIDNEY_GUARANTEE);
    }
}
