#include "single/beam/forecast.h"

#include "toolkit/sort.h"

static void rank_jobs(SbWork *work, SbForecast *forecast, const SbGroup *group) {
    SbKeyed *keyed = SB_NEW(work, SbKeyed, group->count);
    for (int32_t k = 0; keyed != NULL && k < group->count; k++) {
        keyed[k] = (SbKeyed){~sb_key_of(group->job[k].weight / group->job[k].time), k};
    }
    if (keyed != NULL && sb_sort(work, keyed, group->count)) {
        for (int32_t rank = 0; rank < group->count; rank++) {
            int32_t number = (int32_t)keyed[rank].index;
            const SbGroupJob *job = &group->job[number];
            forecast->job[rank] = (SbForecastJob){
                job->release, job->time, job->weight, job->weight / job->time, 0, -1, 0, number};
            forecast->rank[number] = rank;
        }
    }
    sb_release(work, keyed);
}

static void add_stretch(SbForecast *forecast, double start, double ratio, int32_t rank) {
    forecast->start[forecast->stretches] = start;
    forecast->stretch[forecast->stretches++] = (SbStretch){.ratio = ratio, .finished = rank};
}

static void lay_out(SbForecast *forecast, const SbBusyPiece *busy, int32_t count) {
    for (int32_t k = 0; k < count; k++) {
        add_stretch(forecast, busy[k].start, busy[k].ratio, forecast->rank[busy[k].job]);
        if (k + 1 == count || busy[k + 1].start > busy[k].end) {
            add_stretch(forecast, busy[k].end, 0, -1);
        }
    }
    forecast->start[forecast->stretches] = INFINITY;
}

/* The price at a time is the integral, over all later times, of the least ratio since then.
 * Going back, the first stretch seen of a job is the one that finishes it. */
static void price_stretches(SbForecast *forecast) {
    SbStretch *stretch = forecast->stretch;
    const double *start = forecast->start;
    for (int32_t at = forecast->stretches - 2; at >= 0; at--) {
        if (stretch[at].ratio == 0) {
            continue;
        }
        int32_t lower = at + 1;
        while (stretch[lower].ratio >= stretch[at].ratio) {
            lower = stretch[lower].next_lower;
        }
        stretch[at].next_lower = lower;
        stretch[at].price = stretch[lower].price + stretch[at].ratio * (start[lower] - start[at]);
        SbForecastJob *job = &forecast->job[stretch[at].finished];
        if (job->last_stretch < 0) {
            job->last_stretch = at;
            job->lp_cost = job->weight * start[at] + job->time * stretch[at].price;
        } else {
            stretch[at].finished = -1;
        }
    }
    for (int32_t at = 1; at < forecast->stretches; at++) {
        stretch[at].paid_before = sb_paid_until(forecast, at - 1, start[at]);
    }
}

bool sb_forecast_build(SbWork *work, SbForecast *forecast, const SbGroup *group) {
    size_t most = 3 * (size_t)group->count + 1;
    *forecast = (SbForecast){.job = SB_NEW(work, SbForecastJob, group->count),
                             .rank = SB_NEW(work, int32_t, group->count),
                             .stretch = SB_NEW(work, SbStretch, most),
                             .start = SB_NEW(work, double, most)};
    SbBusyPiece *busy = SB_NEW(work, SbBusyPiece, 2 * group->count);
    int32_t count = 0;
    if (!sb_must_stop(work)) {
        rank_jobs(work, forecast, group);
    }
    if (!sb_must_stop(work)) {
        sb_group_lp_bound(work, group, busy, &count);
    }
    if (!sb_failed(work)) {
        lay_out(forecast, busy, count);
        price_stretches(forecast);
    }
    sb_release(work, busy);
    return !sb_failed(work);
}

void sb_forecast_release(SbWork *work, const SbForecast *forecast) {
    sb_release(work, forecast->job);
    sb_release(work, forecast->rank);
    sb_release(work, forecast->stretch);
    sb_release(work, forecast->start);
}
