/* The closed set of greatest value, by a minimum cut (Picard 1976). Each node's value flows along
 * arcs without capacity to the nodes that it needs, by push and relabel in the order of a queue
 * (Goldberg and Tarjan 1988). The nodes that then reach no deficit are the largest such set. */
#ifndef SB_EXACT_SIDNEY_CLOSURE_H
#define SB_EXACT_SIDNEY_CLOSURE_H

#include "toolkit/effort.h"
#include "verify/general/shop.h"

typedef struct SbClosure {
    SbWork *work;
    SbLists needs;  /* an arc's number is its place here */
    double *excess; /* by node: the caller sets the value */
    double *flow;   /* by arc */

    SbLists needed; /* by node: the arcs to it */
    int32_t *tail;  /* by arc */
    int32_t *label;
    int32_t *next; /* the neighbour to try */
    int32_t *queue;
} SbClosure;

/* Look at sb_failed afterwards. */
SbClosure sb_closure_new(SbWork *work, SbLists needs, int32_t count);
void sb_closure_free(const SbClosure *closure);

/* Among the listed nodes alone, whose flows start at 0. Moves the set to the front, keeping the
 * order on both sides, and returns its size. -1 if the effort ends first. */
int32_t sb_find_closure(SbClosure *closure, int32_t *nodes, int32_t count, SbEffort *effort);

static inline int32_t sb_neighbour_count(const SbClosure *closure, int32_t node) {
    return sb_list_size(&closure->needs, node) + sb_list_size(&closure->needed, node);
}

/* The node's k-th neighbour, or -1 if nothing can flow there. */
static inline int32_t sb_residual_neighbour(const SbClosure *closure, int32_t node, int32_t k) {
    int32_t needs = sb_list_size(&closure->needs, node);
    if (k < needs) {
        return closure->needs.item[closure->needs.first[node] + k];
    }
    int32_t arc = closure->needed.item[closure->needed.first[node] + k - needs];
    return closure->flow[arc] > 0 ? closure->tail[arc] : -1;
}

#endif
