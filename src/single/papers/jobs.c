#include "single/papers/jobs.h"

/* Fills `keyed` with the jobs of positive length, then the others, each part in its order. */
static bool sort_ids(SbWork *work, SbJobs *jobs, SbKeyed *keyed) {
    const SbInstance *instance = work->instance;
    for (int32_t id = 0; id < instance->job_count; id++) {
        jobs->count += instance->pair_time[id] > 0;
    }
    for (int32_t id = 0, next = 0; id < instance->job_count; id++) {
        if (instance->pair_time[id] > 0) {
            keyed[next++] =
                (SbKeyed){~sb_key_of(instance->weight[id] / instance->pair_time[id]), id};
        } else {
            keyed[jobs->count + jobs->instant_count++] =
                (SbKeyed){sb_key_of(instance->pair_release[id]), id};
        }
    }
    return sb_sort(work, keyed, jobs->count) &&
           sb_sort(work, keyed + jobs->count, jobs->instant_count) && !sb_must_stop(work);
}

static void copy_instants(SbWork *work, SbJobs *jobs, const SbKeyed *keyed) {
    SbArrival *instant = SB_NEW(work, SbArrival, jobs->instant_count);
    SbSum cost = {0};
    for (int32_t k = 0; instant != NULL && k < jobs->instant_count; k++) {
        int32_t id = (int32_t)keyed[k].index;
        instant[k] = (SbArrival){work->instance->pair_release[id], id};
        sb_sum_add(&cost, (long double)work->instance->weight[id] * instant[k].release);
    }
    jobs->instant = instant;
    jobs->instant_cost = cost.total;
}

/* Leaves the new job numbers in `keyed`, keyed by release date. */
static void copy_jobs(SbWork *work, SbJobs *jobs, SbKeyed *keyed) {
    const SbInstance *instance = work->instance;
    SbJob *job = SB_NEW(work, SbJob, jobs->count);
    for (int32_t k = 0; job != NULL && k < jobs->count && !sb_must_stop_at(work, k); k++) {
        if (k + SB_LOOK_AHEAD < jobs->count) {
            int64_t ahead = keyed[k + SB_LOOK_AHEAD].index;
            __builtin_prefetch(&instance->pair_release[ahead]);
            __builtin_prefetch(&instance->pair_time[ahead]);
            __builtin_prefetch(&instance->weight[ahead]);
        }
        int32_t id = (int32_t)keyed[k].index;
        job[k] = (SbJob){instance->pair_release[id] + 0.0, instance->pair_time[id],
                         instance->weight[id], id};
        keyed[k] = (SbKeyed){sb_key_of(job[k].release), k};
    }
    jobs->job = job;
}

SbArrival *sb_arrivals_from(SbWork *work, SbKeyed *keyed, int32_t count) {
    SbArrival *arrival = sb_sort(work, keyed, count) ? SB_NEW(work, SbArrival, count) : NULL;
    for (int32_t k = 0; arrival != NULL && k < count; k++) {
        uint64_t bits = keyed[k].key & ~(1ULL << 63U); /* undoes sb_key_of for a time */
        arrival[k].job = (int32_t)keyed[k].index;
        memcpy(&arrival[k].release, &bits, sizeof bits);
    }
    sb_release(work, keyed);
    return arrival;
}

static void *build_jobs(SbWork *work, double key) {
    (void)key;
    SbJobs *jobs = SB_ZEROED(work, SbJobs, 1);
    SbKeyed *keyed = SB_NEW(work, SbKeyed, work->instance->job_count);
    if (sb_failed(work) || !sort_ids(work, jobs, keyed)) {
        return NULL;
    }
    copy_instants(work, jobs, keyed + jobs->count);
    copy_jobs(work, jobs, keyed);
    jobs->arrival = sb_arrivals_from(work, keyed, jobs->count);
    jobs->error = sb_single_error(work->instance);
    return jobs;
}

const SbJobs *sb_single_jobs(SbWork *work) {
    return sb_shared(work, build_jobs, 0);
}

double sb_single_claim(const SbWork *work, const SbJobs *jobs, long double bound) {
    /* Our error, the verifier's, and the verifier's allowance for its own. */
    return sb_round_bound_up(work, (double)(bound * (1 - 3 * (long double)jobs->error)));
}
