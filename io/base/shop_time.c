#include "base/shop_time.h"

#include "base/number_text.h"

Need need_on(const SbInstance *instance, int32_t job, int32_t machine) {
    for (int64_t pair = instance->first_pair[job]; pair < instance->first_pair[job + 1]; pair++) {
        if (instance->identical_machines || instance->pair_machine[pair] == machine) {
            return (Need){instance->pair_time[pair], instance->pair_release[pair], true};
        }
    }
    return (Need){0, 0, false};
}

/* The first place in low .. high - 1 whose value is above the limit, or else high. */
static int64_t first_above(const double *values, int64_t low, int64_t high, double limit) {
    while (low < high) {
        int64_t middle = low + (high - low) / 2;
        if (values[middle] > limit) {
            high = middle;
        } else {
            low = middle + 1;
        }
    }
    return low;
}

Periods closed_between(const SbInstance *instance, int32_t machine, double from, double to) {
    const int64_t *first = instance->first_closed;
    if (first == NULL || first[machine] == first[machine + 1]) {
        return (Periods){NULL, NULL, 0};
    }
    int64_t low = first_above(instance->closed_end, first[machine], first[machine + 1], from);
    int64_t high =
        first_above(instance->closed_start, low, first[machine + 1], nextafter(to, -INFINITY));
    return (Periods){instance->closed_start + low, instance->closed_end + low, high - low};
}

/* The end, which is the limit if it passes that by no more than a piece's length may be off. */
static double end_near(double start, double length, double limit) {
    double end = decimal_difference(start, -length);
    return end > limit && end - limit <= 1.5 * DBL_EPSILON * (limit + length) ? limit : end;
}

double after_open_time(const SbInstance *instance, int32_t machine, double start, double amount) {
    Periods closed = closed_between(instance, machine, start, INFINITY);
    for (int64_t k = 0; amount > 0 && k < closed.count; k++) {
        double end = end_near(start, amount, closed.start[k]);
        if (end <= closed.start[k]) {
            return end;
        }
        amount = decimal_difference(amount, fmax(decimal_difference(closed.start[k], start), 0));
        start = closed.end[k];
    }
    return amount > 0 ? fmax(decimal_difference(start, -amount), nextafter(start, INFINITY))
                      : start;
}

double before_open_time(const SbInstance *instance, int32_t machine, double end, double amount) {
    Periods closed = closed_between(instance, machine, -INFINITY, end);
    for (int64_t k = closed.count - 1; amount > 0 && k >= 0; k--) {
        double start = snapped(decimal_difference(end, amount), closed.end[k]);
        if (start >= closed.end[k]) {
            return start;
        }
        amount = decimal_difference(amount, fmax(decimal_difference(end, closed.end[k]), 0));
        end = closed.start[k];
    }
    return amount > 0 ? decimal_difference(end, amount) : end;
}

double first_fit(const SbInstance *instance, int32_t machine, double start, double length) {
    Periods closed = closed_between(instance, machine, start, INFINITY);
    for (int64_t k = 0; k < closed.count; k++) {
        if (start < closed.start[k] &&
            end_near(start, length, closed.start[k]) <= closed.start[k]) {
            break;
        }
        start = closed.end[k];
    }
    return start;
}
