/* The dual of the time-indexed relaxation, with prices on a grid. Where each job could stand in
 * many places, sloped rates come first: they are few, and Newton's method finds them. Constant
 * rates need a fine grid, as fine as the effort allows, and a longer ascent starts from a shorter
 * one's. */
#include "mincost/bound/price_ascent.h"

#include "mincost/bound/price_climb.h"
#include "mincost/bound/price_grid.h"
#include "mincost/bound/price_newton.h"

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
    double fixed = (model->has_windows ? UNITS_AN_OPTION : UNITS_AN_ENTRY) * model->option_count;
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
        last->ignores_costs != fresh->ignores_costs) {
        return;
    }
    SbPrices carried = sb_price_grid(work, climb->model, landmarks, share, false, last);
    SbPricedJob *jobs = SB_NEW(work, SbPricedJob, climb->model->job_count);
    if (!sb_failed(work) &&
        (last->ignores_costs ||
         sb_price_bound(work, climb->model, climb->demand, &carried, jobs, &effort->spent) >
             sb_price_bound(work, climb->model, climb->demand, fresh, jobs, &effort->spent))) {
        SbPrices worse = *fresh;
        *fresh = carried;
        carried = worse;
    }
    sb_release(work, jobs);
    sb_prices_free(work, &carried);
}

/* What an ascent knows of its schedule. */
typedef struct Survey {
    SbPrices landmarks;
    SbPrices marginal;
    double marks;
    double scans;
} Survey;

static void keep_prices(SbWork *work, SbPriceMemory *kept, SbPrices prices) {
    sb_prices_free(work, &kept->prices);
    kept->prices = prices;
}

static void raise_slopes(SbWork *work, const SbCostModel *model, const SbPricing *pricing,
                         const Survey *survey, SbSlopePlan plan, SbEffort *effort,
                         SbCostBound *bound) {
    SbPrices prices =
        sb_find_slopes(work, model, pricing, &survey->landmarks, &survey->marginal, plan, effort);
    SbPricedJob *jobs = SB_NEW(work, SbPricedJob, model->job_count);
    if (!sb_failed(work)) {
        SbPriceClimb climb = {.model = model, .prices = &prices};
        climb.value = sb_price_bound(work, model, pricing->demand, &prices, jobs, &effort->spent);
        keep_if_higher(work, &climb, bound);
    }
    sb_release(work, jobs);
    keep_prices(work, pricing->kept, prices);
    pricing->kept->sloped_weight = pricing->demand.weight;
    SbSlopePlan finest = sb_plan_slopes(model, pricing->schedule, INFINITY);
    bool is_final = !effort->is_over && plan.stride == 1 && plan.points == finest.points;
    /* Each search starts afresh, so the next waits for much more effort, unless this one sampled.
     */
    pricing->kept->sloped_units =
        is_final ? INFINITY : effort->allowed * (plan.stride > 1 ? 1.2 : 3);
}

static bool raise_steps(SbWork *work, const SbCostModel *model, const SbPricing *pricing,
                        const Survey *survey, double share, SbEffort *effort, SbCostBound *bound) {
    SbPrices prices =
        sb_price_grid(work, model, &survey->landmarks, share, false, &survey->marginal);
    SbPriceClimb climb = {.model = model,
                          .demand = pricing->demand,
                          .target = pricing->seeks_overload ? 1 : pricing->schedule->cost,
                          .prices = &prices,
                          .hints = pricing->hints};
    prices.ignores_costs = pricing->seeks_overload;
    carry_rates(work, &climb, &survey->landmarks, share, &pricing->kept->prices, effort);
    prices.ignores_costs = pricing->seeks_overload;
    bool can_gain = sb_climb_prices(work, &climb, effort);
    if (!sb_failed(work)) {
        keep_if_higher(work, &climb, bound);
    }
    keep_prices(work, pricing->kept, prices);
    return can_gain || share < (model->has_windows ? FINEST_SHARE : 1);
}

static SbPriceGain choose_and_raise(SbWork *work, const SbCostModel *model,
                                    const SbPricing *pricing, const Survey *survey,
                                    SbEffort *effort, SbCostBound *bound) {
    const SbPriceMemory *kept = pricing->kept;
    double places = survey->scans * pricing->schedule->count / model->machine_count;
    if (!pricing->seeks_overload && places >= PLACES_FOR_SLOPES &&
        survey->scans >= SCANS_FOR_SLOPES) {
        SbSlopePlan plan = sb_plan_slopes(model, pricing->schedule, effort->allowed);
        double needed = kept->sloped_weight == pricing->demand.weight ? kept->sloped_units : 0;
        if (plan.points > 0 && effort->allowed > needed) {
            raise_slopes(work, model, pricing, survey, plan, effort, bound);
            return SB_PRICES_CAN_GAIN;
        }
    }
    double share = affordable_share(model, survey->scans, survey->marks, effort->allowed);
    bool slopes_do_well =
        kept->prices.is_sloped && bound->value > GOOD_SLOPED_BOUND * pricing->schedule->cost;
    if (slopes_do_well && share < SHARE_TO_BEAT_SLOPES) {
        return SB_PRICES_NEED_MORE;
    }
    return raise_steps(work, model, pricing, survey, share, effort, bound) ? SB_PRICES_CAN_GAIN
                                                                           : SB_PRICES_ARE_FINAL;
}

SbPriceGain sb_raise_prices(SbWork *work, const SbCostModel *model, const SbPricing *pricing,
                            SbEffort *effort, SbCostBound *bound) {
    SbSlots nothing = {0};
    SbPriceMemory own = {0};
    SbPricing asked = *pricing;
    asked.kept = asked.kept != NULL ? asked.kept : &own;
    Survey survey = {.landmarks = sb_price_landmarks(work, model, asked.schedule),
                     .marginal = sb_marginal_prices(
                         work, model, asked.seeks_overload ? &nothing : asked.schedule)};
    SbPriceGain gain = SB_PRICES_ARE_FINAL;
    if (!sb_failed(work)) {
        survey.marks = sb_greater(1, survey.landmarks.first_point[model->machine_count]);
        survey.scans = scanned_share(model, pricing, &survey.landmarks);
        effort->spent += 60 * survey.marks * sb_cache_factor(survey.marks);
        gain = choose_and_raise(work, model, &asked, &survey, effort, bound);
    }
    sb_prices_free(work, &survey.marginal);
    sb_prices_free(work, &survey.landmarks);
    sb_prices_free(work, &own.prices);
    return gain;
}
