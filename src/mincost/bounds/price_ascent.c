/* The dual of the time-indexed relaxation, with prices on a grid. Where each job could stand in
 * many places, sloped rates come first: they are few, and Newton's method finds them. Constant
 * rates need a fine grid, as fine as the effort allows, and a longer ascent starts from a shorter
 * one's. */
#include "mincost/bounds/bounds.h"

#include "mincost/bounds/price_volume.h"

#include "mincost/bounds/price_newton.h"

static const double STEPS_WANTED = 50;
static const double FINEST_SHARE = 8; /* points for each landmark */
static const double UNITS_AN_OPTION = 140;
static const double UNITS_AN_ENTRY = 30;
static const double UNITS_A_SCANNED_POINT = 12;
static const double PLACES_FOR_SLOPES = 20;
static const double SCANS_FOR_SLOPES = 0.05;
/* On a coarser grid, constant rates prove less than sloped ones. */
static const double SHARE_TO_BEAT_SLOPES = 2;
static const double GOOD_SLOPED_BOUND = 0.9; /* as a share of the cost */

void sb_offer_cheapest_bound(SbWork *work, SbCostIncumbent *incumbent) {
    double bound = sb_derive_cheapest(work, NULL, 0, sb_incumbent_coverage(incumbent));
    sb_incumbent_raise(&incumbent->bounds, bound, SB_CHEAPEST_PROOF, 0);
}

static void offer_prices(SbWork *work, SbCostIncumbent *incumbent, const SbPrices *prices,
                         double value) {
    const char *kind = prices->is_sloped ? SB_SLOPED_PROOF : SB_PRICES_PROOF;
    value = sb_next_possible_cost(incumbent->model, value);
    if (prices->ignores_costs) {
        value = value > 0 ? INFINITY : 0;
        kind = SB_OVERLOAD_PROOF;
    }
    size_t most = sb_failed(work) ? 0 : 3 * (size_t)prices->first_point[prices->curve_count];
    double *values = sb_incumbent_raise(&incumbent->bounds, value, kind, most);
    if (values == NULL) {
        return;
    }
    size_t count = 0;
    for (int32_t curve = 0, k = 0; curve < prices->curve_count; curve++) {
        for (double rate = 0; k < prices->first_point[curve + 1]; k++) {
            if (prices->is_sloped || prices->points[k].rate != rate) {
                rate = prices->points[k].rate;
                values[count++] = work->instance->identical_machines ? SB_EVERY_MACHINE : curve;
                values[count++] = prices->points[k].time;
                values[count++] = rate;
            }
        }
    }
    incumbent->bounds.certificate.count = count;
}

/* The share of its machine's points that a window's scan passes, judged by the schedule. */
static double scanned_share(const SbPricing *pricing, bool seeks_overload) {
    const SbCostModel *model = pricing->model;
    const SbPrices *landmarks = &pricing->landmarks;
    const SbSlots *schedule = pricing->schedule;
    double total = 0;
    for (int32_t k = 0; k < schedule->count; k++) {
        const SbSlot *slot = &schedule->slots[k];
        const SbOption *option = &model->options[slot->option];
        const int32_t *first = &landmarks->first_point[option->machine];
        double span = landmarks->points[first[1] - 1].time - landmarks->points[first[0]].time;
        double from = sb_min(sb_cheapest_end(option, option->release, slot->end), slot->start);
        double to = seeks_overload ? option->deadline : sb_max(slot->end, option->due);
        total += option->is_fixed ? 0 : sb_min(1, 2 * (to - from) / span);
    }
    return model->has_windows ? (total + model->job_count - schedule->count) / model->job_count : 0;
}

/* The most points for each landmark that leave enough steps. */
static double affordable_share(const SbCostModel *model, double scans, double landmarks,
                               double units) {
    double fixed = (model->has_windows ? UNITS_AN_OPTION : UNITS_AN_ENTRY) * model->option_count;
    double each = SB_UNITS_A_PRICE_POINT +
                  UNITS_A_SCANNED_POINT * scans * model->option_count / model->class_count;
    double share = sb_max(units / STEPS_WANTED - fixed, fixed / 3) / each / landmarks;
    return sb_min(share >= 1 ? floor(share) : share, model->has_windows ? FINEST_SHARE : 1);
}

static double bound_of(SbWork *work, const SbPricing *pricing, SbPrices *prices, SbEffort *effort) {
    SbPricedJob *jobs = SB_NEW(work, SbPricedJob, pricing->model->job_count);
    double value = sb_failed(work) ? -INFINITY
                                   : sb_price_bound(work, pricing->model, pricing->demand, prices,
                                                    jobs, &effort->spent);
    sb_release(work, jobs);
    return value;
}

