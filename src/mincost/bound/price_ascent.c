/* The dual of the time-indexed relaxation, with prices on a grid. The effort decides how fine the
 * grid is, and a longer ascent starts from a shorter one's prices. Where each job could stand in
 * hundreds of places, a fine grid is too slow and a coarse one too weak, so the rates are sloped.
 */
#include "mincost/bound/price_ascent.h"

#include "mincost/bound/price_climb.h"
#include "mincost/bound/price_grid.h"
#include "mincost/bound/sample.h"

static const double STEPS_WANTED = 50;
static const double FINEST_SHARE = 8; /* points for each landmark */
static const double UNITS_AN_OPTION = 140;
static const double UNITS_A_SCANNED_POINT = 12;
static const double PLACES_FOR_SLOPES = 300;
static const double SLOPED_POINTS = 64; /* on each machine */
static const double UNITS_A_SLOPED_OPTION = 330;
static const double SLOPED_STEPS_WANTED = 150;

SbCostBound sb_cheapest_bound(SbWork *work, double coverage) {
    return (SbCostBound){sb_derive_cheapest(work, NULL, 0, coverage), {.kind = SB_CHEAPEST_PROOF}};
}

static void keep_if_higher(SbWork *work, const SbPriceClimb *climb, SbCostBound *bound) {
    const SbPrices *prices = climb->prices;
    int32_t machines = climb->model->machine_count;
    double value = sb_next_possible_cost(climb->model, climb->value);
    const char *kind = prices->is_sloped ? SB_SLOPED_PROOF : SB_PRICES_PROOF;
    if (prices->ignores_costs) {
        value = value > 0 ? INFINITY : 0;
        kind = SB_OVERLOAD_PROOF;
    }
    double *values =
        value > bound->value ? SB_NEW(work, double, 3.0 * prices->first_point[machines]) : NULL;
    if (values == NULL) {
        return;
    }
    size_t count = 0;
    for (int32_t machine = 0, k = 0; machine < machines; machine++) {
        for (double rate = 0; k < prices->first_point[machine + 1]; k++) {
            if (prices->is_sloped || prices->points[k].rate != rate) {
                rate = prices->points[k].rate;
                values[count++] = machine;
                values[count++] = prices->points[k].time;
                values[count++] = rate;
            }
        }
    }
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
    return model->has_windows ? (total + model->job_count - schedule->count) / model->job_count : 0;
}

/* The most points for each landmark that leave enough steps. */
static double affordable_share(const SbCostModel *model, double scans, double landmarks,
                               double units) {
    double fixed = UNITS_AN_OPTION * model->option_count;
    double each = SB_UNITS_A_PRICE_POINT +
                  UNITS_A_SCANNED_POINT * scans * model->option_count / model->machine_count;
    double share = sb_greater(units / STEPS_WANTED - fixed, fixed / 3) / each / landmarks;
    return sb_lesser(share >= 1 ? floor(share) : share, model->has_windows ? FINEST_SHARE : 1);
}

/* Takes over the last ascent's rates if they prove more on the new grid. */
static void carry_rates(SbWork *work, const SbPriceClimb *climb, const SbPrices *landmarks,
                        double share, const SbPrices *last, SbEffort *effort) {
    SbPrices *fresh = climb->prices;
    if (sb_failed(work) || last == NULL || last->points == NULL ||
        last->ignores_costs != fresh->ignores_costs || last->is_sloped != fresh->is_sloped) {
        return;
    }
    SbPrices carried = sb_price_grid(work, climb->model, landmarks, share, fresh->is_sloped, last);
    SbPricedJob *jobs = SB_NEW(work, SbPricedJob, climb->model->job_count);
    if (!sb_failed(work) &&
        (last->ignores_costs || last->is_sloped ||
         sb_price_bound(work, climb->model, climb->demand, &carried, jobs, &effort->spent) >
             sb_price_bound(work, climb->model, climb->demand, fresh, jobs, &effort->spent))) {
        SbPrices worse = *fresh;
        *fresh = carried;
        carried = worse;
    }
    sb_release(work, jobs);
    sb_prices_free(work, &carried);
}

/* Sloped rates are few, so a sample of the jobs finds them nearly as well as all would. */
static void climb_on_sample(SbWork *work, const SbPriceClimb *whole, SbEffort *effort) {
    const SbCostModel *model = whole->model;
    double step = UNITS_A_SLOPED_OPTION * model->option_count;
    double stride = sb_lesser(SLOPED_STEPS_WANTED * step / effort->allowed, model->job_count / 1e3);
    if (stride < 2 || sb_failed(work)) {
        return;
    }
    SbCostModel sample = sb_sample_jobs(work, model, (int32_t)stride);
    SbPriceClimb climb = *whole;
    climb.model = &sample;
    climb.scale = (double)model->job_count / sample.job_count;
    climb.demand.weight *= model->total_weight > 0 ? sample.total_weight / model->total_weight : 0;
    climb.hints = NULL;
    SbEffort part = sb_effort_part(effort, 0.5);
    sb_climb_prices(work, &climb, &part);
    sb_effort_join(work, effort, &part);
    sb_sample_free(work, &sample);
}

bool sb_raise_prices(SbWork *work, const SbCostModel *model, const SbPricing *pricing,
                     SbEffort *effort, SbCostBound *bound) {
    SbSlots nothing = {0};
    SbPrices landmarks = sb_price_landmarks(work, model, pricing->schedule);
    SbPrices marginal =
        sb_marginal_prices(work, model, pricing->seeks_overload ? &nothing : pricing->schedule);
    if (sb_failed(work)) {
        return false;
    }
    double marks = sb_greater(1, landmarks.first_point[model->machine_count]);
    double scans = scanned_share(model, pricing, &landmarks);
    double places = scans * pricing->schedule->count / model->machine_count;
    bool is_sloped =
        !pricing->seeks_overload && places >= PLACES_FOR_SLOPES && scans * SLOPED_POINTS >= 4;
    double share = is_sloped ? SLOPED_POINTS * model->machine_count / marks
                             : affordable_share(model, scans, marks, effort->allowed);
    effort->spent += 60 * marks * sb_cache_factor(marks);
    SbPrices prices = sb_price_grid(work, model, &landmarks, share, is_sloped, &marginal);
    SbPriceClimb climb = {.model = model,
                          .demand = pricing->demand,
                          .scale = 1,
                          .target = pricing->seeks_overload ? 1 : pricing->schedule->cost,
                          .prices = &prices,
                          .hints = pricing->hints};
    prices.ignores_costs = pricing->seeks_overload;
    carry_rates(work, &climb, &landmarks, share, pricing->kept, effort);
    prices.ignores_costs = pricing->seeks_overload;
    sb_prices_free(work, &marginal);
    sb_prices_free(work, &landmarks);
    if (is_sloped) {
        climb_on_sample(work, &climb, effort);
    }
    bool can_gain = sb_climb_prices(work, &climb, effort);
    if (!sb_failed(work)) {
        keep_if_higher(work, &climb, bound);
    }
    sb_prices_free(work, pricing->kept != NULL ? pricing->kept : &prices);
    if (pricing->kept != NULL) {
        *pricing->kept = prices;
    }
    return can_gain || (!is_sloped && share < (model->has_windows ? FINEST_SHARE : 1));
}
