/* The jobs of a one-machine instance, in the two orders that every algorithm needs. */
#ifndef SB_SINGLE_PAPERS_JOBS_H
#define SB_SINGLE_PAPERS_JOBS_H

#include "toolkit/sort.h"
#include "verify/single/proofs.h"

typedef struct SbJob {
    double release;
    double time;
    double weight;
    int32_t id; /* its index in the instance */
} SbJob;

typedef struct SbArrival {
    double release;
    int32_t job;
} SbArrival;

/* Jobs of length zero complete at their release dates in every schedule, so the algorithms never
 * see them. The others are numbered as in the papers: by falling w/p, ties in input order. */
typedef struct SbJobs {
    int32_t count;
    const SbJob *job;
    const SbArrival *arrival; /* by rising release date */
    int32_t instant_count;
    const SbArrival *instant; /* the jobs of length zero, by release date; `job` is an id */
    long double instant_cost;
    double error; /* the share by which rounding may move a computed cost or bound */
} SbJobs;

/* Shared by the runs of a solver. NULL if the run has failed. */
const SbJobs *sb_single_jobs(SbWork *work);

/* Sorts jobs that are keyed by a time into arrivals, and releases `keyed`. */
SbArrival *sb_arrivals_from(SbWork *work, SbKeyed *keyed, int32_t count);

/* A bound that was computed in floating point, as it may be reported. */
double sb_single_claim(const SbWork *work, const SbJobs *jobs, long double bound);

/* A million jobs do not fit the cache, so loops over a list of them fetch this far ahead. */
enum { SB_LOOK_AHEAD = 16 };

/* Job list[k], for a loop that goes up to `count`. */
static inline const SbJob *sb_listed_job(const SbJobs *jobs, const int32_t *list, int32_t k,
                                         int32_t count) {
    __builtin_prefetch(&jobs->job[list[k + SB_LOOK_AHEAD < count ? k + SB_LOOK_AHEAD : k]]);
    return &jobs->job[list[k]];
}

/* The number arrival[k].job, for a loop that goes in steps of 1 or -1. */
static inline int32_t sb_arriving_job(const SbJobs *jobs, const SbArrival *arrival, int32_t k,
                                      int32_t step) {
    int32_t ahead = k + step * SB_LOOK_AHEAD;
    __builtin_prefetch(&jobs->job[arrival[ahead >= 0 && ahead < jobs->count ? ahead : k].job]);
    return arrival[k].job;
}

#endif
