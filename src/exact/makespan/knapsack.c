/* Dynamic programming on a core that grows from the greedy packing, after Pisinger (1997).
 *
 * Let r be the profit for each unit of weight of the first item that the greedy packing leaves out.
 * Any packing falls short of the LP bound by |profit - r weight| for each item that it changes,
 * plus r for each unit of room that it leaves. So we try the changes by rising loss, and stop when
 * one alone loses more than the best packing does. Losses are multiplied by that first item's
 * weight, which keeps them whole. */
#include "exact/makespan/knapsack.h"

#include "toolkit/random.h"

enum { NONE = -1, MOST_VISITS = 1 << 14, TIE_BITS = 8 };
/* Measured, in SbEffort's units. */
static const double UNITS_AN_ITEM = 18;
static const double UNITS_A_VISIT = 14;

/* As it differs from the greedy packing. */
typedef struct SbPacking {
    int64_t weight;
    int64_t profit;
    int64_t loss;
    int32_t last_change;
} SbPacking;

typedef struct SbChange {
    int32_t item;
    int32_t previous;
} SbChange;

typedef struct Core {
    SbKnapsack *knapsack;
    SbItem split;
    int64_t room;       /* that the greedy packing leaves */
    int64_t removable;  /* the weight of the packed items that are still to be tried */
    int64_t least_loss; /* of a packing that fits, its room included */
    int32_t best_change;
    int32_t change_count;
    SbPacking *packings; /* by rising weight and profit */
    SbPacking *spare;
    int32_t count;
} Core;

SbKnapsack sb_knapsack_open(SbWork *work, int64_t most_items) {
    return (SbKnapsack){.work = work,
                        .items = SB_NEW(work, SbItem, most_items),
                        .core_items = SB_NEW(work, SbKeyed, most_items),
                        .packings = SB_NEW(work, SbPacking, 2 * (MOST_VISITS + 1)),
                        .changes = SB_NEW(work, SbChange, MOST_VISITS)};
}

void sb_knapsack_close(SbKnapsack *knapsack) {
    sb_release(knapsack->work, knapsack->items);
    sb_release(knapsack->work, knapsack->core_items);
    sb_release(knapsack->work, knapsack->packings);
    sb_release(knapsack->work, knapsack->changes);
}

/* Positive if the item has the better ratio. */
static int64_t advantage(SbItem item, SbItem other) {
    return (int64_t)item.profit * other.weight - (int64_t)other.profit * item.weight;
}

/* Moves the items with at least this advantage to the front of the range. Returns where they end.
 */
static int32_t move_to_front(SbItem *items, int32_t low, int32_t high, SbItem pivot, int64_t least,
                             int64_t *weight) {
    int64_t total = 0;
    for (int32_t k = low; k < high; k++) {
        SbItem item = items[k];
        bool moves = advantage(item, pivot) >= least;
        items[k] = items[low];
        items[low] = item;
        low += moves;
        total += moves ? item.weight : 0;
    }
    *weight = total;
    return low;
}

/* Quickselect: puts the greedy packing first, and returns its size. */
static int32_t pack_greedily(SbItem *items, int32_t count, int64_t *room) {
    SbRandom random = {0};
    int32_t low = 0;
    for (int32_t high = count; low < high;) {
        SbItem pivot = items[low + sb_random_below(&random, high - low)];
        int64_t weight = 0;
        int32_t end = move_to_front(items, low, high, pivot, 1, &weight);
        if (weight > *room) {
            high = end;
            continue;
        }
        *room -= weight;
        low = end;
        for (end = move_to_front(items, low, high, pivot, 0, &weight); low < end; low++) {
            if (items[low].weight > *room) {
                return low;
            }
            *room -= items[low].weight;
        }
    }
    return low;
}

/* Profits are whole, so a better packing loses a whole unit less. */
static bool can_improve(const Core *core, int64_t loss) {
    return loss + core->split.weight <= core->least_loss;
}

static SbPacking changed(Core *core, SbPacking packing, SbPacking change) {
    core->knapsack->changes[core->change_count] =
        (SbChange){change.last_change, packing.last_change};
    packing = (SbPacking){packing.weight + change.weight, packing.profit + change.profit,
                          packing.loss + change.loss, core->change_count++};
    int64_t room = core->room - packing.weight;
    if (room >= 0 && room <= core->room &&
        packing.loss + room * core->split.profit < core->least_loss) {
        core->least_loss = packing.loss + room * core->split.profit;
        core->best_change = packing.last_change;
    }
    return packing;
}

