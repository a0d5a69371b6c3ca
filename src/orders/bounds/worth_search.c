/* Finds the worths and shares of verify/orders/pooled.h, by multiplicative steps that shrink. A
 * machine's worth rises while it has more than its part of the work, and a shared job goes to the
 * order that delays the most weight. */
#include <string.h>

#include "orders/bounds/bounds.h"
#include "verify/orders/pooled.h"

static const double FIRST_RATE = 0.5;

/* Multiplies by about 1 + rate for a ratio far above 1, and divides by it for one far below. */
static double nudged(double value, double ratio, double rate) {
    double change = rate * (ratio - 1) / (ratio + 1);
    return fmax(1e-30, value * (change > 0 ? 1 + change : 1 / (1 - change)));
}

static void move_values(const SbOrderBook *book, const double *delayed, double rate, double *load,
                        double *values) {
    const SbInstance *instance = book->instance;
    double *shares = values + instance->machine_count;
    double worth = 0;
    double worth_of_load = 0;
    memset(load, 0, (size_t)instance->machine_count * sizeof *load);
    for (int32_t job = 0; job < instance->job_count; job++) {
        int64_t first = book->first_link[job];
        int64_t last = book->first_link[job + 1];
        double most = 0;
        for (int64_t k = first; k < last; k++) {
            most = fmax(most, delayed[book->link_order[k]]);
        }
        for (int64_t k = first; last - first > 1 && k < last; k++) {
            double *share = &shares[book->link_member[k]];
            *share = nudged(*share, delayed[book->link_order[k]] / most, 4 * rate);
        }
        int64_t pair = sb_lightest_pair(instance, values, job);
        load[instance->pair_machine[pair]] += most * instance->pair_time[pair];
    }
    for (int32_t machine = 0; machine < instance->machine_count; machine++) {
        worth += values[machine];
        worth_of_load += values[machine] * load[machine];
    }
    for (int32_t machine = 0; worth_of_load > 0 && machine < instance->machine_count; machine++) {
        values[machine] = nudged(values[machine], load[machine] * worth / worth_of_load, rate);
    }
}

void sb_search_orders_worths(SbOrdersProgress *progress, int steps, SbEffort *effort) {
    SbWork *work = progress->work;
    const SbOrderBook *book = progress->book;
    size_t size = sb_orders_pooled_size(book);
    double *values = SB_NEW(work, double, size);
    double *delayed = SB_NEW(work, double, book->order_count);
    double *load = SB_NEW(work, double, book->instance->machine_count);
    for (size_t k = 0; values != NULL && k < size; k++) {
        values[k] = 1;
    }
    for (int left = steps; left > 0 && !sb_orders_are_settled(progress); left--) {
        double bound = sb_orders_pooled_bound(work, book, values, delayed);
        double *kept = sb_orders_raise_bound(progress, bound, SB_ORDERS_POOLED, size);
        if (kept != NULL) {
            memcpy(kept, values, size * sizeof *kept);
        }
        if (!sb_spend(work, effort, sb_orders_pass_units(book) / 2) || sb_failed(work) ||
            left == 1) {
            break;
        }
        double remaining = (double)left / steps;
        move_values(book, delayed, FIRST_RATE * remaining * remaining * remaining, load, values);
    }
    SB_RELEASE_ALL(work, values, delayed, load);
}
