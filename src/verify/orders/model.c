#include "verify/orders/model.h"

#include <float.h>
#include <math.h>
#include <string.h>

#include "model/instance.h"

static double earliest_in_one_piece(const SbInstance *instance, int32_t job) {
    double earliest = INFINITY;
    for (int64_t pair = instance->first_pair[job]; pair < instance->first_pair[job + 1]; pair++) {
        earliest = sb_min(instance->pair_release[pair] + instance->pair_time[pair], earliest);
    }
    return earliest;
}

/* The job moves to a faster machine as soon as one is released. */
static double earliest_with_migration(const SbInstance *instance, int32_t job) {
    double now = 0;
    double left = 1;
    double time = INFINITY;
    for (int moves = 0;; moves++) {
        double next = INFINITY;
        double next_time = INFINITY;
        for (int64_t pair = instance->first_pair[job]; pair < instance->first_pair[job + 1];
             pair++) {
            double release = instance->pair_release[pair];
            double faster = instance->pair_time[pair];
            if (faster < time && (release < next || (release == next && faster < next_time))) {
                next = release;
                next_time = faster;
            }
        }
        double end = now + left * time;
        if (end <= next) {
            return end * (1 - 4 * DBL_EPSILON * (moves - 1));
        }
        left = fmax(0, left - (next - now) / time);
        now = next;
        time = next_time;
    }
}

static void add_member(SbOrdersModel *model, int32_t job) {
    if (model->job_earliest[job] > 0) {
        model->member_job[model->member_count++] = job;
        model->first_link[job + 1]++;
        double *earliest = &model->order_earliest[model->order_count];
        *earliest = sb_max(model->job_earliest[job], *earliest);
    }
}

/* The order's jobs, each at its fastest, spread evenly over the machines from the first release. */
static double earliest_by_volume(const SbOrdersModel *model, int32_t order) {
    const SbInstance *instance = model->instance;
    double volume = 0;
    double start = INFINITY;
    for (int64_t k = model->first_member[order]; k < model->first_member[order + 1]; k++) {
        int32_t job = model->member_job[k];
        start = sb_min(sb_earliest_release(instance, job), start);
        volume += sb_shortest_time(instance, job);
    }
    return sb_orders_safe_difference(start + volume / instance->machine_count, 0,
                                     (double)sb_order_size(model, order));
}

static void list_orders(SbOrdersModel *model, int32_t listed) {
    const SbInstance *instance = model->instance;
    bool is_implied = instance->order_count == 0;
    for (int32_t order = 0; order < listed; order++) {
        double weight = is_implied ? instance->weight[order] : instance->order_weight[order];
        if (weight == 0) {
            continue;
        }
        if (is_implied) {
            add_member(model, order);
        } else {
            for (int64_t k = instance->first_member[order]; k < instance->first_member[order + 1];
                 k++) {
                add_member(model, instance->member_job[k]);
            }
        }
        if (model->member_count > model->first_member[model->order_count]) {
            model->weight[model->order_count++] = weight;
            model->first_member[model->order_count] = model->member_count;
        }
    }
}

/* first_link[j + 1] comes in as job j's number of orders, and serves as its cursor. */
static void link_jobs(SbOrdersModel *model) {
    int64_t links = 0;
    for (int32_t job = 0; job < model->instance->job_count; job++) {
        int64_t count = model->first_link[job + 1];
        model->first_link[job + 1] = links;
        links += count;
    }
    for (int32_t order = 0; order < model->order_count; order++) {
        for (int64_t k = model->first_member[order]; k < model->first_member[order + 1]; k++) {
            int64_t link = model->first_link[model->member_job[k] + 1]++;
            model->link_order[link] = order;
            model->link_member[link] = k;
        }
    }
}

