/* The presolved instance: the part that costs anything, as the bounds and algorithms read it.
 *
 * A job that can take no time at time 0 delays nothing, and is left out of its orders. An order
 * counts if it has a positive weight and a job left; without orders, each job is one. A job counts
 * if it is in an order that counts. Jobs keep the instance's numbers, and orders close ranks. */
#ifndef SB_VERIFY_ORDERS_MODEL_H
#define SB_VERIFY_ORDERS_MODEL_H

#include "run/work.h"
#include "toolkit/numbers.h"

typedef struct SbOrdersModel {
    const SbInstance *instance;
    bool is_preemptive;
    /* Pairs name a class of machines: one of all identical machines, or else one for each. */
    int32_t class_count;
    int32_t class_size;

    int32_t order_count;
    double *weight;
    double *order_earliest; /* a bound on its end, were it alone */
    int64_t *first_member;
    int32_t *member_job;
    int64_t member_count;

    /* The same memberships by job. */
    int64_t *first_link;
    int32_t *link_order;
    int64_t *link_member;
    double *job_earliest; /* when the job could end with all machines to itself */

    /* Of the jobs that count. */
    int32_t counted_jobs;
    int64_t counted_pairs;
    bool has_release_dates;
    bool has_whole_times;
} SbOrdersModel;

/* Shared between runs. NULL if the run has failed, as it does under another family's problem. */
const SbOrdersModel *sb_orders_model(SbWork *work);

static inline bool sb_job_counts(const SbOrdersModel *model, int32_t job) {
    return model->first_link[job + 1] > model->first_link[job];
}

static inline int64_t sb_order_size(const SbOrdersModel *model, int32_t order) {
    return model->first_member[order + 1] - model->first_member[order];
}

static inline double sb_shortest_time(const SbInstance *instance, int32_t job) {
    double shortest = instance->pair_time[instance->first_pair[job]];
    for (int64_t pair = instance->first_pair[job] + 1; pair < instance->first_pair[job + 1];
         pair++) {
        shortest = sb_min(instance->pair_time[pair], shortest);
    }
    return shortest;
}

/* Some order has several jobs. */
static inline bool sb_has_real_orders(const SbOrdersModel *model) {
    return model->member_count > model->order_count;
}

/* Some job is in several orders. */
static inline bool sb_has_shared_jobs(const SbOrdersModel *model) {
    return model->member_count > model->counted_jobs;
}

/* Every job has one machine. */
static inline bool sb_has_fixed_machines(const SbOrdersModel *model) {
    return model->class_size == 1 && model->counted_pairs == model->counted_jobs;
}

/* A stored multiplier as the proofs read it. Its range keeps products with the data finite. */
static inline double sb_multiplier(double value) {
    return value >= 1e-100 && value <= 1e100 ? value : 0;
}

/* Divides each order's weight among its jobs in proportion to the members' shares (equally, if
 * they are all 0 or NULL), and adds up what each job gets. As an order ends no earlier than any of
 * its jobs, a schedule costs at least the sum of job_weight times the job's completion time. */
void sb_split_order_weights(const SbOrdersModel *model, const double *shares, double *job_weight);

/* gains - losses, less what rounding can have added: each is a long double sum of `terms` numbers
 * that are not negative and took a few dozen operations each. */
double sb_orders_safe_difference(long double gains, long double losses, double terms);

#endif
