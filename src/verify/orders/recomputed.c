/* The two bounds that need no multipliers. */
#include <math.h>

#include "check/claims.h"
#include "toolkit/heap.h"
#include "toolkit/sort.h"
#include "verify/orders/bounds.h"

/* Each order ends no earlier than it could alone. */
double sb_derive_orders_earliest(SbWork *work, const SbOrdersModel *model, const double *values,
                                 size_t count) {
    (void)values;
    if (count > 0) {
        return sb_fail(work, SB_FAULT, "it takes no values");
    }
    long double total = 0;
    for (int32_t order = 0; order < model->order_count; order++) {
        total += model->weight[order] * sb_round_bound_up(work, model->order_earliest[order]);
    }
    return work->units.is_whole && total < SB_EXACT_LIMIT
               ? (double)total
               : sb_orders_safe_difference(total, 0, model->order_count);
}

/* A job ends at least half its time after its mean busy time. Preemptive WSPT on one machine as
 * fast as all together gives the least weighted sum of those (Goemans 1997; Schulz and Skutella
 * 2002). Orders divide their weight evenly. */
double sb_derive_orders_busy_time(SbWork *work, const SbOrdersModel *model, const double *values,
                                  size_t count) {
    (void)values;
    if (count > 0 || model->class_count > 1) {
        return sb_fail(work, SB_FAULT, "it needs identical machines, and takes no values");
    }
    size_t jobs = (size_t)work->instance->job_count;
    const double *time = work->instance->pair_time;
    const double *release = work->instance->pair_release;
    double *weight = SB_NEW(work, double, jobs);
    long double *left = SB_NEW(work, long double, jobs);
    SbKeyed *arrivals = SB_NEW(work, SbKeyed, jobs);
    SbHeap ready = {SB_NEW(work, SbHeapItem, jobs), 0};
    long double total = 0;
    if (!sb_failed(work)) {
        sb_split_order_weights(model, NULL, weight);
        for (size_t job = 0; job < jobs; job++) {
            arrivals[job] = (SbKeyed){sb_key_of(release[job]), (int64_t)job};
            left[job] = (long double)time[job] / model->class_size;
            total += weight[job] * (time[job] > 0 ? time[job] / 2 : release[job]);
        }
    }
    long double now = 0;
    for (size_t next = sb_sort(work, arrivals, jobs) ? 0 : jobs + 1; next <= jobs; next++) {
        double until = next < jobs ? release[arrivals[next].index] : INFINITY;
        while (ready.count > 0 && now < until) {
            int64_t job = ready.items[0].index;
            bool ends = left[job] <= until - now;
            long double length = ends ? left[job] : until - now;
            total += weight[job] * length * model->class_size / time[job] * (now + length / 2);
            left[job] -= length;
            now = ends ? now + length : until;
            if (ends) {
                sb_heap_pop(&ready);
            }
        }
        now = until;
        if (next < jobs && time[arrivals[next].index] > 0) {
            int64_t job = arrivals[next].index;
            sb_heap_push(&ready, (SbHeapItem){-weight[job] / time[job], job});
        }
    }
    SB_RELEASE(work, weight, left, arrivals, ready.items);
    return sb_orders_safe_difference(total, 0, 4 * (double)model->member_count);
}
