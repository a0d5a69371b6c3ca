#include "verify/orders/positions.h"

#include <math.h>
#include <string.h>

#include "toolkit/vectorised.h"

enum { MOST_ORDERS = 1000, MOST_MACHINES = 1000 };

bool sb_suits_positions(const SbOrderBook *book) {
    return sb_has_fixed_machines(book) && !sb_has_shared_jobs(book) &&
           book->order_count <= MOST_ORDERS && book->instance->machine_count <= MOST_MACHINES;
}

/* Sets later[machine * orders + position] to the machine's shares from that position on. */
static void add_up_shares(const SbOrderBook *book, const double *shares, double *later) {
    size_t orders = (size_t)book->order_count;
    size_t machines = (size_t)book->instance->machine_count;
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

void sb_position_costs(const SbOrderBook *book, const double *shares, double *later, double *cost) {
    const SbInstance *instance = book->instance;
    size_t orders = (size_t)book->order_count;
    add_up_shares(book, shares, later);
    memset(cost, 0, orders * orders * sizeof *cost);
    for (size_t order = 0; order < orders; order++) {
        for (int64_t k = book->first_member[order]; k < book->first_member[order + 1]; k++) {
            int64_t pair = instance->first_pair[book->member_job[k]];
            add_multiple(cost + order * orders, instance->pair_time[pair],
                         later + (size_t)instance->pair_machine[pair] * orders, orders);
        }
    }
}

SB_VECTORISED static void lower_offers(double *restrict least, const double *restrict cost,
                                       double potential, size_t count) {
    for (size_t position = 0; position < count; position++) {
        double offer = cost[position] + potential;
        least[position] = offer < least[position] ? offer : least[position];
    }
}

/* Each position takes the order whose cost plus potential is least. */
double sb_orders_positions_bound(const SbOrderBook *book, const double *cost,
                                 const double *potentials) {
    size_t orders = (size_t)book->order_count;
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
        weight = fmin(weight, book->weight[order]);
        lower_offers(least, cost + order * orders, potential, orders);
    }
    for (size_t position = 0; position < orders; position++) {
        gains += least[position];
    }
    return sb_orders_safe_difference(weight * gains, weight * losses,
                                     2 * (double)book->member_count +
                                         book->instance->machine_count);
}

double sb_derive_orders_positions(SbWork *work, const double *values, size_t count,
                                  double coverage) {
    (void)coverage;
    const SbOrderBook *book = sb_order_book(work);
    if (book == NULL) {
        return 0;
    }
    size_t orders = (size_t)book->order_count;
    size_t shares = orders * (size_t)work->instance->machine_count;
    if (!sb_suits_positions(book) || count != shares + orders) {
        return sb_fail(work, SB_FAULT,
                       "it needs fixed machines, no shared job, at most %d orders and %d machines, "
                       "and all the shares and potentials",
                       MOST_ORDERS, MOST_MACHINES);
    }
    double *later = SB_NEW(work, double, shares);
    double *cost = SB_NEW(work, double, orders *orders);
    double bound = 0;
    if (!sb_failed(work)) {
        sb_position_costs(book, values, later, cost);
        bound = sb_orders_positions_bound(book, cost, values + shares);
    }
    SB_RELEASE_ALL(work, later, cost);
    return bound;
}
