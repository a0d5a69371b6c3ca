/* The nonpreemptive schedule's cost for every alpha, in O(n log^2 n) at worst.
 *
 * Each piece of the LP schedule is a slot, and a job sits in the slot of its alpha-point, so
 * passing a preemption moves one job to its next slot. A binary tree over the slots keeps for each
 * span what its jobs cost if the machine is free from a given time: a linear function once no job
 * has to wait for its release, and otherwise found along one path down the tree. Every number in
 * the tree depends on the present alpha alone, so a sweep may start at any candidate. */
#include "single/papers/alpha_order.h"

enum { LEAF_SLOTS = 8 }; /* scanning so few is quicker than three more levels */

typedef struct Span {
    long double tight_cost; /* if the span started at 0 and never waited */
    long double right_cost; /* of the right half, after a left half that ends as early as it can */
    double time;
    double weight;
    double tight_from; /* from this start on, no job waits */
    bool is_stale;
} Span;

typedef struct Tree {
    SbGroupJob *slot;
    Span *span; /* 1 is the root, and 2k and 2k + 1 are the halves of k */
    size_t leaves;
} Tree;

static long double cost_from(const Tree *tree, size_t at, double start) {
    long double cost = 0;
    while (at < tree->leaves && start < tree->span[at].tight_from) {
        const Span *left = &tree->span[2 * at];
        if (start < left->tight_from) {
            cost += tree->span[at].right_cost;
            at = 2 * at;
        } else {
            cost += left->tight_cost + (long double)left->weight * start;
            start += left->time;
            at = 2 * at + 1;
        }
    }
    const Span *span = &tree->span[at];
    if (start >= span->tight_from) {
        return cost + span->tight_cost + (long double)span->weight * start;
    }
    const SbGroupJob *slot = &tree->slot[(at - tree->leaves) * LEAF_SLOTS];
    for (int k = 0; k < LEAF_SLOTS; k++) {
        start = sb_max(start, slot[k].release) + slot[k].time;
        cost += (long double)slot[k].weight * start;
    }
    return cost;
}

static Span leaf_span(const SbGroupJob *slot) {
    Span span = {0};
    for (int k = 0; k < LEAF_SLOTS; k++) {
        span.tight_from = sb_max(span.tight_from, slot[k].release - span.time);
        span.time += slot[k].time;
        span.weight += slot[k].weight;
        span.tight_cost += (long double)slot[k].weight * span.time;
    }
    return span;
}

static void refresh(Tree *tree, size_t at) {
    Span *span = &tree->span[at];
    if (!span->is_stale) {
        return;
    }
    if (at >= tree->leaves) {
        *span = leaf_span(&tree->slot[(at - tree->leaves) * LEAF_SLOTS]);
        return;
    }
    refresh(tree, 2 * at);
    refresh(tree, 2 * at + 1);
    const Span *left = &tree->span[2 * at];
    const Span *right = left + 1;
    span->tight_cost =
        left->tight_cost + right->tight_cost + (long double)right->weight * left->time;
    span->right_cost = cost_from(tree, 2 * at + 1, left->tight_from + left->time);
    span->time = left->time + right->time;
    span->weight = left->weight + right->weight;
    span->tight_from = sb_max(left->tight_from, right->tight_from - left->time);
    span->is_stale = false;
}

static void put(Tree *tree, int32_t piece, SbGroupJob slot) {
    tree->slot[piece] = slot;
    for (size_t at = tree->leaves + piece / LEAF_SLOTS; at > 0 && !tree->span[at].is_stale;
         at /= 2) {
        tree->span[at].is_stale = true;
    }
}

static Tree build_tree(SbWork *work, const SbCandidates *candidates, int32_t passed) {
    const SbTurns *turns = &candidates->lp->turns;
    Tree tree = {.leaves = 1};
    while (tree.leaves * LEAF_SLOTS < (size_t)turns->count) {
        tree.leaves *= 2;
    }
    tree.slot = SB_ZEROED(work, SbGroupJob, (tree.leaves * LEAF_SLOTS));
    tree.span = SB_ZEROED(work, Span, 2 * tree.leaves);
    for (int32_t piece = 0; piece < turns->count && !sb_failed(work); piece++) {
        int32_t previous = candidates->previous[piece];
        if (candidates->rank[piece] >= passed &&
            (previous < 0 || candidates->rank[previous] < passed)) {
            const SbJob *job = &candidates->lp->jobs->job[turns->job[piece]];
            put(&tree, piece, (SbGroupJob){job->release, job->time, job->weight});
        }
        sb_must_stop_at(work, piece);
    }
    return tree;
}

void sb_fill_nonpreemptive_costs(SbWork *work, const SbCandidates *candidates, int32_t first,
                                 int32_t end, long double *cost) {
    int32_t passed = candidates->passed[first];
    Tree tree = build_tree(work, candidates, passed);
    for (int32_t candidate = first; candidate < end && !sb_failed(work); candidate++) {
        for (; passed < candidates->passed[candidate]; passed++) {
            int32_t piece = candidates->preemption[passed];
            put(&tree, candidates->next[piece], tree.slot[piece]);
            put(&tree, piece, (SbGroupJob){0});
            if (passed % 1024 == 1023) {
                sb_must_stop(work);
            }
        }
        refresh(&tree, 1);
        cost[candidate - first] = candidates->lp->jobs->instant_cost + cost_from(&tree, 1, 0);
    }
    SB_RELEASE(work, tree.slot, tree.span);
}
