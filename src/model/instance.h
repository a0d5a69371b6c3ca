/* Questions about an instance that several layers of the core ask. */
#ifndef SB_MODEL_INSTANCE_H
#define SB_MODEL_INSTANCE_H

#include <math.h>

#include "schedbound.h"

static inline int64_t sb_pair_count(const SbInstance *instance) {
    return instance->first_pair[instance->job_count];
}

static inline int64_t sb_entry_count(const SbInstance *instance) {
    return instance->first_entry == NULL ? 0 : instance->first_entry[instance->job_count];
}

static inline int64_t sb_member_count(const SbInstance *instance) {
    return instance->first_member == NULL ? 0 : instance->first_member[instance->order_count];
}

static inline int64_t sb_predecessor_count(const SbInstance *instance) {
    const int64_t *first = instance->first_predecessor;
    return first == NULL ? 0 : first[instance->job_count];
}

static inline int64_t sb_closed_count(const SbInstance *instance) {
    return instance->first_closed == NULL ? 0 : instance->first_closed[instance->machine_count];
}

static inline bool sb_pauses(const SbInstance *instance, int32_t job) {
    return instance->pause != NULL && instance->pause[job] == 1;
}

/* The job's pair with this machine, or -1. */
static inline int64_t sb_pair_of(const SbInstance *instance, int32_t job, int32_t machine) {
    int64_t low = instance->first_pair[job];
    int64_t high = instance->first_pair[job + 1];
    if (instance->identical_machines) {
        return low;
    }
    if (high - low == instance->machine_count) {
        return low + machine;
    }
    while (low < high) {
        int64_t middle = low + (high - low) / 2;
        if (instance->pair_machine[middle] == machine) {
            return middle;
        }
        if (instance->pair_machine[middle] < machine) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return -1;
}

/* The listed setup with exactly this machine and these families, or -1. */
int64_t sb_listed_setup(const SbInstance *instance, int32_t machine, int32_t from, int32_t to);

/* Of the listed setups and the jobs' own; 0 without any. */
double sb_longest_setup(const SbInstance *instance);

/* On any machine; INFINITY for a job without pairs. */
static inline double sb_earliest_release(const SbInstance *instance, int32_t job) {
    double earliest = INFINITY;
    for (int64_t pair = instance->first_pair[job]; pair < instance->first_pair[job + 1]; pair++) {
        earliest =
            instance->pair_release[pair] < earliest ? instance->pair_release[pair] : earliest;
    }
    return earliest;
}

/* The memory that the instance's numbers take. */
size_t sb_instance_bytes(const SbInstance *instance);

/* The first job that may use no machine, or -1. */
int32_t sb_job_without_machine(const SbInstance *instance);

/* Whether the data forces a whole optimum, so that a lower bound may be rounded up. */
bool sb_optimum_is_whole(const SbInstance *instance, SbProblem problem);

#endif
