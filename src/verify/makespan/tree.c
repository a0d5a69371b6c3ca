/* A tree whose every leaf refutes a limit on the makespan: see node.h. */
#include "verify/tree.h"
#include "verify/makespan/node.h"

static const double LARGEST_RATE = 1e100;

static bool is_rate(double value) {
    return value >= 0 && value <= LARGEST_RATE;
}

static bool knapsack_holds(SbNode *node, const SbKnapsackProof *proof) {
    SbRates few = proof->few;
    SbRates many = {proof->many_weight, proof->many_item, few.count + 1};
    return sb_is_whole_in(proof->most, 0, SB_EXACT_LIMIT) &&
           sb_is_whole_in(few.count, 0, INT32_MAX) && is_rate(few.weight) && is_rate(few.item) &&
           is_rate(many.weight) && is_rate(-many.item) &&
           sb_most_profit(node, few, proof->most, SB_MOST_CHANGES) <= proof->most &&
           (many.count > node->item_count ||
            sb_most_profit(node, many, proof->most, SB_MOST_CHANGES) <= proof->most);
}

bool sb_leaf_holds(SbNode *node, const double *values) {
    int32_t jobs = node->work->instance->job_count;
    const SbKnapsackProof *proofs = (const SbKnapsackProof *)(values + 1 + jobs);
    double unearned = 0; /* exact while it is positive */
    for (int32_t job = 0; job < jobs; job++) {
        unearned += node->home[job] == SB_NO_MACHINE ? sb_whole_profit(values[1 + job]) : 0;
    }
    if (!sb_is_usable_limit(values[0])) {
        return false;
    }
    for (int32_t machine = 0; machine < sb_class_count(node); machine++) {
        sb_list_items(node, machine, values[0], values + 1);
        if (node->capacity < 0) {
            return true;
        }
        bool holds = unearned > 0 && knapsack_holds(node, &proofs[machine]);
        unearned -= holds ? sb_class_size(node, machine) * proofs[machine].most : INFINITY;
    }
    return unearned > 0;
}

/* Reads one subtree. Returns the least limit that its leaves refute, or 0. */
static double read_subtree(SbNode *node, const double **at, const double *end) {
    int32_t jobs = node->work->instance->job_count;
    int32_t classes = sb_class_count(node);
    const double *head = *at;
    ptrdiff_t size = (ptrdiff_t)sb_leaf_size(node);
    ptrdiff_t left = end - head - SB_RECORD_HEAD;
    if (left >= size && head[0] == SB_LEAF && head[1] == (double)size) {
        *at += SB_RECORD_HEAD + size;
        return sb_leaf_holds(node, head + SB_RECORD_HEAD) ? head[SB_RECORD_HEAD] : 0;
    }
    if (left < 0 || !sb_is_whole_in(head[0], 0, jobs - 1) ||
        !sb_is_whole_in(head[1], 0, classes - 1) || node->home[(int32_t)head[0]] != SB_NO_MACHINE ||
        node->depth == SB_MOST_DECISIONS) {
        return sb_fail(node->work, SB_FAULT, "its values are no tree");
    }
    *at += SB_RECORD_HEAD;
    double least = INFINITY;
    for (int side = 0; side < 2 && !sb_must_stop(node->work); side++) {
        sb_decide(node, (int32_t)head[0], (int32_t)head[1], side == 0);
        least = sb_min(read_subtree(node, at, end), least);
        sb_undo_decision(node);
    }
    return least;
}

double sb_makespan_tree_bound(SbWork *work, const double *values, size_t count) {
    if (count == 0 || count > SB_TREE_MOST_VALUES) {
        return sb_fail(work, SB_FAULT, "it needs 1 to %d values", SB_TREE_MOST_VALUES);
    }
    SbNode node = sb_root_node(work);
    const double *at = values;
    double limit = sb_failed(work) ? 0 : read_subtree(&node, &at, values + count);
    sb_node_close(&node);
    if (at < values + count) {
        sb_fail(work, SB_FAULT, "its values are no tree");
    }
    return limit > 0 && !sb_failed(work) ? sb_bound_beyond(work->instance, limit) : 0;
}
