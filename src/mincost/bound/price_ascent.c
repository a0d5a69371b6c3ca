/* The dual of the time-indexed relaxation, with prices that are constant between the points of a
 * grid. The effort decides how fine the grid is, and a longer ascent starts from a shorter one's
 * prices. */
#include "mincost/bound/price_ascent.h"

#include "mincost/bound/price_grid.h"
#include "mincost/bound/volume.h"

static const double STEPS_WANTED = 50;
static const double FINEST_SHARE = 8; /* points for each landmark */
static const double UNITS_AN_OPTION = 90;
static const double UNITS_A_POINT = 25;

typedef struct Ascent {
    const SbCostModel *model;
    const SbPricing *pricing;
    SbPrices prices;
    SbVolume volume;
    SbPricedJob *jobs;
    double *change; /* in the number of jobs that run through a whole segment */
    double target;
} Ascent;

SbCostBound sb_cheapest_bound(SbWork *work, double coverage) {
    return (SbCostBound){sb_derive_cheapest(work, NULL, 0, coverage), {.kind = SB_CHEAPEST_PROOF}};
}

/* Adds to the use of all time before this one. */
static void use_until(Ascent *ascent, int32_t machine, double time, double share) {
    const int32_t *first = &ascent->prices.first_point[machine];
    const SbPricePoint *points = ascent->prices.points;
    if (first[0] < first[1] && time > points[first[0]].time) {
        int32_t k = first[0] + sb_point_before(points + first[0], first[1] - first[0], time);
        ascent->change[first[0]] += share;
        ascent->change[k] -= share;
        ascent->volume.gradient[k] += share * (time - points[k].time);
    }
}

/* A segment's subgradient is the number of jobs on it, less one. */
static void find_gradient(Ascent *ascent) {
    SbVolume *volume = &ascent->volume;
    for (int32_t k = 0; k < volume->count; k++) {
        volume->gradient[k] = ascent->change[k] = 0;
    }
    for (int32_t job = 0; job < ascent->model->job_count; job++) {
        const SbPricedJob *place = &ascent->jobs[job];
        if (place->share > 0) {
            const SbOption *option = &ascent->model->options[place->option];
            use_until(ascent, option->machine, place->end, place->share);
            use_until(ascent, option->machine, sb_option_start(option, place->end), -place->share);
        }
    }
    double running = 0;
    for (int32_t k = 0; k < volume->count; k++) {
        running += ascent->change[k];
        double length = volume->mass[k];
        volume->gradient[k] = length > 0 ? volume->gradient[k] / length + running - 1 : 0;
    }
}

static void update_hints(const Ascent *ascent, bool is_best) {
    SbJobHint *hints = ascent->pricing->hints;
    double blend = ascent->volume.blend;
    for (int32_t job = 0; hints != NULL && job < ascent->model->job_count; job++) {
        const SbPricedJob *place = &ascent->jobs[job];
        hints[job].share += blend * (place->share - hints[job].share);
        hints[job].end += blend * (place->end - hints[job].end);
        hints[job].value = is_best ? place->value : hints[job].value;
    }
}

static void set_rates(Ascent *ascent, const double *rates) {
    for (int32_t k = 0; k < ascent->volume.count; k++) {
        ascent->prices.points[k].rate = rates[k];
    }
}

static bool has_arrived(const Ascent *ascent) {
    double value = ascent->volume.value;
    return ascent->pricing->seeks_overload
               ? value > 0
               : sb_next_possible_cost(ascent->model, value) >= ascent->target * (1 - 1e-10);
}

/* Leaves the best rates in the prices. Returns whether it stopped short of their maximum. */
static bool climb(SbWork *work, Ascent *ascent, SbEffort *effort) {
    SbVolume *volume = &ascent->volume;
    const SbPricePoint *points = ascent->prices.points;
    for (int32_t machine = 0, k = 0; machine < ascent->model->machine_count; machine++) {
        for (int32_t end = ascent->prices.first_point[machine + 1]; k < end; k++) {
            volume->mass[k] = k + 1 < end ? points[k + 1].time - points[k].time : 0;
            volume->trial[k] = volume->centre[k] = points[k].rate;
        }
    }
    bool can_gain = true;
    for (double units = 0; can_gain && sb_spend(work, effort, units);) {
        units = 50 + UNITS_A_POINT * volume->count + 30.0 * ascent->model->job_count;
        set_rates(ascent, volume->trial);
        double value = sb_price_bound(work, ascent->model, ascent->pricing->demand, &ascent->prices,
                                      ascent->jobs, &units);
        if (!isfinite(value)) {
            break;
        }
        find_gradient(ascent);
        bool is_best = value > volume->value;
        can_gain = sb_volume_step(volume, value, ascent->target) && !has_arrived(ascent);
        update_hints(ascent, is_best);
        effort->spent += can_gain ? 0 : units;
    }
    set_rates(ascent, volume->centre);
    sb_add_up_prices(ascent->model, &ascent->prices);
    return can_gain;
}

