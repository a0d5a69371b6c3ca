/* A falling step function of alpha, with changes that are undone in reverse order.
 *
 * The steps stand in a treap by rank. A change splits the steps that it cuts off from the tree, and
 * undoing it joins them again, so it takes O(log n) time and O(1) memory. */
#ifndef SB_SINGLE_PAPERS_STEPS_H
#define SB_SINGLE_PAPERS_STEPS_H

#include "run/work.h"

typedef struct SbSteps {
    struct SbStepNode *node; /* 0 is the empty tree, and change k has added node k */
    int32_t changes;
    int32_t root;
} SbSteps;

/* With room for this many changes at a time. The caller releases `node`. */
SbSteps sb_steps(SbWork *work, int32_t most_changes);

/* Adds a step with a new rank, then cuts `cut` off the steps of the highest ranks. */
void sb_steps_change(SbSteps *steps, int32_t rank, double height, double cut);

/* Credits each step with the weight times its present height. */
void sb_steps_credit(SbSteps *steps, double weight);

/* Undoes the last change, and returns the credit of the step that it had added. */
long double sb_steps_undo(SbSteps *steps);

#endif
