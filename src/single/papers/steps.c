#include "single/papers/steps.h"

#include <math.h>

#include "toolkit/numbers.h"
#include "toolkit/random.h"

enum { EMPTY = 0, LOW = 0, HIGH = 1 };

typedef struct SbStepNode {
    long double credit;
    long double pending; /* weight that this node and those below have yet to be credited with */
    double height;
    double total; /* of the heights in its tree */
    int32_t child[2];
    int32_t rank;
    uint32_t priority;

    /* To undo the change that added this node. */
    int32_t cut_off;
    double uncut_height; /* of the highest step that stayed */
} Node;

SbSteps sb_steps(SbWork *work, int32_t most_changes) {
    return (SbSteps){SB_ZEROED(work, Node, (size_t)most_changes + 1), 0, EMPTY};
}

/* Must come before any change to the node's height or children. */
static Node *settled(Node *node, int32_t at) {
    Node *own = &node[at];
    if (own->pending != 0) {
        own->credit += own->pending * own->height;
        node[own->child[LOW]].pending += own->pending;
        node[own->child[HIGH]].pending += own->pending;
        own->pending = 0;
    }
    return own;
}

static int32_t summed(Node *node, int32_t at) {
    Node *own = &node[at];
    own->total = node[own->child[LOW]].total + own->height + node[own->child[HIGH]].total;
    return at;
}

static int32_t join(Node *node, int32_t low, int32_t high) {
    if (low == EMPTY || high == EMPTY) {
        return low == EMPTY ? high : low;
    }
    if (node[low].priority >= node[high].priority) {
        Node *top = settled(node, low);
        top->child[HIGH] = join(node, top->child[HIGH], high);
        return summed(node, low);
    }
    Node *top = settled(node, high);
    top->child[LOW] = join(node, low, top->child[LOW]);
    return summed(node, high);
}

static void split_at_rank(Node *node, int32_t at, int32_t rank, int32_t *low, int32_t *high) {
    if (at == EMPTY) {
        *low = *high = EMPTY;
        return;
    }
    Node *own = settled(node, at);
    if (own->rank < rank) {
        split_at_rank(node, own->child[HIGH], rank, &own->child[HIGH], high);
        *low = summed(node, at);
    } else {
        split_at_rank(node, own->child[LOW], rank, low, &own->child[LOW]);
        *high = summed(node, at);
    }
}

static int32_t insert(Node *node, int32_t at, int32_t added) {
    Node *step = &node[added];
    if (at == EMPTY || step->priority > node[at].priority) {
        split_at_rank(node, at, step->rank, &step->child[LOW], &step->child[HIGH]);
        return summed(node, added);
    }
    int32_t *child = &settled(node, at)->child[step->rank > node[at].rank];
    *child = insert(node, *child, added);
    return summed(node, at);
}

static int32_t erase(Node *node, int32_t at, int32_t erased) {
    Node *own = settled(node, at);
    if (at == erased) {
        return join(node, own->child[LOW], own->child[HIGH]);
    }
    int32_t *child = &own->child[node[erased].rank > own->rank];
    *child = erase(node, *child, erased);
    return summed(node, at);
}

/* Moves whole steps from the high end to `cut_off`, and lowers the amount by their heights. */
static int32_t cut_whole_steps(Node *node, int32_t at, double *amount, int32_t *cut_off) {
    if (at == EMPTY) {
        *cut_off = EMPTY;
        return EMPTY;
    }
    Node *own = settled(node, at);
    double from_here = own->height + node[own->child[HIGH]].total;
    if (*amount < from_here) {
        own->child[HIGH] = cut_whole_steps(node, own->child[HIGH], amount, cut_off);
        return summed(node, at);
    }
    *amount -= from_here;
    int32_t kept = cut_whole_steps(node, own->child[LOW], amount, &own->child[LOW]);
    *cut_off = summed(node, at);
    return kept;
}

/* Gives the step of the highest rank this height less `cut`, or with NaN its own less `cut`.
 * Returns the height that it had. */
static double resize_last_step(Node *node, int32_t at, double height, double cut) {
    if (at == EMPTY) {
        return 0;
    }
    Node *own = settled(node, at);
    double before = own->height;
    if (own->child[HIGH] == EMPTY) {
        own->height = sb_max((isnan(height) ? before : height) - cut, 0);
    } else {
        before = resize_last_step(node, own->child[HIGH], height, cut);
    }
    summed(node, at);
    return before;
}

void sb_steps_change(SbSteps *steps, int32_t rank, double height, double cut) {
    Node *node = steps->node;
    Node *added = &node[++steps->changes];
    *added = (Node){.height = height,
                    .rank = rank,
                    .priority = (uint32_t)sb_random_bits(&(SbRandom){(uint64_t)rank})};
    steps->root = insert(node, steps->root, steps->changes);
    steps->root = cut_whole_steps(node, steps->root, &cut, &added->cut_off);
    added->uncut_height = resize_last_step(node, steps->root, NAN, cut);
}

void sb_steps_credit(SbSteps *steps, double weight) {
    steps->node[steps->root].pending += weight;
}

long double sb_steps_undo(SbSteps *steps) {
    Node *node = steps->node;
    const Node *added = &node[steps->changes];
    resize_last_step(node, steps->root, added->uncut_height, 0);
    steps->root = erase(node, join(node, steps->root, added->cut_off), steps->changes--);
    return added->credit;
}