static void keep_if_higher(SbWork *work, const Ascent *ascent, SbCostBound *bound) {
    const SbPrices *prices = &ascent->prices;
    double value = sb_next_possible_cost(ascent->model, ascent->volume.value);
    if (prices->ignores_costs) {
        value = value > 0 ? INFINITY : 0;
    }
    double *values = value > bound->value ? SB_NEW(work, double, 3.0 * ascent->volume.count) : NULL;
    if (values == NULL) {
        return;
    }
    size_t count = 0;
    for (int32_t machine = 0, k = 0; machine < ascent->model->machine_count; machine++) {
        for (double rate = 0; k < prices->first_point[machine + 1]; k++) {
            if (prices->points[k].rate != rate) {
                rate = prices->points[k].rate;
                values[count++] = machine;
                values[count++] = prices->points[k].time;
                values[count++] = rate;
            }
        }
    }
    const char *kind = prices->ignores_costs ? SB_OVERLOAD_PROOF : SB_PRICES_PROOF;
    sb_raise_bound(work, bound, (SbCostBound){value, {kind, values, count}});
}

/* The share of its machine's points that a window's scan passes, judged by the schedule. */
static double scanned_share(const SbCostModel *model, const SbPricing *pricing,
                            const SbPrices *landmarks) {
    const SbSlots *schedule = pricing->schedule;
    double total = 0;
    for (int32_t k = 0; k < schedule->count; k++) {
        const SbSlot *slot = &schedule->slots[k];
        const SbOption *option = &model->options[slot->option];
        const int32_t *first = &landmarks->first_point[option->machine];
        double span = landmarks->points[first[1] - 1].time - landmarks->points[first[0]].time;
        double from = sb_lesser(sb_cheapest_end(option, option->release, slot->end), slot->start);
        double to = pricing->seeks_overload ? option->deadline : sb_greater(slot->end, option->due);
        total += option->is_fixed ? 0 : sb_lesser(1, 2 * (to - from) / span);
    }
    return (total + model->job_count - schedule->count) / model->job_count;
}

/* The most points for each landmark that leave enough steps. */
static double affordable_share(const SbCostModel *model, const SbPricing *pricing,
                               const SbPrices *landmarks, double units) {
    double fixed = UNITS_AN_OPTION * model->option_count;
    double scans = model->has_windows ? scanned_share(model, pricing, landmarks) : 0;
    double each = UNITS_A_POINT + 12 * scans * model->option_count / model->machine_count;
    double points = sb_greater(units / STEPS_WANTED - fixed, fixed) / each;
    double share = points / sb_greater(1, landmarks->first_point[model->machine_count]);
    return sb_lesser(share >= 1 ? floor(share) : share, model->has_windows ? FINEST_SHARE : 1);
}

static double value_of(SbWork *work, Ascent *ascent, SbPrices *prices, SbEffort *effort) {
    prices->ignores_costs = ascent->pricing->seeks_overload;
    return sb_price_bound(work, ascent->model, ascent->pricing->demand, prices, ascent->jobs,
                          &effort->spent);
}

/* The schedule's marginal prices or the last ascent's, whichever prove more on the new grid. */
static void lay_grid(SbWork *work, Ascent *ascent, const SbPrices *landmarks, double share,
                     SbEffort *effort) {
    const SbCostModel *model = ascent->model;
    const SbPricing *pricing = ascent->pricing;
    SbSlots nothing = {0};
    SbPrices marginal =
        sb_marginal_prices(work, model, pricing->seeks_overload ? &nothing : pricing->schedule);
    ascent->prices = sb_price_grid(work, model, landmarks, share, &marginal);
    ascent->prices.ignores_costs = pricing->seeks_overload;
    sb_prices_free(work, &marginal);
    const SbPrices *last = pricing->kept;
    if (last == NULL || last->points == NULL || last->ignores_costs != pricing->seeks_overload) {
        return;
    }
    SbPrices carried = sb_price_grid(work, model, landmarks, share, last);
    if (!sb_failed(work) && (value_of(work, ascent, &carried, effort) >
                                 value_of(work, ascent, &ascent->prices, effort) ||
                             pricing->seeks_overload)) {
        SbPrices worse = ascent->prices;
        ascent->prices = carried;
        carried = worse;
    }
    sb_prices_free(work, &carried);
}

bool sb_raise_prices(SbWork *work, const SbCostModel *model, const SbPricing *pricing,
                     SbEffort *effort, SbCostBound *bound) {
    Ascent ascent = {.model = model,
                     .pricing = pricing,
                     .jobs = SB_NEW(work, SbPricedJob, model->job_count),
                     .target = pricing->seeks_overload ? 1 : pricing->schedule->cost};
    SbPrices landmarks = sb_price_landmarks(work, model, pricing->schedule);
    if (sb_failed(work)) {
        return false;
    }
    double share = affordable_share(model, pricing, &landmarks, effort->allowed - effort->spent);
    lay_grid(work, &ascent, &landmarks, share, effort);
    int32_t count = sb_failed(work) ? 0 : ascent.prices.first_point[model->machine_count];
    ascent.volume = sb_volume_new(work, count, 0);
    ascent.volume.is_unbounded = pricing->seeks_overload;
    ascent.change = SB_NEW(work, double, count);
    bool can_gain = share < (model->has_windows ? FINEST_SHARE : 1);
    if (!sb_failed(work)) {
        can_gain = climb(work, &ascent, effort) || can_gain;
        keep_if_higher(work, &ascent, bound);
    }
    if (pricing->kept != NULL) {
        SbPrices older = *pricing->kept;
        *pricing->kept = ascent.prices;
        ascent.prices = older;
    }
    sb_volume_free(work, &ascent.volume);
    sb_prices_free(work, &ascent.prices);
    sb_prices_free(work, &landmarks);
    sb_release(work, ascent.change);
    sb_release(work, ascent.jobs);
    return can_gain;
}
