/* Best-first branch and bound, in tasks (toolkit/tasks.h), with the tree as its certificate
 * (verify/tree.h). The caller says what a node's values mean, and how to find its children. */
#ifndef SB_EXACT_TREE_H
#define SB_EXACT_TREE_H

#include "toolkit/sort.h"
#include "toolkit/tasks.h"
#include "verify/tree.h"

typedef struct SbTreeNode {
    double bound;
    size_t first; /* of its values */
    int32_t count;
    int32_t parent;
    int32_t depth;
    bool has_children;
    bool can_branch;
} SbTreeNode;

/* Starts as {work}. Node 0 is the root, and an odd node is side 0 of its parent. */
typedef struct SbTree {
    SbWork *work;
    bool is_whole; /* set it if the costs are whole though the work's are not */
    SbTreeNode *nodes;
    int32_t node_count;
    double *values;
    size_t value_count;
    SbKeyed *open; /* the leaves that are worth branching, by bound */
    int32_t open_count;
    double bound; /* the least of any leaf */
    size_t node_capacity;
    size_t value_capacity;
} SbTree;

void sb_tree_free(SbTree *tree);

/* Good until the next node is added. */
static inline SbNodeValues sb_node_values(const SbTree *tree, int32_t node) {
    return (SbNodeValues){tree->values + tree->nodes[node].first, (size_t)tree->nodes[node].count};
}

/* The parent of the root is -1. A bound is raised to the parent's. */
void sb_tree_add(SbTree *tree, int32_t parent, double bound, bool can_branch, SbNodeValues values);

/* Between rounds: finds the bound and the open leaves. There are none once a leaf that cannot
 * branch holds the bound down, or the tree is as large as a certificate may be. */
void sb_tree_survey(SbTree *tree, double cutoff);

/* Adds both children of the node with sb_tree_add, or none if the effort ends first. Returns the
 * cutoff, which it may have lowered. */
typedef double SbExpand(void *context, int32_t node, SbEffort *effort);

/* Expands share `share` of `shares` of the open leaves and their descendants, the lowest bound
 * first, writes the new nodes into the message, and takes them out of the tree again. */
void sb_tree_grow(SbTree *tree, int share, int shares, double cutoff, SbExpand *expand,
                  void *context, SbEffort *effort, SbMessage *message);
void sb_tree_merge(SbTree *tree, SbMessage *message);

/* Writes the part of the tree that proves this bound, and returns its count. `values` may be NULL.
 */
size_t sb_tree_write(const SbTree *tree, double bound, double *values);

#endif