static void raise_slopes(SbWork *work, SbCostIncumbent *incumbent, const SbPricing *pricing,
                         SbSlopePlan plan, SbPriceMemory *kept, SbEffort *effort) {
    sb_prices_free(work, &kept->prices);
    kept->prices = sb_find_slopes(work, pricing, plan, effort);
    offer_prices(work, incumbent, &kept->prices, bound_of(work, pricing, &kept->prices, effort));
    kept->sloped_weight = pricing->demand.weight;
    SbSlopePlan finest = sb_plan_slopes(pricing->model, pricing->schedule, INFINITY);
    bool is_final = !effort->is_over && plan.stride == 1 && plan.points == finest.points;
    /* A search starts afresh, so the next waits for much more effort, unless this one sampled. */
    kept->sloped_units = is_final ? INFINITY : effort->allowed * (plan.stride > 1 ? 1.2 : 3);
}

static bool raise_steps(SbWork *work, SbCostIncumbent *incumbent, const SbPricing *pricing,
                        double share, SbPriceMemory *kept, SbEffort *effort) {
    const SbCostModel *model = pricing->model;
    bool seeks_overload = !incumbent->meets_goal;
    SbPrices prices =
        sb_price_grid(work, model, &pricing->landmarks, share, false, &pricing->marginal);
    /* The last ascent's rates take over if they prove more on the new grid. */
    if (!sb_failed(work) && kept->prices.points != NULL &&
        kept->prices.ignores_costs == seeks_overload) {
        SbPrices carried =
            sb_price_grid(work, model, &pricing->landmarks, share, false, &kept->prices);
        bool is_better = seeks_overload || bound_of(work, pricing, &carried, effort) >
                                               bound_of(work, pricing, &prices, effort);
        sb_prices_free(work, is_better ? &prices : &carried);
        prices = is_better ? carried : prices;
    }
    prices.ignores_costs = seeks_overload;
    double value = 0;
    bool can_gain = sb_ascend_prices(work, pricing, &prices, &value, effort);
    offer_prices(work, incumbent, &prices, value);
    sb_prices_free(work, &kept->prices);
    kept->prices = prices;
    return can_gain || share < (model->has_windows ? FINEST_SHARE : 1);
}

static SbPriceGain choose_and_raise(SbWork *work, SbCostIncumbent *incumbent,
                                    const SbPricing *pricing, SbPriceMemory *kept,
                                    SbEffort *effort) {
    const SbCostModel *model = pricing->model;
    double marks = sb_max(1, pricing->landmarks.first_point[model->class_count]);
    double scans = scanned_share(pricing, !incumbent->meets_goal);
    effort->spent += 60 * marks * sb_cache_factor(marks);
    double places = scans * pricing->schedule->count / model->machine_count;
    if (incumbent->meets_goal && places >= PLACES_FOR_SLOPES && scans >= SCANS_FOR_SLOPES) {
        SbSlopePlan plan = sb_plan_slopes(model, pricing->schedule, effort->allowed);
        double needed = kept->sloped_weight == pricing->demand.weight ? kept->sloped_units : 0;
        if (plan.points > 0 && effort->allowed > needed) {
            raise_slopes(work, incumbent, pricing, plan, kept, effort);
            return SB_PRICES_CAN_GAIN;
        }
    }
    double share = affordable_share(model, scans, marks, effort->allowed);
    bool slopes_do_well = kept->prices.is_sloped &&
                          incumbent->bounds.bound > GOOD_SLOPED_BOUND * pricing->schedule->cost;
    if (slopes_do_well && share < SHARE_TO_BEAT_SLOPES) {
        return SB_PRICES_NEED_MORE;
    }
    return raise_steps(work, incumbent, pricing, share, kept, effort) ? SB_PRICES_CAN_GAIN
                                                                      : SB_PRICES_ARE_FINAL;
}

SbPriceGain sb_raise_prices(SbWork *work, SbCostIncumbent *incumbent, SbPriceMemory *kept,
                            SbEffort *effort) {
    const SbCostModel *model = incumbent->model;
    SbSlots *schedule = &incumbent->schedule;
    if (!sb_slots_sort(work, model, schedule)) {
        return SB_PRICES_ARE_FINAL;
    }
    SbPricing pricing = {
        .model = model,
        .demand = sb_demand_to_prove(work, model, sb_incumbent_coverage(incumbent)),
        .schedule = schedule,
        .hints = kept->hints,
        .landmarks = sb_price_landmarks(work, model, schedule),
        .marginal =
            sb_marginal_prices(work, model, incumbent->meets_goal ? schedule : &(SbSlots){0})};
    SbPriceGain gain = sb_failed(work) ? SB_PRICES_ARE_FINAL
                                       : choose_and_raise(work, incumbent, &pricing, kept, effort);
    sb_prices_free(work, &pricing.marginal);
    sb_prices_free(work, &pricing.landmarks);
    return gain;
}
