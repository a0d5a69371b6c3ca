/* The table of Nemhauser and Ullmann (1969) for a knapsack: item by item, the packings that no
 * lighter one matches in profit.
 *
 * An item's gain is its profit less the rates for its weight and for being an item. A packing that
 * the rates cover earns at most the rates' total plus all positive gains, less its loss: the gains
 * that it forgoes, and the negative ones that it takes. The table starts from the items that gain,
 * changes one at a time by rising loss, and leaves out what has lost too much to matter. The
 * lightest of the best packings is never dominated, but by one that is equal and has lost less. */
#include <float.h>

#include "verify/makespan/node.h"

enum { NONE = -1 };

/* Merges the packings without and with a change, by rising weight. Returns their number. */
static int32_t merge(SbNode *node, const SbPacking *from, int32_t count, SbPacking *to,
                     SbPacking change, SbPacking most) {
    int32_t kept = 0;
    for (int32_t without = 0, with = 0; without < count || with < count;) {
        bool changes = without == count ||
                       (with < count && from[with].weight + change.weight < from[without].weight);
        SbPacking next = from[changes ? with++ : without++];
        if (changes) {
            node->changes[node->change_count] = (SbChange){change.last_change, next.last_change};
            next = (SbPacking){next.weight + change.weight, next.profit + change.profit,
                               next.loss + change.loss, node->change_count++};
        }
        if (next.weight <= node->capacity && next.profit > node->best.profit) {
            node->best = next;
        }
        const SbPacking *last = &to[kept - (kept > 0)];
        bool is_tied = kept > 0 && next.weight == last->weight;
        if (next.weight <= most.weight && next.loss <= most.loss &&
            (kept == 0 || next.profit > last->profit ||
             (is_tied && next.profit == last->profit && next.loss < last->loss))) {
            kept -= is_tied;
            to[kept++] = next;
        }
    }
    return kept;
}

static double gain_of(const SbItem *item, SbRates rates) {
    return item->profit - (rates.weight * item->weight + rates.item);
}

static void mark_best(SbNode *node, SbRates rates) {
    for (SbItem *item = node->items; item < node->items + node->item_count; item++) {
        item->is_packed = gain_of(item, rates) > 0;
    }
    for (int32_t k = node->best.last_change; k != NONE; k = node->changes[k].previous) {
        node->items[node->changes[k].item].is_packed ^= true;
    }
}

double sb_most_profit(SbNode *node, SbRates rates, double enough, int32_t most_changes) {
    SbPacking *table = node->tables;
    *table = (SbPacking){.last_change = NONE};
    double gains = 0;
    double terms = 0;
    for (const SbItem *item = node->items; item < node->items + node->item_count; item++) {
        double gain = gain_of(item, rates);
        gains += sb_max(gain, 0);
        terms += item->profit + fabs(gain) + fabs(rates.item);
        table->weight += gain > 0 ? item->weight : 0;
        table->profit += gain > 0 ? item->profit : 0;
    }
    /* The margin covers the error of each gain, of their sum, and of a sum of losses. */
    double ceiling = gains + rates.weight * (double)node->capacity;
    ceiling += 4 * DBL_EPSILON *
                   (terms + (node->item_count + 2.0) * (ceiling + fabs(rates.item) * rates.count)) +
               rates.item * rates.count;
    int64_t known = node->best.profit;
    node->best = table->weight <= node->capacity && table->profit > known ? *table : node->best;
    double allowance = ceiling - 1 - sb_max(enough, (double)node->best.profit);
    SbHeap heap = {node->by_loss, 0};
    int64_t removable = 0;
    for (int32_t k = 0; k < node->item_count && allowance >= 0; k++) {
        double gain = gain_of(&node->items[k], rates);
        if (fabs(gain) <= allowance) {
            sb_heap_push(&heap, (SbHeapItem){fabs(gain), k});
            removable += gain > 0 ? node->items[k].weight : 0;
        }
    }
    node->units += 40 + 5.0 * node->item_count + 10.0 * (double)heap.count;
    double unseen = 0; /* the most that a packing earns which the table has not reached */
    node->change_count = 0;
    for (int32_t count = 1; count > 0 && heap.count > 0 && heap.items->key <= allowance;) {
        SbHeapItem next = sb_heap_pop(&heap);
        if (node->change_count + count > most_changes || 2 * count > SB_MOST_PACKINGS) {
            unseen = floor(ceiling - next.key);
            break;
        }
        const SbItem *item = &node->items[next.index];
        int64_t sign = gain_of(item, rates) > 0 ? -1 : 1;
        removable -= sign < 0 ? item->weight : 0;
        SbPacking change = {sign * item->weight, sign * item->profit, next.key,
                            (int32_t)next.index};
        SbPacking *to = node->tables + (table == node->tables ? SB_MOST_PACKINGS : 0);
        SbPacking most = {.weight = node->capacity + removable, .loss = allowance - next.key};
        node->units += 50 + 14.0 * count;
        count = merge(node, table, count, to, change, most);
        table = to;
        allowance = ceiling - 1 - sb_max(enough, (double)node->best.profit);
    }
    if (node->best.profit > known) {
        mark_best(node, rates);
    }
    return sb_max(unseen, sb_max(enough, (double)node->best.profit));
}
