/* The dual of the configuration LP, at a node of a branch-and-bound tree. Give each job that has no
 * machine yet a profit. If all machines together, each packed as profitably as a limit on its load
 * allows, earn less than the sum of the profits, then no schedule of the node keeps to that limit.
 *
 * Times are rounded down to SB_WEIGHT_BITS binary digits of the limit, which only lets more fit.
 * Profits are whole, so that sums of both are exact. */
#ifndef SB_VERIFY_MAKESPAN_NODE_H
#define SB_VERIFY_MAKESPAN_NODE_H

#include "toolkit/heap.h"
#include "verify/makespan/bounds.h"

enum { SB_WEIGHT_BITS = 30, SB_PROFIT_BITS = 24 };
enum { SB_MOST_DECISIONS = 1000, SB_NO_MACHINE = -1 };
/* These limit what one knapsack can cost. */
enum { SB_MOST_PACKINGS = 1 << 15, SB_MOST_CHANGES = 1 << 17 };

/* A tree is written in preorder. A branching is a job and a machine, followed by the subtree in
 * which the job runs there and the one in which it does not. A leaf is SB_LEAF and a count of
 * values: a limit, each job's profit, and an SbKnapsackProof for each class of machines. */
enum { SB_LEAF = -1, SB_RECORD_HEAD = 2 };

typedef struct SbItem {
    int32_t weight; /* 0 to the capacity */
    int32_t profit; /* 1 to 2^SB_PROFIT_BITS */
    int32_t job;
    bool is_packed;
    float key; /* a solver's */
} SbItem;

typedef struct SbPacking {
    int64_t weight;
    int64_t profit;
    double loss;
    int32_t last_change;
} SbPacking;

typedef struct SbChange {
    int32_t item;
    int32_t previous;
} SbChange;

/* Multipliers for a knapsack's capacity and its number of items. They cover the packings with at
 * most `count` items if the second is positive, and with at least that many if it is negative. */
typedef struct SbRates {
    double weight;
    double item;
    double count;
} SbRates;

typedef struct SbKnapsackProof {
    double most; /* that a packing earns */
    SbRates few;
    double many_weight; /* the rates for more items than few.count */
    double many_item;
} SbKnapsackProof;

enum { SB_PROOF_VALUES = sizeof(SbKnapsackProof) / sizeof(double) };

typedef struct SbDecision {
    int32_t job;
    int32_t machine;
    bool runs_there;
    bool is_on_unused; /* machines, which are interchangeable: it runs on the first, or on none */
} SbDecision;

/* Each machine is a class of its own, but the identical ones that no decision has given a job form
 * one, which goes by the first of them. */
typedef struct SbNode {
    SbWork *work;
    int64_t *first; /* the instance by machine */
    int32_t *job;
    double *time;
    int32_t *home; /* by job: its machine, or SB_NO_MACHINE */
    bool *is_barred;
    SbDecision *path;
    int32_t depth;
    int32_t used; /* machines; all, unless they are identical */

    /* The knapsack at hand. */
    SbItem *items;
    int32_t item_count;
    int64_t capacity; /* that the decisions leave for the items; negative if they overfill it */
    SbPacking best;   /* found so far; its items are marked */
    SbPacking *tables;
    SbHeapItem *by_loss;
    SbChange *changes;
    int32_t change_count;
    double units; /* of effort; a solver takes them away */
} SbNode;

/* Close it even if the run has failed. */
SbNode sb_root_node(SbWork *work);
void sb_node_close(SbNode *node);

static inline int32_t sb_class_count(const SbNode *node) {
    return node->used + (node->used < node->work->instance->machine_count);
}

static inline int32_t sb_class_size(const SbNode *node, int32_t machine) {
    return machine < node->used ? 1 : node->work->instance->machine_count - node->used;
}

/* For a job without a machine, and the first machine of a class. */
void sb_decide(SbNode *node, int32_t job, int32_t machine, bool runs_there);
void sb_undo_decision(SbNode *node);

/* Profits count by their whole part, and as 0 outside 1 to 2^SB_PROFIT_BITS. */
static inline int32_t sb_whole_profit(double profit) {
    return profit >= 1 && profit <= 1 << SB_PROFIT_BITS ? (int32_t)profit : 0;
}

/* Sets the items and the capacity of one machine's knapsack. */
void sb_list_items(SbNode *node, int32_t machine, double limit, const double *profits);

/* The largest of `enough`, the node's best packing, which it may improve, and what the table
 * leaves possible. That bounds the optimum if the rates cover the lightest of the best packings. */
double sb_most_profit(SbNode *node, SbRates rates, double enough, int32_t most_changes);

static inline size_t sb_leaf_size(const SbNode *node) {
    return 1 + (size_t)node->work->instance->job_count +
           (size_t)SB_PROOF_VALUES * (size_t)sb_class_count(node);
}

/* Whether a leaf's values refute its limit. */
bool sb_leaf_holds(SbNode *node, const double *values);

#endif
