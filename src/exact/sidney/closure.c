#include "exact/sidney/closure.h"

#include <string.h>

/* Labels beside the distances to a deficit. A node that is not listed is cut off, too. */
enum { CUT_OFF = INT32_MAX - 1, UNSEEN = INT32_MAX };

/* Within the caches, and beyond them. */
static const double UNITS_A_STEP[] = {12, 25};
enum { CACHED_NODES = 50000 };

SbClosure sb_closure_new(SbWork *work, SbLists needs, int32_t count) {
    int64_t arcs = needs.first[count];
    SbClosure closure = {work,
                         needs,
                         SB_ZEROED(work, double, count),
                         SB_ZEROED(work, double, arcs),
                         {SB_ZEROED(work, int64_t, count + 2), SB_NEW(work, int32_t, arcs)},
                         SB_NEW(work, int32_t, arcs),
                         SB_NEW(work, int32_t, count),
                         SB_NEW(work, int32_t, count),
                         SB_NEW(work, int32_t, count)};
    if (sb_failed(work)) {
        return closure;
    }
    int64_t *first = closure.needed.first;
    for (int64_t arc = 0; arc < arcs; arc++) {
        first[needs.item[arc] + 2]++;
    }
    for (int32_t node = 0; node < count; node++) {
        first[node + 2] += first[node + 1];
        closure.label[node] = CUT_OFF;
    }
    for (int32_t node = 0; node < count; node++) {
        SB_EACH(head, needs, node) {
            closure.tail[head - needs.item] = node;
            closure.needed.item[first[*head + 1]++] = (int32_t)(head - needs.item);
        }
    }
    return closure;
}

void sb_closure_free(const SbClosure *closure) {
    SB_RELEASE(closure->work, closure->excess, closure->flow, closure->needed.first,
               closure->needed.item, closure->tail, closure->label, closure->next, closure->queue);
}

typedef struct Queue {
    int32_t *nodes;
    int32_t room;
    int32_t first;
    int32_t count;
} Queue;

static void enqueue(Queue *queue, int32_t node) {
    int32_t place = queue->first + queue->count++;
    queue->nodes[place < queue->room ? place : place - queue->room] = node;
}

static void reach(SbClosure *closure, Queue *queue, int32_t node, int32_t label) {
    if (closure->label[node] == UNSEEN) {
        closure->label[node] = label;
        enqueue(queue, node);
    }
}

/* Makes the labels exact, and queues the nodes with an excess. Returns the steps taken. */
static int64_t relabel_all(SbClosure *closure, const int32_t *nodes, Queue *queue) {
    int32_t *label = closure->label;
    int64_t steps = queue->room;
    queue->first = queue->count = 0;
    for (const int32_t *node = nodes; node < nodes + queue->room; node++) {
        label[*node] = label[*node] == CUT_OFF ? CUT_OFF : UNSEEN;
        closure->next[*node] = 0;
        if (closure->excess[*node] < 0) {
            reach(closure, queue, *node, 0);
        }
    }
    for (int32_t k = 0; k < queue->count; k++) {
        int32_t node = queue->nodes[k];
        SB_EACH(arc, closure->needed, node) {
            reach(closure, queue, closure->tail[*arc], label[node] + 1);
        }
        SB_EACH(head, closure->needs, node) {
            if (closure->flow[head - closure->needs.item] > 0) {
                reach(closure, queue, *head, label[node] + 1);
            }
        }
        steps += sb_neighbour_count(closure, node);
    }
    queue->count = 0;
    for (const int32_t *node = nodes; node < nodes + queue->room; node++) {
        label[*node] = label[*node] == UNSEEN ? CUT_OFF : label[*node];
        if (closure->excess[*node] > 0 && label[*node] != CUT_OFF) {
            enqueue(queue, *node);
        }
    }
    return steps;
}

static void push(SbClosure *closure, Queue *queue, int32_t node, int32_t k, int32_t to) {
    int32_t needs = sb_list_size(&closure->needs, node);
    double amount = closure->excess[node];
    if (k < needs) {
        closure->flow[closure->needs.first[node] + k] += amount;
    } else {
        double *flow =
            &closure->flow[closure->needed.item[closure->needed.first[node] + k - needs]];
        amount = sb_min(*flow, amount);
        *flow -= amount;
    }
    if (closure->excess[to] <= 0 && closure->excess[to] + amount > 0) {
        enqueue(queue, to);
    }
    closure->excess[node] -= amount;
    closure->excess[to] += amount;
}

/* Returns the steps taken. */
static int64_t discharge(SbClosure *closure, Queue *queue, int32_t node) {
    int32_t *label = closure->label;
    int32_t count = sb_neighbour_count(closure, node);
    int64_t steps = 0;
    for (; closure->excess[node] > 0 && label[node] != CUT_OFF; steps++) {
        if (closure->next[node] < count) {
            int32_t to = sb_residual_neighbour(closure, node, closure->next[node]);
            if (to >= 0 && label[to] < label[node]) {
                push(closure, queue, node, closure->next[node], to);
            } else {
                closure->next[node]++;
            }
            continue;
        }
        int32_t least = CUT_OFF;
        for (int32_t k = 0; k < count; k++) {
            int32_t to = sb_residual_neighbour(closure, node, k);
            least = to >= 0 && label[to] < least ? label[to] : least;
        }
        label[node] = least < queue->room ? least + 1 : CUT_OFF;
        closure->next[node] = 0;
        steps += count;
    }
    return steps;
}

int32_t sb_find_closure(SbClosure *closure, int32_t *nodes, int32_t count, SbEffort *effort) {
    for (const int32_t *node = nodes; node < nodes + count; node++) {
        closure->label[*node] = 0;
        memset(closure->flow + closure->needs.first[*node], 0,
               (size_t)sb_list_size(&closure->needs, *node) * sizeof *closure->flow);
    }
    Queue queue = {closure->queue, count, 0, 0};
    for (bool is_open = true; is_open;) {
        int64_t turn = relabel_all(closure, nodes, &queue);
        int64_t steps = 0;
        is_open = queue.count > 0;
        while (queue.count > 0 && steps < 2 * turn) {
            int32_t node = queue.nodes[queue.first];
            queue.first = queue.first + 1 < count ? queue.first + 1 : 0;
            queue.count--;
            steps += discharge(closure, &queue, node);
        }
        if (!sb_spend(closure->work, effort,
                      UNITS_A_STEP[count > CACHED_NODES] * (double)(turn + steps))) {
            return -1;
        }
    }
    int32_t inside = 0;
    for (int32_t k = 0; k < count; k++) {
        int32_t node = nodes[k];
        *(closure->label[node] == CUT_OFF ? &nodes[inside++] : &queue.nodes[queue.count++]) = node;
        closure->label[node] = CUT_OFF;
    }
    memcpy(nodes + inside, queue.nodes, (size_t)queue.count * sizeof *nodes);
    return inside;
}
