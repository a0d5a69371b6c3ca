/* What the LP schedule says the rest of a schedule will cost, to first order.
 *
 * Z_LP's dual solution puts a price on time. A job that the LP schedule has not finished yet costs
 * what it costs there. One that is overdue runs as soon as the LP schedule turns to a lower w/p. */
#ifndef SB_SINGLE_BEAM_FORECAST_H
#define SB_SINGLE_BEAM_FORECAST_H

#include "verify/single/prices.h"

/* A stretch of the LP schedule in which no job is released. Idle time has a ratio of 0. */
typedef struct SbStretch {
    double ratio;
    double price;       /* at its start; it falls by the ratio */
    double paid_before; /* for all earlier time */
    int32_t next_lower; /* the first later stretch with a lower ratio */
    int32_t finished;   /* the job that ends with it, or -1 */
} SbStretch;

typedef struct SbForecastJob {
    double release;
    double time;
    double weight;
    double ratio;
    double lp_cost; /* w times its mean busy time, plus the price of its time */
    int32_t last_stretch;
    int32_t resumes; /* the stretch in which it would run if overdue, as last looked up */
    int32_t number;  /* in the group */
} SbForecastJob;

typedef struct SbForecast {
    SbForecastJob *job; /* by falling w/p */
    int32_t *rank;      /* of the group's jobs in that order */
    SbStretch *stretch; /* the last is idle for ever */
    double *start;      /* by stretch, and then INFINITY */
    int32_t stretches;
} SbForecast;

/* False if the run has failed. Release the forecast either way. */
bool sb_forecast_build(SbWork *work, SbForecast *forecast, const SbGroup *group);
void sb_forecast_release(SbWork *work, const SbForecast *forecast);

/* The stretch of a time that is likely to lie soon after the start of `from`. */
static inline int32_t sb_stretch_at(const SbForecast *forecast, int32_t from, double time) {
    int32_t span = 4;
    for (; from + span < forecast->stretches && forecast->start[from + span] <= time; span *= 2) {
        from += span;
    }
    int32_t end = from + span < forecast->stretches ? from + span : forecast->stretches;
    return sb_cell_between(forecast->start, from, end - 1, time);
}

static inline double sb_paid_until(const SbForecast *forecast, int32_t at, double time) {
    const SbStretch *stretch = &forecast->stretch[at];
    double length = time - forecast->start[at];
    return stretch->paid_before + length * (stretch->price - stretch->ratio * length / 2);
}

/* What an overdue job costs beyond its LP cost. `at` must not fall from call to call. */
static inline double sb_overdue_cost(const SbForecast *forecast, int32_t rank, int32_t at,
                                     double time) {
    SbForecastJob *job = &forecast->job[rank];
    at = job->resumes > at ? job->resumes : at;
    while (forecast->stretch[at].ratio > job->ratio) {
        at = forecast->stretch[at].next_lower;
    }
    job->resumes = at;
    const SbStretch *stretch = &forecast->stretch[at];
    time = sb_later(time, forecast->start[at]);
    double price = stretch->price - stretch->ratio * (time - forecast->start[at]);
    return job->weight * time + job->time * price - job->lp_cost;
}

#endif
