/* An instance's setups and closed periods, for those who show a schedule or complete one. Times
 * are added as decimals, so that 0.1 and 0.2 meet a period that starts at 0.3. */
#ifndef IO_BASE_SHOP_TIME_H
#define IO_BASE_SHOP_TIME_H

#include <float.h>
#include <math.h>

#include "schedbound.h"

static inline bool has_setups(const SbInstance *instance) {
    return instance->setup != NULL || instance->setup_count > 0;
}

/* Whether the job's work may be spread over several open periods. */
static inline bool job_pauses(const SbInstance *instance, int32_t job) {
    return instance->first_closed != NULL && instance->pause != NULL && instance->pause[job] == 1;
}

/* What a job needs on a machine. On one that it may not use, that is nothing, at any time. */
typedef struct Need {
    double time, release;
    bool is_allowed;
} Need;

Need need_on(const SbInstance *instance, int32_t job, int32_t machine);

/* A time that was worked out must not pass a limit by its own rounding error. */
static inline double snapped(double time, double limit) {
    return fabs(time - limit) <= DBL_EPSILON * fabs(limit) ? limit : time;
}

/* Some of a machine's closed periods, in rising order. */
typedef struct Periods {
    const double *start, *end;
    int64_t count;
} Periods;

/* Those that overlap the time between the two moments. */
Periods closed_between(const SbInstance *instance, int32_t machine, double from, double to);

/* The earliest moment by which so much open time has passed since `start`. */
double after_open_time(const SbInstance *instance, int32_t machine, double start, double amount);

/* The latest moment that leaves so much open time before `end`. */
double before_open_time(const SbInstance *instance, int32_t machine, double end, double amount);

/* The first open moment from `start` on that stays open for `length`. */
double first_fit(const SbInstance *instance, int32_t machine, double start, double length);

#endif
