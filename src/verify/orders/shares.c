#include <math.h>

#include "support/sort.h"
#include "verify/orders/smith.h"

double sb_orders_shares_bound(SbWork *work, const SbOrderBook *book, const double *shares,
                              double *job_weight, double *job_end) {
    const SbInstance *instance = book->instance;
    SbKeyed *by_ratio = SB_NEW(work, SbKeyed, book->counted_jobs);
    double *load = SB_ZEROED(work, double, instance->machine_count);
    sb_split_order_weights(book, shares, job_weight);
    size_t count = 0;
    for (int32_t job = 0; job < instance->job_count && !sb_failed(work); job++) {
        if (sb_job_counts(book, job)) {
            double time = instance->pair_time[instance->first_pair[job]];
            by_ratio[count++] = (SbKeyed){sb_key_of(time > 0 ? time / job_weight[job] : 0), job};
        }
    }
    long double total = 0;
    if (sb_sort(work, by_ratio, count)) {
        for (size_t k = 0; k < count; k++) {
            int64_t job = by_ratio[k].index;
            int64_t pair = instance->first_pair[job];
            job_end[job] = load[instance->pair_machine[pair]] += instance->pair_time[pair];
            total += job_weight[job] * job_end[job];
        }
    }
    sb_release(work, by_ratio);
    sb_release(work, load);
    return sb_orders_safe_difference(total, 0, 2 * (double)book->member_count);
}

double sb_derive_orders_shares(SbWork *work, const double *values, size_t count, double coverage) {
    (void)coverage;
    const SbOrderBook *book = sb_order_book(work);
    if (book == NULL) {
        return 0;
    }
    if (!sb_has_fixed_machines(book) || count != (size_t)book->member_count) {
        return sb_fail(work, SB_FAULT, "it needs one machine for each job, and all the shares");
    }
    double *weight = SB_NEW(work, double, work->instance->job_count);
    double *end = SB_NEW(work, double, work->instance->job_count);
    double bound = sb_failed(work) ? 0 : sb_orders_shares_bound(work, book, values, weight, end);
    sb_release(work, weight);
    sb_release(work, end);
    return bound;
}
