#include "verify/mincost/prices.h"

#include "toolkit/sort.h"
#include "verify/proofs.h"

/* Far above the error of products that underflow, and far below any cost. */
static const double UNDERFLOW_ERROR = 1e-200;
static const double UNITS_BETWEEN_LOOKS = 1e6;

SbCurve *sb_curves(SbWork *work, const SbPrices *prices) {
    const int32_t *first = prices->first_point;
    SbCurve *curves =
        sb_allocate(work, 1,
                    prices->curve_count * sizeof(SbCurve) +
                        (size_t)first[prices->curve_count] / 2 * sizeof(SbPricePoint));
    for (int32_t k = 0; curves != NULL && k < prices->curve_count; k++) {
        SbPricePoint *room = (SbPricePoint *)(curves + prices->curve_count) + first[k] / 2;
        curves[k] = sb_curve(prices->points + first[k], first[k + 1] - first[k], room);
    }
    return curves;
}

/* Lowers the job's place, with each option on the curve `member` of its class. */
static void place_job(const SbCostModel *model, const SbPrices *prices, const SbCurve *curves,
                      const SbBends *bends, int32_t job, int32_t member, SbPlaceSearch *places) {
    for (int32_t k = model->first_option[job]; k < model->first_option[job + 1]; k++) {
        const SbOption *option = &model->options[k];
        int32_t number = sb_curve_of(prices, option->machine) + member;
        const SbCurve *curve = &curves[number];
        if (model->rules != NULL || (curve->count[0] > 0 && bends == NULL)) {
            sb_find_option_places(model, prices, curve, k, places);
            continue;
        }
        double end = sb_cheapest_end(option, sb_first_end(option), option->deadline);
        double value = places->cost_scale * sb_option_cost(option, end);
        if (curve->count[0] > 0 && value < places->limit) {
            value = sb_price_on_slopes(option, curve->points[0], curve->count[0], &bends[number],
                                       &places->units);
        }
        places->limit = places->best.value = sb_min(value, places->limit);
    }
}

/* False after overflow, or if time ran out. Without prices it is quick, and always ends. */
static bool place_jobs(SbWork *work, const SbCostModel *model, const SbPrices *prices, double noise,
                       double *values) {
    const int32_t *first = prices->first_point;
    SbCurve *curves = sb_curves(work, prices);
    SbBends *bends = prices->is_sloped ? SB_NEW(work, SbBends, prices->curve_count) : NULL;
    for (int32_t machine = 0; bends != NULL && machine < prices->curve_count; machine++) {
        bends[machine] = sb_find_bends(prices->points + first[machine],
                                       first[machine + 1] - first[machine], noise);
    }
    SbPlaceSearch places = {.cost_scale = prices->ignores_costs ? 0 : 1};
    bool goes_on = !sb_failed(work);
    for (int32_t job = 0; goes_on && job < model->job_count; job++) {
        places.limit = places.best.value = INFINITY;
        for (int32_t member = 0; member * model->class_count < prices->curve_count; member++) {
            place_job(model, prices, curves, bends, job, member, &places);
        }
        values[job] = places.best.value;
        /* Overflow must not pass for the lack of an option. */
        goes_on = isfinite(values[job]) || model->first_option[job] == model->first_option[job + 1];
        if (places.units > UNITS_BETWEEN_LOOKS && first[prices->curve_count] > 0) {
            places.units = 0;
            goes_on = goes_on && !sb_time_is_up(work);
        }
    }
    sb_release(work, bends);
    sb_release(work, curves);
    return goes_on;
}

/* Takes the jobs that cost least for their weight. */
static double fill_knapsack(SbWork *work, const SbCostModel *model, double weight,
                            const double *values) {
    SbKeyed *order = SB_NEW(work, SbKeyed, model->job_count);
    size_t count = 0;
    for (int32_t job = 0; order != NULL && job < model->job_count; job++) {
        if (model->weight[job] > 0 && isfinite(values[job])) {
            order[count++] = (SbKeyed){sb_key_of(values[job] / model->weight[job]), job};
        }
    }
    if (!sb_sort(work, order, count)) {
        return -INFINITY;
    }
    long double missing = weight;
    long double total = 0;
    for (size_t k = 0; k < count && missing > 0; k++) {
        int64_t job = order[k].index;
        total += sb_min(1, (double)missing / model->weight[job]) * values[job];
        missing -= model->weight[job];
    }
    sb_release(work, order);
    return missing > 1e-13 * model->total_weight ? INFINITY : (double)total;
}

