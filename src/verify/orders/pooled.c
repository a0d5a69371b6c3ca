#include "verify/orders/pooled.h"

#include <math.h>

#include "toolkit/sort.h"

size_t sb_orders_pooled_size(const SbOrderBook *book) {
    return (size_t)book->instance->machine_count +
           (sb_has_shared_jobs(book) ? (size_t)book->member_count : 0);
}

static double size_on(const SbInstance *instance, const double *worths, int64_t pair) {
    return sb_multiplier(worths[instance->pair_machine[pair]]) * instance->pair_time[pair];
}

int64_t sb_lightest_pair(const SbInstance *instance, const double *worths, int32_t job) {
    int64_t lightest = instance->first_pair[job];
    double least = INFINITY;
    for (int64_t pair = lightest; pair < instance->first_pair[job + 1]; pair++) {
        double size = size_on(instance, worths, pair);
        lightest = size < least ? pair : lightest;
        least = size < least ? size : least;
    }
    return lightest;
}

/* Adds the time that the pooled machine needs for the job to its orders' lengths. */
static void divide_job(const SbOrderBook *book, const double *shares, int32_t job, double time,
                       double *length) {
    int64_t first = book->first_link[job];
    int64_t last = book->first_link[job + 1];
    if (last - first == 1) {
        length[book->link_order[first]] += time;
        return;
    }
    double sum = 0;
    for (int64_t k = first; k < last; k++) {
        sum += sb_multiplier(shares[book->link_member[k]]);
    }
    for (int64_t k = first; sum > 0 && k < last; k++) {
        double part = sb_multiplier(shares[book->link_member[k]]) / sum;
        length[book->link_order[k]] += part >= 1e-30 ? part * time : 0;
    }
}

double sb_orders_pooled_bound(SbWork *work, const SbOrderBook *book, const double *values,
                              double *delayed) {
    const SbInstance *instance = book->instance;
    double *length = SB_ZEROED(work, double, book->order_count);
    SbKeyed *by_ratio = SB_NEW(work, SbKeyed, book->order_count);
    double speed = 0;
    for (int32_t machine = 0; machine < instance->machine_count; machine++) {
        speed += sb_multiplier(values[machine]);
    }
    for (int32_t job = 0;
         job < instance->job_count && speed > 0 && !sb_orders_must_stop_at(work, job); job++) {
        double size = size_on(instance, values, sb_lightest_pair(instance, values, job));
        divide_job(book, values + instance->machine_count, job, size / speed, length);
    }
    for (int32_t order = 0; order < book->order_count && !sb_failed(work); order++) {
        by_ratio[order] = (SbKeyed){sb_key_of(length[order] / book->weight[order]), order};
    }
    long double total = 0;
    double weight = 0;
    for (int32_t k = sb_sort(work, by_ratio, (size_t)book->order_count) ? book->order_count : 0;
         k > 0; k--) {
        int64_t order = by_ratio[k - 1].index;
        weight += book->weight[order];
        total += weight * length[order];
        if (delayed != NULL) {
            delayed[order] = weight;
        }
    }
    SB_RELEASE_ALL(work, length, by_ratio);
    return sb_orders_safe_difference(total, 0,
                                     3 * (double)book->member_count + instance->machine_count);
}

double sb_derive_orders_pooled(SbWork *work, const double *values, size_t count, double coverage) {
    (void)coverage;
    const SbOrderBook *book = sb_order_book(work);
    if (book == NULL) {
        return 0;
    }
    if (count != sb_orders_pooled_size(book)) {
        return sb_fail(work, SB_FAULT, "it has the wrong number of worths and shares");
    }
    return sb_orders_pooled_bound(work, book, values, NULL);
}
