/* The positional bound for fixed machines. When the k-th order to finish is done, every machine has
 * run all jobs of the first k. So give each position shares over the machines, and the mean load
 * under those shares is a bound on its end. The sum of these is the cost of an assignment of orders
 * to positions, which a potential for each order bounds in turn. */
#include <math.h>
#include <string.h>

#include "toolkit/vectorised.h"
#include "verify/orders/bounds.h"

enum { MOST_ORDERS = 1000, MOST_MACHINES = 1000 };

bool sb_suits_positions(const SbOrdersModel *model) {
    return sb_has_fixed_machines(model) && !sb_has_shared_jobs(model) &&
           model->order_count <= MOST_ORDERS && model->instance->machine_count <= MOST_MACHINES;
}

/* Sets later[machine * orders + position] to the machine's shares from that position on. */
static void add_up_shares(const SbOrdersModel *model, const double *shares, double *later) {
    size_t orders = (size_t)model->order_count;
    size_t machines = (size_t)model->instance->machine_count;
    for (size_t position = orders; position-- > 0;) {
        const double *row = shares + position * machines;
        double sum = 0;
        for (size_t machine = 0; machine < machines; machine++) {
            sum += sb_multiplier(row[machine]);
        }
        double scale = sum > 0 ? 1 / sum : 0;
        for (size_t machine = 0; machine < machines; machine++) {
            double *own = &later[machine * orders + position];
            *own = scale * sb_multiplier(row[machine]) + (position + 1 < orders ? own[1] : 0);
        }
    }
}

SB_VECTORISED static void add_multiple(double *restrict row, double time,
                                       const double *restrict felt, size_t count) {
    for (size_t position = 0; position < count; position++) {
        row[position] += time * felt[position];
    }
}

void sb_position_costs(const SbOrdersModel *model, const double *shares, double *later,
                       double *cost) {
    const SbInstance *instance = model->instance;
    size_t orders = (size_t)model->order_count;
    add_up_shares(model, shares, later);
    memset(cost, 0, orders * orders * sizeof *cost);
    for (size_t order = 0; order < orders; order++) {
        for (int64_t k = model->first_member[order]; k < model->first_member[order + 1]; k++) {
            int64_t pair = instance->first_pair[model->member_job[k]];
            add_multiple(cost + order * orders, instance->pair_time[pair],
                         later + (size_t)instance->pair_machine[pair] * orders, orders);
        }
    }
}

SB_VECTORISED static void lower_costs(double *restrict least, const double *restrict cost,
                                      double potential, size_t count) {
    for (size_t position = 0; position < count; position++) {
        least[position] = sb_min(cost[position] + potential, least[position]);
    }
}

/* Each position takes the order whose cost plus potential is least. */
double sb_orders_positions_bound(const SbOrdersModel *model, const double *cost,
                                 const double *potentials) {
    size_t orders = (size_t)model->order_count;
    double least[MOST_ORDERS];
    double weight = INFINITY;
    long double gains = 0;
    long double losses = 0;
    for (size_t position = 0; position < orders; position++) {
        least[position] = INFINITY;
    }
    for (size_t order = 0; order < orders; order++) {
        double potential = sb_multiplier(potentials[order]);
        losses += potential;
        weight = fmin(weight, model->weight[order]);
        lower_costs(least, cost + order * orders, potential, orders);
    }
    for (size_t position = 0; position < orders; position++) {
        gains += least[position];
    }
    return sb_orders_safe_difference(weight * gains, weight * losses,
                                     2 * (double)model->member_count +
                                         model->instance->machine_count);
}

double sb_derive_orders_positions(SbWork *work, const SbOrdersModel *model, const double *values,
                                  size_t count) {
    size_t orders = (size_t)model->order_count;
    size_t shares = orders * (size_t)work->instance->machine_count;
    if (!sb_suits_positions(model) || count != shares + orders) {
        return sb_fail(work, SB_FAULT,
                       "it needs fixed machines, no shared job, at most %d orders and %d machines, "
                       "and all the shares and potentials",
                       MOST_ORDERS, MOST_MACHINES);
    }
    double *later = SB_NEW(work, double, shares);
    double *cost = SB_NEW(work, double, orders *orders);
    double bound = 0;
    if (!sb_failed(work)) {
        sb_position_costs(model, values, later, cost);
        bound = sb_orders_positions_bound(model, cost, values + shares);
    }
    SB_RELEASE(work, later, cost);
    return bound;
}