double sb_add_up_prices(const SbCostModel *model, SbPrices *prices) {
    long double all_time = prices->arcs.cells > 0 ? sb_add_up_arcs(model, &prices->arcs) : 0;
    for (int32_t machine = 0; machine < prices->curve_count; machine++) {
        long double paid = 0; /* so that the error does not grow with the points */
        int32_t end = prices->first_point[machine + 1];
        for (int32_t k = prices->first_point[machine]; k < end; k++) {
            SbPricePoint *point = &prices->points[k];
            point->rate = k + 1 < end ? point->rate : 0;
            point->paid = (double)paid;
            if (k + 1 < end) {
                double next_rate = k + 2 < end ? point[1].rate : 0;
                double rate = prices->is_sloped ? (point->rate + next_rate) / 2 : point->rate;
                paid += rate * (point[1].time - point->time);
            }
        }
        all_time += paid * sb_curve_size(model, prices, machine);
    }
    return (double)all_time;
}

/* The error in a time. Times are exact on ticks, but slopes need half ticks too. */
static double noise_of(const SbCostModel *model, const SbPrices *prices) {
    bool is_exact = model->in_ticks && (!prices->is_sloped || model->horizon < SB_EXACT_LIMIT / 4);
    for (int32_t k = 0; k < prices->first_point[prices->curve_count]; k++) {
        is_exact = is_exact && prices->points[k].time == floor(prices->points[k].time);
    }
    return is_exact ? 0 : 4 * DBL_EPSILON * model->horizon;
}

double sb_price_bound(SbWork *work, const SbCostModel *model, SbCoverage demand, SbPrices *prices,
                      double *values) {
    sb_add_up_prices(model, prices);
    return place_jobs(work, model, prices, noise_of(model, prices), values)
               ? sb_bound_from_places(work, model, demand, prices, values)
               : -INFINITY;
}

double sb_bound_from_places(SbWork *work, const SbCostModel *model, SbCoverage demand,
                            SbPrices *prices, const double *values) {
    double all_time = sb_add_up_prices(model, prices);
    double noise = noise_of(model, prices);
    bool is_exact = model->in_ticks && noise == 0;
    double highest_rate = 0;
    for (int32_t k = 0; k < prices->first_point[prices->curve_count]; k++) {
        highest_rate = sb_max(highest_rate, prices->points[k].rate);
    }
    long double total = 0;
    for (int32_t job = 0; demand.every_job && job < model->job_count; job++) {
        total += values[job];
    }
    double paid =
        demand.every_job ? (double)total : fill_knapsack(work, model, demand.weight, values);
    if (isinf(paid) || (highest_rate == 0 && is_exact && model->rules == NULL && demand.every_job &&
                        sb_is_exact_cost(work, paid))) {
        return paid;
    }
    double jobs_and_one = model->job_count + 1.0;
    double slopes = prices->ignores_costs ? 0 : model->total_slope;
    double terms = jobs_and_one + (double)sb_rate_count(model, &prices->arcs);
    double error = DBL_EPSILON * (8 * terms * all_time + (8 + jobs_and_one / 1024) * paid) +
                   2 * noise * (slopes + jobs_and_one * highest_rate) + UNDERFLOW_ERROR;
    return paid - all_time - error;
}

