#include "exact/tree.h"

#include <assert.h>
#include <math.h>

#include "toolkit/heap.h"
#include "toolkit/numbers.h"

void sb_tree_free(SbTree *tree) {
    sb_release(tree->work, tree->nodes);
    sb_release(tree->work, tree->values);
    sb_release(tree->work, tree->open);
    *tree = (SbTree){.work = tree->work, .is_whole = tree->is_whole};
}

static void *with_room(SbWork *work, void *array, size_t *capacity, size_t count, size_t size) {
    void *larger = count < *capacity ? NULL : sb_resize(work, array, count + count / 2 + 1, size);
    *capacity = larger != NULL ? count + count / 2 + 1 : *capacity;
    return larger != NULL ? larger : array;
}

void sb_tree_add(SbTree *tree, int32_t parent, double bound, bool can_branch, SbNodeValues values) {
    assert(parent < tree->node_count);
    tree->nodes = with_room(tree->work, tree->nodes, &tree->node_capacity,
                            (size_t)tree->node_count + 1, sizeof *tree->nodes);
    tree->values = with_room(tree->work, tree->values, &tree->value_capacity,
                             tree->value_count + values.count, sizeof(double));
    if (sb_failed(tree->work)) {
        return;
    }
    int32_t depth = parent < 0 ? 0 : tree->nodes[parent].depth + 1;
    tree->nodes[tree->node_count++] =
        (SbTreeNode){.bound = parent < 0 ? bound : sb_max(bound, tree->nodes[parent].bound),
                     .first = tree->value_count,
                     .count = (int32_t)values.count,
                     .parent = parent,
                     .depth = depth,
                     .can_branch = can_branch && depth < SB_TREE_MOST_DEPTH};
    memcpy(tree->values + tree->value_count, values.values, values.count * sizeof(double));
    tree->value_count += values.count;
}

static size_t certificate_size(const SbTree *tree) {
    return tree->value_count + (size_t)tree->node_count * SB_NODE_HEAD;
}

static bool is_open(const SbTree *tree, double bound, double cutoff) {
    return (tree->is_whole || tree->work->units.is_whole ? ceil(bound) : bound) < cutoff;
}

void sb_tree_survey(SbTree *tree, double cutoff) {
    sb_release(tree->work, tree->open);
    tree->open = SB_NEW(tree->work, SbKeyed, tree->node_count);
    tree->open_count = 0;
    tree->bound = cutoff;
    if (tree->node_count == 0) {
        return;
    }
    const SbTreeNode *end = tree->nodes + tree->node_count;
    for (const SbTreeNode *node = tree->nodes; node < end; node++) {
        tree->bound = node->has_children ? tree->bound : sb_min(tree->bound, node->bound);
        cutoff = node->can_branch || !is_open(tree, node->bound, cutoff) ? cutoff : node->bound;
    }
    /* A tenth is left for the last round. */
    bool has_room =
        tree->open != NULL && certificate_size(tree) < (size_t)SB_TREE_MOST_VALUES / 10 * 9;
    for (const SbTreeNode *node = tree->nodes; has_room && node < end; node++) {
        if (node->can_branch && !node->has_children && is_open(tree, node->bound, cutoff)) {
            tree->open[tree->open_count++] = (SbKeyed){sb_key_of(node->bound), node - tree->nodes};
        }
    }
    sb_sort(tree->work, tree->open, (size_t)tree->open_count);
}

typedef struct Header {
    int32_t old_count; /* parents from this number on are new too */
    int32_t new_count;
} Header;

static void send_new_nodes(SbTree *tree, int32_t old_count, SbMessage *message) {
    int32_t count = (tree->node_count - old_count) / 2 * 2;
    sb_message_write(tree->work, message, &(Header){old_count, count}, sizeof(Header));
    for (int32_t node = old_count; node < old_count + count; node++) {
        const SbTreeNode *own = &tree->nodes[node];
        const double head[] = {own->parent, own->bound, own->can_branch, own->count};
        sb_message_write(tree->work, message, head, sizeof head);
        sb_message_write(tree->work, message, tree->values + own->first,
                         (size_t)own->count * sizeof(double));
    }
}

void sb_tree_grow(SbTree *tree, int share, int shares, double cutoff, SbExpand *expand,
                  void *context, SbEffort *effort, SbMessage *message) {
    SbWork *work = tree->work;
    int32_t old_count = tree->node_count;
    size_t old_values = tree->value_count;
    size_t most =
        certificate_size(tree) + (SB_TREE_MOST_VALUES - certificate_size(tree)) / (size_t)shares;
    size_t capacity = 0;
    SbHeap heap = {0};
    for (int32_t next = share; !effort->is_over && !sb_failed(work);) {
        double old_bound =
            next < tree->open_count ? tree->nodes[tree->open[next].index].bound : INFINITY;
        bool takes_new = heap.count > 0 && heap.items[0].key <= old_bound;
        if (!is_open(tree, takes_new ? heap.items[0].key : old_bound, cutoff)) {
            break;
        }
        int32_t node = (int32_t)(takes_new ? sb_heap_pop(&heap).index : tree->open[next].index);
        next += takes_new ? 0 : shares;
        int32_t child = tree->node_count;
        cutoff = expand(context, node, effort);
        if (certificate_size(tree) > most) {
            tree->node_count = child;
            break;
        }
        heap.items = with_room(work, heap.items, &capacity, heap.count + 2, sizeof *heap.items);
        for (; child < tree->node_count && !sb_failed(work); child++) {
            if (tree->nodes[child].can_branch) {
                sb_heap_push(&heap, (SbHeapItem){tree->nodes[child].bound, child});
            }
        }
    }
    send_new_nodes(tree, old_count, message);
    sb_release(work, heap.items);
    tree->node_count = old_count;
    tree->value_count = old_values;
}

void sb_tree_merge(SbTree *tree, SbMessage *message) {
    const Header *header = sb_message_read(message, sizeof *header);
    int32_t first = tree->node_count;
    size_t first_value = tree->value_count;
    for (int32_t k = 0; k < header->new_count; k++) {
        const double *head = sb_message_read(message, 4 * sizeof(double));
        int32_t parent =
            (int32_t)head[0] + (head[0] >= header->old_count ? first - header->old_count : 0);
        size_t count = (size_t)head[3];
        const double *values = sb_message_read(message, count * sizeof(double));
        if (!sb_failed(tree->work)) {
            sb_tree_add(tree, parent, head[1], head[2] != 0, (SbNodeValues){values, count});
        }
    }
    if (sb_failed(tree->work)) {
        tree->node_count = first;
        tree->value_count = first_value;
    }
    for (int32_t node = first; node < tree->node_count; node++) {
        tree->nodes[tree->nodes[node].parent].has_children = true;
    }
}

size_t sb_tree_write(const SbTree *tree, double bound, double *values) {
    int32_t *number = SB_NEW(tree->work, int32_t, tree->node_count);
    size_t count = 0;
    for (int32_t node = 0, written = 0; number != NULL && node < tree->node_count; node++) {
        const SbTreeNode *own = &tree->nodes[node];
        bool is_needed = node == 0 || is_open(tree, tree->nodes[own->parent].bound, bound);
        number[node] = is_needed ? written++ : -1;
        if (is_needed && values != NULL) {
            values[count] = node == 0 ? -1 : number[own->parent];
            values[count + 1] = own->count;
            memcpy(values + count + SB_NODE_HEAD, tree->values + own->first,
                   (size_t)own->count * sizeof(double));
        }
        count += is_needed ? SB_NODE_HEAD + (size_t)own->count : 0;
    }
    sb_release(tree->work, number);
    return count;
}