/* Merges the packings with and without the change, and drops the dominated and the hopeless. */
static void try_change(Core *core, int32_t index, int64_t loss) {
    SbItem item = core->knapsack->items[index];
    int64_t sign = item.is_packed ? -1 : 1;
    SbPacking change = {sign * item.weight, sign * item.profit, loss, index};
    core->removable -= item.is_packed ? item.weight : 0;
    SbPacking *from = core->packings;
    SbPacking *to = core->spare;
    int32_t count = 0;
    for (int32_t without = 0, with = 0; without < core->count || with < core->count;) {
        bool changes =
            without == core->count ||
            (with < core->count && from[with].weight + change.weight < from[without].weight);
        SbPacking next = changes ? changed(core, from[with++], change) : from[without++];
        if (can_improve(core, next.loss + loss) && next.weight - core->removable <= core->room &&
            (count == 0 || next.profit > to[count - 1].profit)) {
            count -= count > 0 && to[count - 1].weight == next.weight;
            to[count++] = next;
        }
    }
    core->packings = to;
    core->spare = from;
    core->count = count;
}

/* Ties are shuffled, so that items to add and items to remove take turns. */
static int32_t list_core_items(Core *core) {
    SbKnapsack *knapsack = core->knapsack;
    int32_t count = 0;
    for (int32_t k = 0; k < knapsack->count; k++) {
        int64_t gain = advantage(knapsack->items[k], core->split);
        int64_t loss = gain < 0 ? -gain : gain;
        uint64_t tie = (uint32_t)((uint32_t)k * 0x9E3779B9U) >> (32U - TIE_BITS);
        knapsack->core_items[count] = (SbKeyed){((uint64_t)loss << TIE_BITS) | tie, k};
        count += can_improve(core, loss);
        core->removable +=
            can_improve(core, loss) && knapsack->items[k].is_packed ? knapsack->items[k].weight : 0;
    }
    knapsack->spent += UNITS_AN_ITEM * count;
    return sb_sort(knapsack->work, knapsack->core_items, (size_t)count) ? count : 0;
}

/* Returns a loss that no packing stays below. */
static int64_t search_core(Core *core) {
    int32_t count = list_core_items(core);
    core->packings[0] = (SbPacking){.last_change = NONE};
    for (int32_t k = 0; k < count && core->count > 0; k++) {
        SbKeyed next = core->knapsack->core_items[k];
        int64_t loss = (int64_t)(next.key >> TIE_BITS);
        if (!can_improve(core, loss)) {
            break;
        }
        if (core->change_count + core->count > MOST_VISITS) {
            return loss;
        }
        try_change(core, (int32_t)next.index, loss);
    }
    return sb_failed(core->knapsack->work) ? 0 : core->least_loss;
}

int64_t sb_knapsack_solve(SbKnapsack *knapsack, int64_t capacity) {
    SbItem *items = knapsack->items;
    Core core = {.knapsack = knapsack,
                 .room = capacity,
                 .best_change = NONE,
                 .packings = knapsack->packings,
                 .spare = knapsack->packings + MOST_VISITS + 1,
                 .count = 1};
    int32_t packed = pack_greedily(items, knapsack->count, &core.room);
    int64_t profit = 0;
    for (int32_t k = 0; k < knapsack->count; k++) {
        items[k].is_packed = k < packed;
        profit += k < packed ? items[k].profit : 0;
    }
    knapsack->spent += UNITS_AN_ITEM * knapsack->count;
    if (packed == knapsack->count) {
        return profit;
    }
    core.split = items[packed];
    int64_t greedy_loss = core.least_loss = core.room * core.split.profit;
    profit += (greedy_loss - search_core(&core)) / core.split.weight;
    for (int32_t k = core.best_change; k != NONE; k = knapsack->changes[k].previous) {
        SbItem *item = &items[knapsack->changes[k].item];
        item->is_packed = !item->is_packed;
    }
    knapsack->spent += UNITS_A_VISIT * core.change_count;
    return profit;
}
