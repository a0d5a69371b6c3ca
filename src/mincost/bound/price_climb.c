#include "mincost/bound/price_climb.h"

#include "mincost/bound/volume.h"

typedef struct Climber {
    SbPriceClimb *climb;
    SbVolume volume; /* a point's mass is the time that its rate prices */
    SbPricedJob *jobs;
    double *change; /* in the number of jobs that run through a whole segment */
} Climber;

static int32_t segment_at(const SbPrices *prices, int32_t machine, double time) {
    const int32_t *first = &prices->first_point[machine];
    return first[0] + sb_point_before(prices->points + first[0], first[1] - first[0], time);
}

/* Returns NULL if the instance has no entries. */
static int32_t *locate_entries(SbWork *work, const SbCostModel *model, const SbPrices *prices,
                               SbEffort *effort) {
    int32_t *points = NULL;
    double units = 40 * sb_cache_factor(prices->first_point[model->machine_count]);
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
static void use_until(Climber *climber, int32_t machine, int32_t k, double time, double share) {
    const SbPrices *prices = climber->climb->prices;
    int32_t first = prices->first_point[machine];
    if (time > prices->points[first].time) {
        climber->change[first] += share;
        climber->change[k] -= share;
        climber->volume.gradient[k] += share * (time - prices->points[k].time);
    }
}

static void use_place(Climber *climber, const SbPricedJob *place) {
    const SbPrices *prices = climber->climb->prices;
    const SbOption *option = &climber->climb->model->options[place->option];
    int32_t machine = option->machine;
    if (prices->first_point[machine] == prices->first_point[machine + 1]) {
        return;
    }
    double times[2] = {sb_option_start(option, place->end), place->end};
    for (int side = 1; side >= 0; side--) {
        int32_t k = option->is_fixed && prices->entry_points != NULL
                        ? prices->entry_points[2 * (size_t)place->option + side]
                        : segment_at(prices, machine, times[side]);
        use_until(climber, machine, k, times[side], side == 1 ? place->share : -place->share);
    }
}

/* A point's subgradient is the mean number of jobs on its time, less one. */
static void find_gradient(Climber *climber) {
    const SbPriceClimb *climb = climber->climb;
    SbVolume *volume = &climber->volume;
    for (int32_t k = 0; k < volume->count; k++) {
        volume->gradient[k] = climber->change[k] = 0;
    }
    for (int32_t job = 0; job < climb->model->job_count; job++) {
        if (climber->jobs[job].share > 0) {
            use_place(climber, &climber->jobs[job]);
        }
    }
    double running = 0;
    for (int32_t k = 0; k < volume->count; k++) {
        running += climber->change[k];
        double time = volume->mass[k];
        volume->gradient[k] = time > 0 ? volume->gradient[k] / time + running - 1 : 0;
    }
}

static void update_hints(const Climber *climber, bool is_best) {
    SbJobHint *hints = climber->climb->hints;
    double blend = climber->volume.blend;
    for (int32_t job = 0; hints != NULL && job < climber->climb->model->job_count; job++) {
        const SbPricedJob *place = &climber->jobs[job];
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

static void start_from_prices(Climber *climber) {
    const SbPrices *prices = climber->climb->prices;
    const SbPricePoint *points = prices->points;
    SbVolume *volume = &climber->volume;
    volume->is_unbounded = prices->ignores_costs;
    for (int32_t machine = 0, k = 0; machine < climber->climb->model->machine_count; machine++) {
        for (int32_t end = prices->first_point[machine + 1]; k < end; k++) {
            volume->mass[k] = k + 1 < end ? points[k + 1].time - points[k].time : 0;
            volume->trial[k] = volume->centre[k] = points[k].rate;
        }
    }
}

/* Returns whether there is more to gain. */
static bool take_step(SbWork *work, Climber *climber, SbEffort *effort) {
    SbPriceClimb *climb = climber->climb;
    const SbCostModel *model = climb->model;
    SbVolume *volume = &climber->volume;
    set_rates(climb->prices, volume->trial, volume->count);
    effort->spent += 50 + SB_UNITS_A_PRICE_POINT * volume->count +
                     40.0 * model->job_count * sb_cache_factor(volume->count);
    double value =
        sb_price_bound(work, model, climb->demand, climb->prices, climber->jobs, &effort->spent);
    if (!isfinite(value)) {
        return false;
    }
    find_gradient(climber);
    bool is_best = value > volume->value;
    bool can_gain = sb_volume_step(volume, value, climb->target);
    update_hints(climber, is_best);
    double enough = volume->is_unbounded ? DBL_MIN : climb->target * (1 - 1e-10);
    return can_gain && sb_next_possible_cost(model, volume->value) < enough;
}

bool sb_climb_prices(SbWork *work, SbPriceClimb *climb, SbEffort *effort) {
    int32_t count = sb_failed(work) ? 0 : climb->prices->first_point[climb->model->machine_count];
    Climber climber = {climb, sb_volume_new(work, count, 0),
                       SB_NEW(work, SbPricedJob, climb->model->job_count),
                       SB_NEW(work, double, count)};
    bool can_gain = false;
    climb->value = -INFINITY;
    if (!sb_failed(work)) {
        start_from_prices(&climber);
        climb->prices->entry_points = locate_entries(work, climb->model, climb->prices, effort);
        do {
            can_gain = take_step(work, &climber, effort);
        } while (can_gain && sb_spend(work, effort, 0));
        set_rates(climb->prices, climber.volume.centre, count);
        sb_add_up_prices(climb->model, climb->prices);
        climb->value = climber.volume.value;
        sb_release(work, climb->prices->entry_points);
        climb->prices->entry_points = NULL;
    }
    sb_volume_free(work, &climber.volume);
    sb_release(work, climber.jobs);
    sb_release(work, climber.change);
    return can_gain;
}
