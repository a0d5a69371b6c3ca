/* A branch-and-bound tree as a certificate.
 *
 * The nodes stand in a row, the root first, each as: its parent's number (-1 for the root), a
 * count, and that many values. A node has no children, or two that stand together after it. The
 * kind of certificate says what the values mean; the two children must split their parent's
 * schedules. */
#ifndef SB_VERIFY_TREE_H
#define SB_VERIFY_TREE_H

#include "run/work.h"

enum {
    SB_TREE_MOST_VALUES = 1 << 22, /* 32 MB */
    SB_TREE_MOST_DEPTH = 200,
    SB_NODE_HEAD = 2
};

typedef struct SbNodeValues {
    const double *values;
    size_t count;
} SbNodeValues;

typedef struct SbTreeRules {
    /* Returns a bound on the node's schedules, and leaves in `state` what its children need.
     * `parent` is the parent's state, or NULL at the root; `side` is 0 or 1. May fail the run. */
    double (*enter)(void *context, const void *parent, int side, SbNodeValues node, void *state);
    void (*leave)(void *context, void *state);
    void *context;
    size_t state_size;
} SbTreeRules;

/* The least bound of any leaf, or the cutoff if that is less. A node has its ancestors' bounds too.
 */
double sb_tree_bound(SbWork *work, const SbTreeRules *rules, SbNodeValues tree, double cutoff);

/* Whether a stored value is a whole number in this range. */
static inline bool sb_is_whole_in(double value, double low, double high) {
    return value >= low && value <= high && value == (double)(int64_t)value;
}

#endif
