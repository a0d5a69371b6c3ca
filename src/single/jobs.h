/* The jobs of a one-machine instance, in the two orders that every algorithm needs. */
#ifndef SB_SINGLE_JOBS_H
#define SB_SINGLE_JOBS_H

#include "run/work.h"
#include "toolkit/sort.h"
#include "verify/single/numbers.h"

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

/* For long loops: looks at the clock on every 2^14th step. */
static inline bool sb_must_stop_at(SbWork *work, int64_t step) {
    return (step & 0x3FFF) == 0x3FFF && sb_must_stop(work);
}

#endif
