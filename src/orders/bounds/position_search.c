/* Finds the shares of verify/orders/positions.h. Each step assigns the orders to the positions, and
 * moves each position's shares towards the machines that are then most loaded, by multiplicative
 * steps that shrink. */
#include <string.h>

#include "orders/bounds/bounds.h"
#include "orders/bounds/matching.h"
#include "verify/orders/positions.h"

enum { MOST_STEPS = 1000 };
static const double FIRST_RATE = 0.1; /* for a lead of a mean job */
static const double LEAD_MIX = 0.15;
static const double LEAST_SHARE = 1e-4;

typedef struct PositionSearch {
    const SbOrderBook *book;
    size_t share_count;
    double *values; /* the shares, then the potentials */
    double *lead;   /* like the shares: a running mean of how far the load is above the mean */
    double *later;
    double *cost;
    double *load;
    SbMatching matching; /* of orders to positions */
} PositionSearch;

/* Turns the positions' tolls into the least potentials that are not negative. */
static void set_potentials(PositionSearch *search) {
    const SbMatching *matching = &search->matching;
    double *potentials = search->values + search->share_count;
    double most = -INFINITY;
    for (int32_t order = 0; order < matching->size; order++) {
        int32_t position = matching->column_of[order];
        potentials[order] =
            search->cost[(int64_t)order * matching->size + position] + matching->toll[position];
        most = fmax(most, potentials[order]);
    }
    for (int32_t order = 0; order < matching->size; order++) {
        potentials[order] = most - potentials[order];
    }
}

static void move_position(size_t machines, const double *load, double rate, double *shares,
                          double *lead) {
    double sum = 0;
    double mean = 0;
    for (size_t machine = 0; machine < machines; machine++) {
        sum += shares[machine];
        mean += shares[machine] * load[machine];
    }
    mean /= sum;
    for (size_t machine = 0; machine < machines; machine++) {
        lead[machine] += LEAD_MIX * (load[machine] - mean - lead[machine]);
        double change = rate * lead[machine];
        double share = shares[machine] / sum * (change > 0 ? 1 + change : 1 / (1 - change));
        shares[machine] = share > LEAST_SHARE ? share : LEAST_SHARE;
    }
}

static void move_shares(PositionSearch *search, double rate) {
    const SbOrderBook *book = search->book;
    const SbInstance *instance = book->instance;
    size_t machines = (size_t)instance->machine_count;
    memset(search->load, 0, machines * sizeof *search->load);
    for (int32_t position = 0; position < book->order_count; position++) {
        int32_t order = search->matching.row_of[position];
        for (int64_t k = book->first_member[order]; k < book->first_member[order + 1]; k++) {
            int64_t pair = instance->first_pair[book->member_job[k]];
            search->load[instance->pair_machine[pair]] += instance->pair_time[pair];
        }
        move_position(machines, search->load, rate, search->values + position * machines,
                      search->lead + position * machines);
    }
}

static bool has_one_weight(const SbOrderBook *book) {
    for (int32_t order = 1; order < book->order_count; order++) {
        if (book->weight[order] != book->weight[0]) {
            return false;
        }
    }
    return true;
}

double sb_position_step_units(const SbOrderBook *book) {
    double orders = book->order_count;
    if (!sb_suits_positions(book) || !has_one_weight(book)) {
        return INFINITY;
    }
    return orders *
           (0.3 * (double)book->member_count + 8.0 * book->instance->machine_count + 20 * orders);
}

static void climb(SbOrdersProgress *progress, PositionSearch *search, SbEffort *effort) {
    const SbOrderBook *book = progress->book;
    size_t size = search->share_count + (size_t)book->order_count;
    double first_rate = FIRST_RATE / fmax(sb_orders_mean_time(progress), SB_SMALLEST_VALUE);
    for (int step = 0; step < MOST_STEPS && !sb_orders_are_settled(progress); step++) {
        sb_position_costs(book, search->values, search->later, search->cost);
        double units = sb_match_cheapest(progress->work, &search->matching, search->cost);
        if (sb_failed(progress->work)) {
            return;
        }
        set_potentials(search);
        double bound =
            sb_orders_positions_bound(book, search->cost, search->values + search->share_count);
        double *kept = sb_orders_raise_bound(progress, bound, SB_ORDERS_POSITIONS, size);
        if (kept != NULL) {
            memcpy(kept, search->values, size * sizeof *kept);
        }
        double left = 1 - fmax(sb_effort_progress(effort), (double)step / MOST_STEPS);
        move_shares(search, first_rate * left * left);
        units += book->order_count * (0.3 * (double)book->member_count + book->order_count) +
                 8.0 * (double)size;
        if (!sb_spend(progress->work, effort, units)) {
            return;
        }
    }
}

void sb_search_orders_positions(SbOrdersProgress *progress, SbEffort *effort) {
    SbWork *work = progress->work;
    const SbOrderBook *book = progress->book;
    size_t orders = (size_t)book->order_count;
    size_t shares = orders * (size_t)book->instance->machine_count;
    PositionSearch search = {.book = book,
                             .share_count = shares,
                             .values = SB_NEW(work, double, shares + orders),
                             .lead = SB_ZEROED(work, double, shares),
                             .later = SB_NEW(work, double, shares),
                             .cost = SB_NEW(work, double, orders *orders),
                             .load = SB_NEW(work, double, book->instance->machine_count),
                             .matching = sb_matching_new(work, book->order_count)};
    if (!sb_failed(work)) {
        for (size_t k = 0; k < shares; k++) {
            search.values[k] = 1;
        }
        climb(progress, &search, effort);
    }
    sb_matching_free(work, &search.matching);
    SB_RELEASE_ALL(work, search.values, search.lead, search.later, search.cost, search.load);
}