/* Reads triples of machine, time and rate. Within these ranges no sum of prices overflows. */
static bool read_prices(SbWork *work, const SbCostModel *model, const double *values, size_t count,
                        SbPrices *prices) {
    if (count % 3 != 0 || count > INT32_MAX) {
        sb_fail(work, SB_FAULT, "its values are not triples");
        return false;
    }
    bool is_shared = count == 0 || values[0] == SB_EVERY_MACHINE;
    int32_t curves = model->rules != NULL ? model->class_count : work->instance->machine_count;
    prices->curve_count = is_shared ? 1 : curves;
    prices->first_point = SB_ZEROED(work, int32_t, prices->curve_count + 1);
    prices->points = SB_NEW(work, SbPricePoint, count / 3 + (size_t)prices->curve_count);
    for (size_t k = 0, kept = 0; k < count / 3 && !sb_failed(work); k++) {
        const double *at = values + 3 * k;
        double curve = is_shared ? at[0] - SB_EVERY_MACHINE : at[0];
        bool in_range = curve >= 0 && curve < prices->curve_count && at[0] == floor(at[0]) &&
                        at[1] >= 0 && at[1] <= 2 * model->horizon && at[2] >= 0 &&
                        at[2] <= SB_LARGEST_RATE && (model->rules == NULL || at[1] == floor(at[1]));
        bool is_first = k == 0 || at[0] > at[-3];
        if (!in_range ||
            (is_first ? prices->is_sloped && at[1] != 0 : at[0] < at[-3] || at[1] <= at[-2])) {
            return sb_fail(work, SB_FAULT, "price %zu is out of range or out of order", k);
        }
        if (is_first && at[1] > 0) {
            prices->first_point[(int32_t)curve + 1]++;
            prices->points[kept++] = (SbPricePoint){0};
        }
        prices->first_point[(int32_t)curve + 1]++;
        prices->points[kept++] = (SbPricePoint){.time = at[1], .rate = at[2]};
    }
    for (int32_t curve = 0; curve < prices->curve_count && !sb_failed(work); curve++) {
        prices->first_point[curve + 1] += prices->first_point[curve];
    }
    return prices->first_point != NULL && !sb_failed(work);
}

double sb_derive_from_triples(SbWork *work, const SbCostModel *model, const double *values,
                              size_t count, double coverage, SbPrices prices) {
    if (model == NULL || sb_failed(work) || !read_prices(work, model, values, count, &prices)) {
        return 0;
    }
    double *jobs = SB_NEW(work, double, model->job_count);
    SbCoverage demand = sb_demand_to_prove(work, model, coverage);
    double bound = jobs == NULL ? 0 : sb_price_bound(work, model, demand, &prices, jobs);
    sb_release(work, jobs);
    sb_release(work, prices.points);
    sb_release(work, prices.first_point);
    if (!(bound > 0)) {
        return 0;
    }
    return prices.ignores_costs ? INFINITY : sb_next_possible_cost(model, bound);
}

static double derive(SbWork *work, const double *values, size_t count, double coverage,
                     SbPrices prices) {
    return sb_derive_from_triples(work, sb_cost_model(work), values, count, coverage, prices);
}

double sb_derive_cheapest(SbWork *work, const double *values, size_t count, double coverage) {
    if (count != 0) {
        sb_fail(work, SB_FAULT, "it takes no values");
    }
    return derive(work, values, 0, coverage, (SbPrices){0});
}

static double derive_prices(SbWork *work, const double *values, size_t count, double coverage) {
    return derive(work, values, count, coverage, (SbPrices){0});
}

static double derive_sloped(SbWork *work, const double *values, size_t count, double coverage) {
    return derive(work, values, count, coverage, (SbPrices){.is_sloped = true});
}

static double derive_overload(SbWork *work, const double *values, size_t count, double coverage) {
    return derive(work, values, count, coverage, (SbPrices){.ignores_costs = true});
}

const SbProofKind SB_MINCOST_PROOFS[] = {
    {SB_CHEAPEST_PROOF, SB_RECOMPUTED, sb_derive_cheapest, .proves_infeasibility = true,
     .takes_identical_machines = true},
    {SB_PRICES_PROOF, SB_FROM_MULTIPLIERS, derive_prices, .proves_infeasibility = true,
     .takes_identical_machines = true},
    {SB_SLOPED_PROOF, SB_FROM_MULTIPLIERS, derive_sloped, .takes_identical_machines = true},
    {SB_OVERLOAD_PROOF, SB_FROM_MULTIPLIERS, derive_overload, .proves_infeasibility = true,
     .takes_identical_machines = true},
    {.name = NULL}};
