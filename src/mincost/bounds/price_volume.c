/* Subgradients of the Lagrangian dual in the rates, for the volume algorithm. */
#include "mincost/bounds/price_volume.h"

#include "check/claims.h"

static const double POLYAK_STEP = 1.5; /* beyond the target, since any positive value will do */

typedef struct Ascent {
    const SbPricing *pricing;
    SbPrices *prices;
    SbVolume volume;
    double *mass; /* the time that each point's rate prices */
    SbPricedJob *jobs;
    double *change; /* in the number of jobs that run through a whole segment */
} Ascent;

static int32_t segment_at(const SbPrices *prices, int32_t machine, double time) {
    const int32_t *first = &prices->first_point[machine];
    return first[0] + sb_point_before(prices->points + first[0], first[1] - first[0], time);
}

/* Returns NULL if the instance has no entries. */
static int32_t *locate_entries(SbWork *work, const SbCostModel *model, const SbPrices *prices,
                               SbEffort *effort) {
    int32_t *points = NULL;
    double units = 40 * sb_cache_factor(prices->first_point[model->class_count]);
    for (int32_t k = 0; k < model->option_count && !sb_failed(work); k++) {
        const SbOption *option = &model->options[k];
        if (option->is_fixed) {
            points = points != NULL ? points : SB_NEW(work, int32_t, 2.0 * model->option_count);
            if (points == NULL || (!sb_spend(work, effort, units) && sb_time_is_up(work))) {
                sb_release(work, points);
                return NULL;
            }
            points[2 * (size_t)k] = segment_at(prices, option->machine, option->release);
            points[2 * (size_t)k + 1] = segment_at(prices, option->machine, option->deadline);
        }
    }
    return points;
}

/* Adds to the use of all time before this one, which lies in segment k. */
static void use_until(Ascent *ascent, int32_t machine, int32_t k, double time, double share) {
    const SbPrices *prices = ascent->prices;
    int32_t first = prices->first_point[machine];
    if (time > prices->points[first].time) {
        ascent->change[first] += share;
        ascent->change[k] -= share;
        ascent->volume.gradient[k] += share * (time - prices->points[k].time);
    }
}

static void use_place(Ascent *ascent, const SbPricedJob *place) {
    const SbPrices *prices = ascent->prices;
    const SbOption *option = &ascent->pricing->model->options[place->option];
    int32_t machine = option->machine;
    if (prices->first_point[machine] == prices->first_point[machine + 1]) {
        return;
    }
    double times[2] = {sb_option_start(option, place->end), place->end};
    for (int side = 1; side >= 0; side--) {
        int32_t k = option->is_fixed && prices->entry_points != NULL
                        ? prices->entry_points[2 * (size_t)place->option + side]
                        : segment_at(prices, machine, times[side]);
        use_until(ascent, machine, k, times[side], side == 1 ? place->share : -place->share);
    }
}

/* A point's subgradient is the mean number of jobs on its time, less the number of machines. */
static void find_gradient(Ascent *ascent) {
    const SbCostModel *model = ascent->pricing->model;
    SbVolume *volume = &ascent->volume;
    for (size_t k = 0; k < volume->count; k++) {
        volume->gradient[k] = ascent->change[k] = 0;
    }
    for (int32_t job = 0; job < model->job_count; job++) {
        if (ascent->jobs[job].share > 0) {
            use_place(ascent, &ascent->jobs[job]);
        }
    }
    double running = 0;
    for (size_t k = 0; k < volume->count; k++) {
        running += ascent->change[k];
        double time = ascent->mass[k];
        volume->gradient[k] =
            time > 0 ? volume->gradient[k] / time + running - model->class_size : 0;
    }
}

static void update_hints(const Ascent *ascent, bool is_best) {
    SbJobHint *hints = ascent->pricing->hints;
    double blend = ascent->volume.blend;
    for (int32_t job = 0; hints != NULL && job < ascent->pricing->model->job_count; job++) {
        const SbPricedJob *place = &ascent->jobs[job];
        hints[job].share += blend * (place->share - hints[job].share);
        hints[job].end += blend * (place->end - hints[job].end);
        hints[job].value = is_best ? place->value : hints[job].value;
        hints[job].option = -1;
    }
}

static void set_rates(SbPrices *prices, const double *rates, int32_t count) {
    for (int32_t k = 0; k < count; k++) {
        prices->points[k].rate = rates[k];
    }
}

static void start_from_prices(Ascent *ascent) {
    const SbPrices *prices = ascent->prices;
    const SbPricePoint *points = prices->points;
    SbVolume *volume = &ascent->volume;
    volume->mass = ascent->mass;
    volume->is_memoryless = prices->ignores_costs;
    volume->step = prices->ignores_costs ? POLYAK_STEP : volume->step;
    for (int32_t machine = 0, k = 0; machine < ascent->pricing->model->class_count; machine++) {
        for (int32_t end = prices->first_point[machine + 1]; k < end; k++) {
            ascent->mass[k] = k + 1 < end ? points[k + 1].time - points[k].time : 0;
            volume->trial[k] = volume->centre[k] = points[k].rate;
        }
    }
}

/* Returns whether there is more to gain. */
static bool take_step(SbWork *work, Ascent *ascent, SbEffort *effort) {
    const SbPricing *pricing = ascent->pricing;
    const SbCostModel *model = pricing->model;
    int32_t count = ascent->prices->first_point[model->class_count];
    SbVolume *volume = &ascent->volume;
    set_rates(ascent->prices, volume->trial, count);
    double units = 40.0 * model->job_count;
    double value =
        sb_price_bound(work, model, pricing->demand, ascent->prices, ascent->jobs, &units);
    effort->spent += 50 + SB_UNITS_A_PRICE_POINT * count +
                     units * sb_cache_factor((double)count / model->class_count);
    if (!isfinite(value)) {
        return false;
    }
    find_gradient(ascent);
    bool is_best = value > volume->value;
    bool can_gain =
        sb_volume_step(volume, value, volume->is_memoryless ? 1 : pricing->schedule->cost);
    update_hints(ascent, is_best);
    double bound = sb_next_possible_cost(model, volume->value);
    return can_gain &&
           !(volume->is_memoryless ? bound > 0
                                   : sb_proves_optimal(work, bound, pricing->schedule->cost));
}

bool sb_ascend_prices(SbWork *work, const SbPricing *pricing, SbPrices *prices, double *value,
                      SbEffort *effort) {
    const SbCostModel *model = pricing->model;
    int32_t count = sb_failed(work) ? 0 : prices->first_point[model->class_count];
    Ascent ascent = {.pricing = pricing,
                     .prices = prices,
                     .volume = sb_volume_new(work, (size_t)count, sb_mincost_volume_rules(0)),
                     .mass = SB_NEW(work, double, count),
                     .jobs = SB_NEW(work, SbPricedJob, model->job_count),
                     .change = SB_NEW(work, double, count)};
    bool can_gain = false;
    if (!sb_failed(work)) {
        start_from_prices(&ascent);
        prices->entry_points = locate_entries(work, model, prices, effort);
        do {
            can_gain = take_step(work, &ascent, effort);
        } while (can_gain && sb_spend(work, effort, 0));
        set_rates(prices, ascent.volume.centre, count);
        sb_add_up_prices(model, prices);
    }
    *value = ascent.volume.value;
    sb_volume_free(work, &ascent.volume);
    SB_RELEASE(work, ascent.mass, ascent.jobs, ascent.change, prices->entry_points);
    prices->entry_points = NULL;
    return can_gain;
}
