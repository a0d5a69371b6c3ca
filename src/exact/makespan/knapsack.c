/* Finds rates that keep the table of verify/makespan/table.c short. Dantzig's, on weight alone,
 * mostly do. But where the items are alike, his bound counts on a fraction of one that no packing
 * has. Then packings with at most as many items as the greedy one, and those with more, get rates
 * of their own (Martello and Toth 1997). */
#include "exact/makespan/knapsack.h"

#include "toolkit/random.h"

enum { PLAIN_SHARE = 4, MOST_TANGENTS = 12 };
static const double STEEPEST = 1024; /* over Dantzig's rate */
static const double UNITS_A_SELECTED_ITEM = 12;

/* Quickselect by falling key: moves to the front the items that fit, each of which takes its weight
 * or else 1 of the room. Returns their number; the first that does not fit follows them. */
static int32_t select_items(SbNode *node, int64_t room, bool by_weight) {
    SbItem *items = node->items;
    SbRandom random = {0};
    int32_t low = 0;
    node->units += 40 + UNITS_A_SELECTED_ITEM * node->item_count;
    for (int32_t high = node->item_count; low < high;) {
        int32_t place = low + (int32_t)sb_random_below(&random, high - low);
        SbItem pivot = items[place];
        items[place] = items[high - 1];
        int32_t end = low;
        int64_t taken = 0;
        for (int32_t k = low; k < high - 1; k++) {
            SbItem item = items[k];
            /* Ties go to both sides, or many of them would take quadratic time. */
            bool moves = (item.key > pivot.key) | ((item.key == pivot.key) & (k % 2 == 0));
            items[k] = items[end];
            items[end] = item;
            end += moves;
            taken += moves * (by_weight ? (int64_t)item.weight : 1);
        }
        items[high - 1] = items[end];
        items[end] = pivot;
        int64_t own = by_weight ? pivot.weight : 1;
        if (taken > room) {
            high = end;
        } else if (taken + own > room) {
            return end;
        } else {
            room -= taken + own;
            low = end + 1;
        }
    }
    return low;
}

/* The bound at a rate on weight is profit + rate x slope, for the items that gain most. */
typedef struct Tangent {
    SbRates rates;
    double profit;
    double slope;
} Tangent;

static double height(Tangent tangent, double rate) {
    return tangent.profit + rate * tangent.slope;
}

/* `sign` is 1 for at most `count` items, and -1 for at least that many. */
static Tangent tangent_at(SbNode *node, double rate, int32_t count, double sign) {
    for (SbItem *item = node->items; item < node->items + node->item_count; item++) {
        item->key = (float)(item->profit - rate * item->weight);
    }
    const SbItem *edge = &node->items[select_items(node, count - (sign < 0), false)];
    Tangent tangent = {{rate, sign * sb_max(sign * (edge->profit - rate * edge->weight), 0), count},
                       .slope = (double)node->capacity};
    for (int32_t k = 0; k < node->item_count; k++) {
        const SbItem *item = &node->items[k];
        bool is_taken = sign > 0 ? k < count && item->key > 0 : k < count || item->key > 0;
        tangent.profit += is_taken ? item->profit : 0;
        tangent.slope -= is_taken ? item->weight : 0;
    }
    node->units += 4.0 * node->item_count;
    return tangent;
}

/* Minimises the bound over the rate on weight, by Kelley's cutting planes. */
static SbRates best_rates(SbNode *node, double plain_rate, int32_t count, double sign,
                          double enough) {
    Tangent best = tangent_at(node, sign > 0 ? 0 : STEEPEST * plain_rate, count, sign);
    Tangent ends[2] = {best, best}; /* falling, and rising */
    double rate = plain_rate;
    for (int k = 0; k < MOST_TANGENTS && sign * best.slope * (k == 0) <= 0 &&
                    height(best, best.rates.weight) > enough;
         k++) {
        Tangent next = tangent_at(node, rate, count, sign);
        best = height(next, rate) < height(best, best.rates.weight) ? next : best;
        ends[next.slope >= 0] = next;
        rate = (ends[0].profit - ends[1].profit) / (ends[1].slope - ends[0].slope);
        if (!(rate > ends[0].rates.weight && rate < ends[1].rates.weight) ||
            height(best, best.rates.weight) - height(ends[0], rate) < 1) {
            break;
        }
    }
    return best.rates;
}

static int32_t select_by_ratio(SbNode *node, int64_t room, bool by_weight) {
    for (SbItem *item = node->items; item < node->items + node->item_count; item++) {
        item->key = (float)item->profit / ((float)item->weight + 1e-9F);
    }
    return select_items(node, room, by_weight);
}

void sb_keep_best_items(SbNode *node, int32_t count) {
    node->item_count = select_by_ratio(node, count, false);
}

SbKnapsackProof sb_knapsack_solve(SbNode *node, double enough, int32_t most_changes) {
    SbItem *items = node->items;
    int32_t packed = select_by_ratio(node, node->capacity, true);
    for (int32_t k = 0; k < packed; k++) {
        items[k].is_packed = true;
        node->best.profit += items[k].profit;
    }
    double rate =
        packed < node->item_count ? (double)items[packed].profit / items[packed].weight : 0;
    SbKnapsackProof plain = {.few = {.weight = rate, .count = node->item_count}};
    plain.most = sb_most_profit(node, plain.few, enough, most_changes / PLAIN_SHARE);
    enough = sb_max(enough, (double)node->best.profit);
    if (plain.most <= enough) {
        return plain;
    }
    SbKnapsackProof split = {.few = best_rates(node, rate, packed, 1, enough)};
    split.most = sb_most_profit(node, split.few, enough, most_changes);
    enough = sb_max(enough, (double)node->best.profit);
    SbRates many = best_rates(node, rate, packed + 1, -1, enough);
    split.most = sb_max(split.most, sb_most_profit(node, many, enough, most_changes));
    split.many_weight = many.weight;
    split.many_item = many.item;
    return split.most < plain.most ? split : plain;
}
