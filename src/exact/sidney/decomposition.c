#include "exact/sidney/decomposition.h"

#include "exact/sidney/closure.h"
#include "toolkit/sort.h"

SbDecomposition sb_decomposition_new(SbWork *work, const SbPoset *poset) {
    return (SbDecomposition){SB_NEW(work, int32_t, poset->count),
                             SB_NEW(work, int32_t, poset->count),
                             SB_NEW(work, double, sb_arc_count(poset))};
}

/* The blocks whose ratio is at least that of all these nodes form the closed set of greatest value.
 * Returns its size, which is `count` if no closed set has a better ratio. */
static int32_t split(const SbPoset *poset, SbClosure *closure, int32_t *nodes, int32_t count,
                     double *flows, SbEffort *effort) {
    long double time = 0;
    long double weight = 0;
    for (int32_t k = 0; k < count; k++) {
        time += poset->time[nodes[k]];
        weight += poset->weight[nodes[k]];
    }
    for (int32_t k = 0; k < count; k++) {
        closure->excess[nodes[k]] =
            (double)(poset->weight[nodes[k]] * time - poset->time[nodes[k]] * weight);
    }
    int32_t size = sb_find_closure(closure, nodes, count, effort);
    for (int32_t k = 0; k < count; k++) {
        SB_EACH(before, poset->predecessors, nodes[k]) {
            int64_t arc = before - poset->predecessors.item;
            flows[arc] = time > 0 ? (double)(closure->flow[arc] / time) : 0;
        }
    }
    return size == 0 ? count : size; /* empty only by rounding */
}

/* Sets of one ratio fall into their smallest blocks: the strong components of the residual graph
 * (Picard and Queyranne 1980), which Tarjan's search finds with predecessors first. */
static void number_blocks(const SbPoset *poset, const SbClosure *closure,
                          const SbDecomposition *parts, int32_t *path, int32_t *stack) {
    int32_t *low = closure->label; /* the lowest place on the stack that the node reaches */
    int32_t *next = closure->next;
    for (int32_t node = 0; node < poset->count; node++) {
        parts->block[node] = low[node] = -1;
        next[node] = 0;
    }
    int32_t blocks = 0;
    int32_t stacked = 0;
    for (int32_t k = 0; k < poset->count; k++) {
        path[0] = parts->sequence[k];
        for (int32_t depth = low[path[0]] < 0 ? 0 : -1; depth >= 0;) {
            int32_t node = path[depth];
            if (low[node] < 0) {
                low[node] = stacked;
                stack[stacked++] = node;
            }
            if (next[node] == sb_neighbour_count(closure, node)) {
                bool is_root = stack[low[node]] == node;
                while (is_root && stacked > low[node]) {
                    parts->block[stack[--stacked]] = blocks;
                }
                blocks += is_root;
                depth--;
                continue;
            }
            int32_t to = sb_residual_neighbour(closure, node, next[node]);
            if (to >= 0 && low[to] < 0) {
                path[++depth] = to;
            } else {
                low[node] =
                    to >= 0 && parts->block[to] < 0 && low[to] < low[node] ? low[to] : low[node];
                next[node]++;
            }
        }
    }
}

bool sb_sidney_decompose(SbWork *work, const SbPoset *poset, SbEffort *effort,
                         const SbDecomposition *parts) {
    int32_t count = poset->count;
    SbClosure closure = sb_closure_new(work, poset->predecessors, count);
    int32_t *ends = SB_NEW(work, int32_t, count + 1); /* of the sets that are still to be split */
    SbKeyed *by_block = SB_NEW(work, SbKeyed, count);
    int32_t first = 0;
    if (!sb_failed(work)) {
        memcpy(parts->sequence, poset->topological, (size_t)count * sizeof *parts->sequence);
        ends[0] = count;
    }
    for (int32_t top = 0, size = 0; first < count && size >= 0 && !sb_failed(work);) {
        size = split(poset, &closure, parts->sequence + first, ends[top] - first, parts->flows,
                     effort);
        if (first + size == ends[top]) {
            first = ends[top--];
        } else {
            ends[++top] = first + size;
        }
    }
    bool is_done = first == count && !sb_failed(work);
    if (is_done) {
        number_blocks(poset, &closure, parts, ends, closure.queue);
        for (int32_t k = 0; k < count; k++) {
            by_block[k] =
                (SbKeyed){(uint64_t)parts->block[poset->topological[k]], poset->topological[k]};
        }
        is_done = sb_sort(work, by_block, (size_t)count);
    }
    for (int32_t k = 0; k < count && is_done; k++) {
        parts->sequence[k] = (int32_t)by_block[k].index;
    }
    sb_closure_free(&closure);
    SB_RELEASE(work, ends, by_block);
    return is_done;
}
