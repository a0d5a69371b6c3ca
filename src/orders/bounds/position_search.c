/* Finds the shares of verify/orders/bounds.h. Each step assigns the orders to the positions, and
 * moves each position's shares towards the machines that are then most loaded, by multiplicative
 * steps that shrink. */
#include <string.h>

#include "orders/bounds/bounds.h"
#include "orders/bounds/matching.h"

enum { MOST_STEPS = 1000 };
static const double FIRST_RATE = 0.1; /* for a lead of a mean job */
static const double LEAD_BLEND = 0.15;
static const double LEAST_SHARE = 1e-4;

typedef struct PositionSearch {
    const SbOrdersModel *model;
    size_t share_count;
    double *values; /* the shares, then the potentials */
    double *lead;   /* like the shares: a running mean of how far the load is above the mean */
    double *later;
    double *cost;
    double *load;
    SbMatching matching; /* of orders to positions */
} PositionSearch;

/* Turns the positions' potentials into the least potentials that are not negative. */
static void set_potentials(PositionSearch *search) {
    const SbMatching *matching = &search->matching;
    double *potentials = search->values + search->share_count;
    double most = -INFINITY;
    for (int32_t order = 0; order < matching->size; order++) {
        int32_t position = matching->column_of[order];
        potentials[order] = search->cost[(int64_t)order * matching->size + position] +
                            matching->potential[position];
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
        lead[machine] += LEAD_BLEND * (load[machine] - mean - lead[machine]);
        shares[machine] =
            sb_max(sb_scaled_by(shares[machine] / sum, rate * lead[machine]), LEAST_SHARE);
    }
}

static void move_shares(PositionSearch *search, double rate) {
    const SbOrdersModel *model = search->model;
    const SbInstance *instance = model->instance;
    size_t machines = (size_t)instance->machine_count;
    memset(search->load, 0, machines * sizeof *search->load);
    for (int32_t position = 0; position < model->order_count; position++) {
        int32_t order = search->matching.row_of[position];
        for (int64_t k = model->first_member[order]; k < model->first_member[order + 1]; k++) {
            int64_t pair = instance->first_pair[model->member_job[k]];
            search->load[instance->pair_machine[pair]] += instance->pair_time[pair];
        }
        move_position(machines, search->load, rate, search->values + position * machines,
                      search->lead + position * machines);
    }
}

static bool has_one_weight(const SbOrdersModel *model) {
    for (int32_t order = 1; order < model->order_count; order++) {
        if (model->weight[order] != model->weight[0]) {
            return false;
        }
    }
    return true;
}

double sb_position_step_units(const SbOrdersModel *model) {
    double orders = model->order_count;
    if (!sb_suits_positions(model) || !has_one_weight(model)) {
        return INFINITY;
    }
    return orders *
           (0.3 * (double)model->member_count + 8.0 * model->instance->machine_count + 20 * orders);
}

static void ascend(SbOrdersRun *run, PositionSearch *search, SbEffort *effort) {
    const SbOrdersModel *model = run->model;
    size_t size = search->share_count + (size_t)model->order_count;
    double first_rate = FIRST_RATE / fmax(sb_orders_mean_time(run), SB_SMALLEST_VALUE);
    for (int step = 0; step < MOST_STEPS && !sb_incumbent_is_final(&run->incumbent); step++) {
        sb_position_costs(model, search->values, search->later, search->cost);
        double units = sb_match_cheapest(run->work, &search->matching, search->cost);
        if (sb_failed(run->work)) {
            return;
        }
        set_potentials(search);
        double bound =
            sb_orders_positions_bound(model, search->cost, search->values + search->share_count);
        sb_incumbent_offer_bound(&run->incumbent, bound,
                                 (SbCertificate){SB_ORDERS_POSITIONS, search->values, size});
        double left = 1 - fmax(sb_effort_progress(effort), (double)step / MOST_STEPS);
        move_shares(search, first_rate * left * left);
        units += model->order_count * (0.3 * (double)model->member_count + model->order_count) +
                 8.0 * (double)size;
        if (!sb_spend(run->work, effort, units)) {
            return;
        }
    }
}

void sb_search_orders_positions(SbOrdersRun *run, SbEffort *effort) {
    SbWork *work = run->work;
    const SbOrdersModel *model = run->model;
    size_t orders = (size_t)model->order_count;
    size_t shares = orders * (size_t)model->instance->machine_count;
    PositionSearch search = {.model = model,
                             .share_count = shares,
                             .values = SB_NEW(work, double, shares + orders),
                             .lead = SB_ZEROED(work, double, shares),
                             .later = SB_NEW(work, double, shares),
                             .cost = SB_NEW(work, double, orders *orders),
                             .load = SB_NEW(work, double, model->instance->machine_count),
                             .matching = sb_matching_new(work, model->order_count)};
    if (!sb_failed(work)) {
        for (size_t k = 0; k < shares; k++) {
            search.values[k] = 1;
        }
        ascend(run, &search, effort);
    }
    sb_matching_free(work, &search.matching);
    SB_RELEASE(work, search.values, search.lead, search.later, search.cost, search.load);
}
