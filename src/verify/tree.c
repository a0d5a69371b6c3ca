#include "verify/tree.h"

#include "toolkit/numbers.h"

typedef struct Node {
    SbNodeValues own;
    int32_t first_child; /* 0 for a leaf */
    int32_t depth;
} Node;

typedef struct Walk {
    SbWork *work;
    const SbTreeRules *rules;
    Node *nodes;
    char *states;
    double least;
} Walk;

static bool read_nodes(SbNodeValues tree, Node *nodes) {
    int32_t count = 0;
    double sibling_parent = 0;
    for (size_t at = 0; at < tree.count; count++) {
        const double *head = tree.values + at;
        if (tree.count - at < SB_NODE_HEAD ||
            !sb_is_whole_in(head[0], count == 0 ? -1 : 0, count - 1) ||
            !sb_is_whole_in(head[1], 0, (double)(tree.count - at - SB_NODE_HEAD))) {
            return false;
        }
        nodes[count] = (Node){.own = {head + SB_NODE_HEAD, (size_t)head[1]}};
        at += SB_NODE_HEAD + nodes[count].own.count;
        if (count > 0) {
            Node *parent = &nodes[(int32_t)head[0]];
            bool is_first = count % 2 == 1;
            nodes[count].depth = parent->depth + 1;
            if ((is_first ? parent->first_child != 0 : head[0] != sibling_parent) ||
                parent->depth >= SB_TREE_MOST_DEPTH) {
                return false;
            }
            parent->first_child = is_first ? count : parent->first_child;
            sibling_parent = head[0];
        }
    }
    return count % 2 == 1;
}

static void visit(Walk *walk, int32_t number, const void *parent, double inherited) {
    const SbTreeRules *rules = walk->rules;
    const Node *node = &walk->nodes[number];
    void *state = walk->states + (size_t)node->depth * rules->state_size;
    double bound = rules->enter(rules->context, parent, (number + 1) % 2, node->own, state);
    bound = sb_max(bound, inherited);
    if (node->first_child == 0) {
        walk->least = sb_min(bound, walk->least);
    }
    for (int side = 0;
         side < 2 && node->first_child != 0 && bound < walk->least && !sb_failed(walk->work);
         side++) {
        visit(walk, node->first_child + side, state, bound);
    }
    rules->leave(rules->context, state);
}

double sb_tree_bound(SbWork *work, const SbTreeRules *rules, SbNodeValues tree, double cutoff) {
    if (tree.count > SB_TREE_MOST_VALUES) {
        return sb_fail(work, SB_FAULT, "its tree is too large");
    }
    Walk walk = {work, rules, SB_NEW(work, Node, tree.count / SB_NODE_HEAD + 1),
                 sb_allocate_zeroed(work, SB_TREE_MOST_DEPTH + 1, rules->state_size), cutoff};
    if (!sb_failed(work) &&
        (read_nodes(tree, walk.nodes) || sb_fail(work, SB_FAULT, "its values are no tree"))) {
        visit(&walk, 0, NULL, 0);
    }
    sb_release(work, walk.nodes);
    sb_release(work, walk.states);
    return sb_failed(work) ? 0 : walk.least;
}
