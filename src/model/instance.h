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
