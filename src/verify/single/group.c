#include "verify/single/group.h"

#include <float.h>

#include "model/instance.h"
#include "toolkit/sort.h"

bool sb_single_proof_fits(SbWork *work, size_t count, size_t expected) {
    if (work->problem != SB_SINGLE && work->problem != SB_SINGLE_PMTN) {
        return sb_fail(work, SB_FAULT, "it is not for problem '%s'",
                       sb_problem_name(work->problem));
    }
    return count == expected ||
           sb_fail(work, SB_FAULT, "it has %zu values, not %zu", count, expected);
}

double sb_single_error(const SbInstance *instance) {
    bool whole = true;
    double total = 0;
    double latest = 0;
    for (int32_t job = 0; job < instance->job_count; job++) {
        double time = instance->pair_time[job];
        double release = instance->pair_release[job];
        whole = whole && time == (double)(int64_t)time && release == (double)(int64_t)release;
        total += time;
        latest = sb_max(release, latest);
    }
    return DBL_EPSILON * (4 + (whole && latest + total < SB_EXACT_LIMIT ? 0 : instance->job_count));
}

SbGroup sb_whole_group(SbWork *work, bool keeps_weightless, int32_t *ids) {
    const SbInstance *instance = work->instance;
    SbGroup group = {.is_preemptive = work->problem == SB_SINGLE_PMTN,
                     .is_whole = sb_optimum_is_whole(instance, work->problem),
                     .error = sb_single_error(instance)};
    SbKeyed *arrival = SB_NEW(work, SbKeyed, instance->job_count);
    SbSum fixed = {0};
    int32_t count = 0;
    for (int32_t id = 0; arrival != NULL && id < instance->job_count; id++) {
        if (instance->pair_time[id] == 0) {
            sb_sum_add(&fixed, (long double)instance->weight[id] * instance->pair_release[id]);
        } else if (instance->weight[id] > 0 || keeps_weightless) {
            arrival[count++] = (SbKeyed){sb_key_of(instance->pair_release[id]), id};
        }
    }
    group.instant_cost = fixed.total;
    SbGroupJob *job = sb_sort(work, arrival, count) ? SB_NEW(work, SbGroupJob, count) : NULL;
    for (; job != NULL && group.count < count; group.count++) {
        int32_t id = (int32_t)arrival[group.count].index;
        job[group.count] =
            (SbGroupJob){instance->pair_release[id], instance->pair_time[id], instance->weight[id]};
        if (ids != NULL) {
            ids[group.count] = id;
        }
    }
    sb_release(work, arrival);
    group.job = job;
    return group;
}

double sb_group_proved(const SbGroup *group, long double bound) {
    double safe = (double)(bound * (1 - (long double)group->error));
    return group->is_whole ? ceil(safe) : safe;
}

double sb_group_proved_cost(const SbGroup *group, long double cost) {
    return group->is_whole && cost < SB_EXACT_LIMIT ? (double)cost : sb_group_proved(group, cost);
}
