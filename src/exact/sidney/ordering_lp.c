#include "exact/sidney/ordering_lp.h"

#include "exact/sidney/closure.h"

/* Keeps the memory near 150 MB. */
enum { MOST_ARCS = 1 << 22 };
/* For building the graph and reading its flows, and the least that its cut takes. */
static const double UNITS_A_PAIR = 100;
static const double LEAST_UNITS_AN_ARC = 200;

/* The arcs that no others imply, both ways. */
typedef struct Covers {
    int32_t *before; /* by node: a row of `count`, as is the next */
    int32_t *after;
    int32_t *before_count;
    int32_t *after_count;
    int64_t arcs;
} Covers;

static Covers find_covers(SbWork *work, const SbBlockOrder *order) {
    int64_t count = order->count;
    Covers covers = {SB_NEW(work, int32_t, count * count), SB_NEW(work, int32_t, count * count),
                     SB_ZEROED(work, int32_t, count), SB_ZEROED(work, int32_t, count), 0};
    for (int32_t k = 0; k < count && !sb_failed(work); k++) {
        uint64_t implied[SB_MOST_BLOCK_NODES / SB_WORD_BITS + 1] = {0};
        for (int32_t j = 0; j < count; j++) {
            for (int32_t word = sb_precedes(order, j, k) ? 0 : order->words; word < order->words;
                 word++) {
                implied[word] |= sb_nodes_before(order, j)[word];
            }
        }
        for (int32_t j = 0; j < count; j++) {
            if (sb_precedes(order, j, k) && !sb_has_bit(implied, j)) {
                covers.before[k * count + covers.before_count[k]++] = j;
                covers.after[j * count + covers.after_count[j]++] = k;
                covers.arcs++;
            }
        }
    }
    return covers;
}

/* "i before j" needs i before j's successors, and i's predecessors before j. */
static void list_needs(const SbBlockOrder *order, const Covers *covers, SbLists *needs) {
    int32_t count = order->count;
    int64_t arcs = 0;
    for (int32_t pair = 0; pair < count * count; pair++) {
        int32_t i = pair / count;
        int32_t j = pair % count;
        bool is_open = sb_is_open_pair(order, i, j);
        for (int32_t at = 0; is_open && at < covers->after_count[j]; at++) {
            int32_t k = covers->after[j * count + at];
            needs->item[arcs] = i * count + k;
            arcs += !sb_precedes(order, i, k);
        }
        for (int32_t at = 0; is_open && at < covers->before_count[i]; at++) {
            int32_t h = covers->before[i * count + at];
            needs->item[arcs] = h * count + j;
            arcs += !sb_precedes(order, h, j);
        }
        needs->first[pair + 1] = arcs;
    }
}

/* A triangle has two arcs, (i, j) to (i, k) and (k, i) to (j, i), and gets their mean flow. */
static void read_multipliers(const SbClosure *closure, int32_t count, SbOrderingLp *lp) {
    const SbLists *needs = &closure->needs;
    for (int32_t pair = 0; pair < count * count; pair++) {
        int32_t i = pair / count;
        SB_EACH(head, *needs, pair) {
            int32_t k = *head - i * count;
            if (k < 0 || k >= count) {
                break;
            }
            const int32_t *mirror = needs->item + needs->first[k * count + i];
            while (*mirror != (pair - i * count) * count + i) {
                mirror++;
            }
            double multiplier =
                (closure->flow[head - needs->item] + closure->flow[mirror - needs->item]) / 2;
            if (multiplier > 0) {
                lp->values[lp->value_count++] = (double)pair * count + k;
                lp->values[lp->value_count++] = multiplier;
                lp->price[pair] += multiplier;
                lp->price[*head] += multiplier;
            }
        }
    }
}

static bool cut(const SbPosetBlock *block, const SbBlockOrder *order, SbClosure *closure,
                SbEffort *effort, SbOrderingLp *lp) {
    int32_t count = order->count;
    int32_t *pairs = SB_NEW(closure->work, int32_t, count * count);
    int32_t open = 0;
    for (int32_t pair = 0; pair < count * count && !sb_failed(closure->work); pair++) {
        int32_t i = pair / count;
        int32_t j = pair % count;
        lp->halves[pair] = sb_is_open_pair(order, i, j) ? 1 : 2 * sb_precedes(order, i, j);
        if (lp->halves[pair] == 1) {
            closure->excess[pair] = (double)(sb_pair_cost(block, j, i) - sb_pair_cost(block, i, j));
            pairs[open++] = pair;
        }
    }
    int32_t size = sb_failed(closure->work) ? -1 : sb_find_closure(closure, pairs, open, effort);
    for (int32_t k = 0; k < size; k++) {
        lp->halves[pairs[k]]++;
        lp->halves[pairs[k] % count * count + pairs[k] / count]--;
    }
    sb_release(closure->work, pairs);
    return size >= 0;
}

bool sb_solve_ordering_lp(SbWork *work, const SbPosetBlock *block, const SbBlockOrder *order,
                          SbEffort *effort, SbOrderingLp *lp) {
    int32_t pairs = order->count * order->count;
    Covers covers = find_covers(work, order);
    int64_t most = 2 * covers.arcs * order->count;
    bool is_solved = false;
    *lp = (SbOrderingLp){0};
    if (most <= MOST_ARCS && LEAST_UNITS_AN_ARC * (double)most < sb_effort_left(effort)) {
        SbLists needs = {SB_ZEROED(work, int64_t, pairs + 1), SB_NEW(work, int32_t, most + 1)};
        *lp = (SbOrderingLp){SB_NEW(work, uint8_t, pairs), SB_ZEROED(work, double, pairs),
                             SB_NEW(work, double, most + 1), 1};
        if (!sb_failed(work)) {
            list_needs(order, &covers, &needs);
            SbClosure closure = sb_closure_new(work, needs, pairs);
            effort->spent += UNITS_A_PAIR * pairs;
            is_solved = cut(block, order, &closure, effort, lp);
            if (is_solved) {
                read_multipliers(&closure, order->count, lp);
            }
            sb_closure_free(&closure);
        }
        SB_RELEASE(work, needs.first, needs.item);
    }
    SB_RELEASE(work, covers.before, covers.after, covers.before_count, covers.after_count);
    return is_solved;
}
