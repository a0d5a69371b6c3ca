#include "verify/single/group.h"

#include <math.h>

#include "model/instance.h"
#include "toolkit/sort.h"

enum { LOOK_AHEAD = 16 };

SbGroup sb_whole_group(SbWork *work, long double *fixed_cost, int32_t *ids) {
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
        } else if (instance->weight[id] > 0) {
            arrival[count++] = (SbKeyed){sb_key_of(instance->pair_release[id]), id};
        }
    }
    *fixed_cost = fixed.total;
    SbGroupJob *job = sb_sort(work, arrival, count) ? SB_NEW(work, SbGroupJob, count) : NULL;
    for (; job != NULL && group.count < count; group.count++) {
        if (group.count + LOOK_AHEAD < count) {
            int64_t ahead = arrival[group.count + LOOK_AHEAD].index;
            __builtin_prefetch(&instance->pair_release[ahead]);
            __builtin_prefetch(&instance->pair_time[ahead]);
            __builtin_prefetch(&instance->weight[ahead]);
        }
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
