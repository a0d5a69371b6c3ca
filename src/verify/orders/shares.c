/* Fixed machines. Divide each order's weight among its jobs, and solve each machine alone by WSPT
 * (Smith 1956), without release dates. The best shares give the value of the LP with Queyranne's
 * inequalities for each machine. */
#include <math.h>

#include "toolkit/sort.h"
#include "verify/orders/bounds.h"

/* An order waits for the last of its own jobs on a machine, so these count as one long job, which
 * the first of them leads. Sets each job's leader, and adds its time and weight to the leader's. */
static void bundle_jobs(const SbOrdersModel *model, int32_t *leader_on, int32_t *leader,
                        double *time, double *weight) {
    const SbInstance *instance = model->instance;
    for (int32_t order = 0; order < model->order_count; order++) {
        const int32_t *first = model->member_job + model->first_member[order];
        const int32_t *last = model->member_job + model->first_member[order + 1];
        for (const int32_t *job = first; job < last; job++) {
            leader_on[instance->pair_machine[instance->first_pair[*job]]] = -1;
        }
        for (const int32_t *job = first; job < last; job++) {
            int64_t pair = instance->first_pair[*job];
            int32_t *known = &leader_on[instance->pair_machine[pair]];
            bool is_own = model->first_link[*job + 1] - model->first_link[*job] == 1;
            if (is_own && *known >= 0) {
                leader[*job] = *known;
                time[*known] += instance->pair_time[pair];
                weight[*known] += weight[*job];
            } else {
                *known = is_own ? *job : *known;
                leader[*job] = *job;
                time[*job] = instance->pair_time[pair];
            }
        }
    }
}

double sb_orders_shares_bound(SbWork *work, const SbOrdersModel *model, const double *shares,
                              double *job_end) {
    const SbInstance *instance = model->instance;
    SbKeyed *by_ratio = SB_NEW(work, SbKeyed, model->counted_jobs);
    double *weight = SB_NEW(work, double, instance->job_count);
    int32_t *leader = SB_NEW(work, int32_t, instance->job_count);
    int32_t *leader_on = SB_NEW(work, int32_t, instance->machine_count);
    double *load = SB_ZEROED(work, double, instance->machine_count);
    double *time = job_end; /* until the job has its end */
    size_t count = 0;
    if (!sb_failed(work)) {
        sb_split_order_weights(model, shares, weight);
        bundle_jobs(model, leader_on, leader, time, weight);
    }
    for (int32_t job = 0; job < instance->job_count && !sb_failed(work); job++) {
        if (sb_job_counts(model, job) && leader[job] == job) {
            by_ratio[count++] =
                (SbKeyed){sb_key_of(time[job] > 0 ? time[job] / weight[job] : 0), job};
        }
    }
    long double total = 0;
    if (sb_sort(work, by_ratio, count)) {
        for (size_t k = 0; k < count; k++) {
            int64_t job = by_ratio[k].index;
            job_end[job] = load[instance->pair_machine[instance->first_pair[job]]] += time[job];
            total += weight[job] * job_end[job];
        }
        for (int64_t k = 0; k < model->member_count; k++) {
            job_end[model->member_job[k]] = job_end[leader[model->member_job[k]]];
        }
    }
    SB_RELEASE(work, by_ratio, weight, leader, leader_on, load);
    return sb_orders_safe_difference(total, 0, 2 * (double)model->member_count);
}

double sb_derive_orders_shares(SbWork *work, const SbOrdersModel *model, const double *values,
                               size_t count) {
    if (!sb_has_fixed_machines(model) || count != (size_t)model->member_count) {
        return sb_fail(work, SB_FAULT, "it needs one machine for each job, and all the shares");
    }
    double *end = SB_NEW(work, double, work->instance->job_count);
    double bound = sb_failed(work) ? 0 : sb_orders_shares_bound(work, model, values, end);
    sb_release(work, end);
    return bound;
}