static void describe_jobs(SbOrdersModel *model) {
    const SbInstance *instance = model->instance;
    model->has_whole_times = true;
    for (int32_t job = 0; job < instance->job_count; job++) {
        if (!sb_job_counts(model, job)) {
            continue;
        }
        model->counted_jobs++;
        for (int64_t pair = instance->first_pair[job]; pair < instance->first_pair[job + 1];
             pair++) {
            double time = instance->pair_time[pair];
            double release = instance->pair_release[pair];
            model->counted_pairs++;
            model->has_release_dates |= release > 0;
            model->has_whole_times &=
                time == (double)(int64_t)time && release == (double)(int64_t)release;
        }
    }
}

static void *build_model(SbWork *work, double key) {
    (void)key;
    const SbInstance *instance = work->instance;
    int32_t jobs = instance->job_count;
    int32_t orders = instance->order_count > 0 ? instance->order_count : jobs;
    int64_t members = instance->order_count > 0 ? instance->first_member[orders] : jobs;
    SbOrdersModel *model = SB_NEW(work, SbOrdersModel, 1);
    int32_t class_size = instance->identical_machines ? instance->machine_count : 1;
    SbOrdersModel empty = {.instance = instance,
                           .is_preemptive = work->problem == SB_ORDERS_PMTN,
                           .class_count = instance->machine_count / class_size,
                           .class_size = class_size,
                           .weight = SB_NEW(work, double, orders),
                           .order_earliest = SB_ZEROED(work, double, orders),
                           .first_member = SB_ZEROED(work, int64_t, orders + 1),
                           .member_job = SB_NEW(work, int32_t, members),
                           .first_link = SB_ZEROED(work, int64_t, jobs + 1),
                           .link_order = SB_NEW(work, int32_t, members),
                           .link_member = SB_NEW(work, int64_t, members),
                           .job_earliest = SB_NEW(work, double, jobs)};
    if (sb_failed(work)) {
        return NULL;
    }
    *model = empty;
    for (int32_t job = 0; job < jobs; job++) {
        if (sb_must_stop_at(work, job)) {
            return NULL;
        }
        model->job_earliest[job] = model->is_preemptive ? earliest_with_migration(instance, job)
                                                        : earliest_in_one_piece(instance, job);
    }
    list_orders(model, orders);
    for (int32_t order = 0; order < model->order_count; order++) {
        if (sb_order_size(model, order) > instance->machine_count) {
            model->order_earliest[order] =
                fmax(model->order_earliest[order], earliest_by_volume(model, order));
        }
    }
    link_jobs(model);
    describe_jobs(model);
    return model;
}

const SbOrdersModel *sb_orders_model(SbWork *work) {
    if (work->problem != SB_ORDERS && work->problem != SB_ORDERS_PMTN) {
        sb_fail(work, SB_FAULT, "it is for the problems 'orders' and 'orders-pmtn'");
    }
    return sb_shared(work, build_model, 0);
}

void sb_split_order_weights(const SbOrdersModel *model, const double *shares, double *job_weight) {
    memset(job_weight, 0, (size_t)model->instance->job_count * sizeof *job_weight);
    for (int32_t order = 0; order < model->order_count; order++) {
        int64_t first = model->first_member[order];
        int64_t last = model->first_member[order + 1];
        long double sum = 0;
        for (int64_t k = first; shares != NULL && k < last; k++) {
            sum += sb_multiplier(shares[k]);
        }
        double each = model->weight[order] / (sum > 0 ? (double)sum : (double)(last - first));
        for (int64_t k = first; k < last; k++) {
            double share = shares != NULL && sum > 0 ? sb_multiplier(shares[k]) : 1;
            job_weight[model->member_job[k]] += each * share;
        }
    }
}

double sb_orders_safe_difference(long double gains, long double losses, double terms) {
    /* A sum in double precision over a job's orders or an order's jobs has at most `terms` too. */
    long double error = (64 + terms) * DBL_EPSILON * (gains + losses);
    double bound = (double)(gains - losses - error);
    return bound > 0 && isfinite(bound) ? bound : 0;
}
