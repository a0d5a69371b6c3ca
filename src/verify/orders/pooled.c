/* The surrogate relaxation to one machine. Give each machine a multiplier, and measure a job by the
 * least multiplier times time that it can take. The machines together get through the sum of their
 * multipliers in a unit of time, and on one such machine WSPT is optimal (Smith 1956). Orders that
 * share a job divide it; release dates are ignored. Unlike the prices, this bound knows that a
 * large order delays itself. */
#include <math.h>

#include "verify/orders/bounds.h"

double sb_pooled_speed(const SbOrdersModel *model, const double *multipliers) {
    double speed = 0;
    for (int32_t machine = 0; machine < model->class_count; machine++) {
        speed += model->class_size * sb_multiplier(multipliers[machine]);
    }
    return speed;
}

int64_t sb_lightest_pair(const SbInstance *instance, const double *multipliers, int32_t job) {
    int64_t lightest = instance->first_pair[job];
    double least = INFINITY;
    for (int64_t pair = lightest; pair < instance->first_pair[job + 1]; pair++) {
        double size = sb_pooled_size(instance, multipliers, pair);
        lightest = size < least ? pair : lightest;
        least = size < least ? size : least;
    }
    return lightest;
}

/* Adds the time that the pooled machine needs for the job to its orders' lengths. */
static void divide_job(const SbOrdersModel *model, const double *shares, int32_t job, double time,
                       double *length) {
    int64_t first = model->first_link[job];
    int64_t last = model->first_link[job + 1];
    if (last - first == 1) {
        length[model->link_order[first]] += time;
        return;
    }
    double sum = 0;
    for (int64_t k = first; k < last; k++) {
        sum += sb_multiplier(shares[model->link_member[k]]);
    }
    for (int64_t k = first; sum > 0 && k < last; k++) {
        double part = sb_multiplier(shares[model->link_member[k]]) / sum;
        length[model->link_order[k]] += part >= 1e-30 ? part * time : 0;
    }
}

bool sb_sort_pooled_orders(SbWork *work, const SbOrdersModel *model, const double *values,
                           double *length, SbKeyed *by_ratio) {
    const SbInstance *instance = model->instance;
    double speed = sb_pooled_speed(model, values);
    for (int32_t job = 0; job < instance->job_count && speed > 0 && !sb_must_stop_at(work, job);
         job++) {
        double size = sb_pooled_size(instance, values, sb_lightest_pair(instance, values, job));
        divide_job(model, values + model->class_count, job, size / speed, length);
    }
    for (int32_t order = 0; order < model->order_count && !sb_failed(work); order++) {
        by_ratio[order] = (SbKeyed){sb_key_of(length[order] / model->weight[order]), order};
    }
    return sb_sort(work, by_ratio, (size_t)model->order_count);
}

double sb_orders_pooled_bound(SbWork *work, const SbOrdersModel *model, const double *values,
                              double *delayed) {
    double *length = SB_ZEROED(work, double, model->order_count);
    SbKeyed *by_ratio = SB_NEW(work, SbKeyed, model->order_count);
    long double total = 0;
    double weight = 0;
    for (int32_t k =
             sb_sort_pooled_orders(work, model, values, length, by_ratio) ? model->order_count : 0;
         k > 0; k--) {
        int64_t order = by_ratio[k - 1].index;
        weight += model->weight[order];
        total += weight * length[order];
        if (delayed != NULL) {
            delayed[order] = weight;
        }
    }
    SB_RELEASE(work, length, by_ratio);
    return sb_orders_safe_difference(
        total, 0, 3 * (double)model->member_count + model->instance->machine_count);
}

double sb_derive_orders_pooled(SbWork *work, const SbOrdersModel *model, const double *values,
                               size_t count) {
    if (count != sb_orders_pooled_size(model)) {
        return sb_fail(work, SB_FAULT, "it has the wrong number of multipliers and shares");
    }
    return sb_orders_pooled_bound(work, model, values, NULL);
}
