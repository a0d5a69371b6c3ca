#include "verify/mincost/prices.h"

#include "toolkit/sort.h"
#include "verify/proofs.h"

/* Far above the error of products that underflow, and far below any cost. */
static const double UNDERFLOW_ERROR = 1e-200;
static const double LARGEST_RATE = 1e150;
static const double UNITS_BETWEEN_LOOKS = 1e6;

/* One option against its machine's prices. */
typedef struct Scan {
    const SbOption *option;
    const SbPricePoint *points;
    int32_t count;
    double cost_scale; /* 0 or 1 */
    double value;
    double end;
} Scan;

/* Moves the cursor forward to the time's segment. */
static inline double paid_until(const Scan *scan, int32_t *cursor, double time) {
    while (*cursor + 1 < scan->count && scan->points[*cursor + 1].time <= time) {
        ++*cursor;
    }
    return sb_paid_until(&scan->points[*cursor], time);
}

static inline void consider(Scan *scan, double end, double price) {
    double value = scan->cost_scale * sb_option_cost(scan->option, end) + price;
    scan->end = value < scan->value ? end : scan->end;
    scan->value = sb_min(value, scan->value);
}

/* Returns the segment in which the option then starts. */
static int32_t consider_end(Scan *scan, double end) {
    double start = sb_option_start(scan->option, end);
    int32_t first = sb_point_before(scan->points, scan->count, start);
    int32_t last = sb_point_before(scan->points, scan->count, end);
    consider(scan, end, paid_until(scan, &last, end) - paid_until(scan, &first, start));
    return first;
}

/* Cost plus price is piecewise linear in the end. Its minimum is at an end of the window, at the
 * due date, where the job ends as the rate rises, or where it starts as the rate falls. Returns
 * the number of points visited. */
static int32_t scan_window(Scan *scan) {
    const SbOption *option = scan->option;
    double first = sb_first_end(option);
    double last = option->deadline;
    if (option->due > first && option->due < last) {
        consider_end(scan, option->due);
    }
    consider_end(scan, last);
    int32_t from = consider_end(scan, first);
    if (scan->cost_scale * option->early > 0) {
        double too_early = option->due - 2 * scan->value / option->early - option->length;
        int32_t skipped = sb_point_before(scan->points, scan->count, too_early);
        from = skipped > from ? skipped : from;
    }
    double late = scan->cost_scale * option->late;
    int32_t behind = from;
    int32_t ahead = from;
    int32_t k = from;
    for (; k < scan->count; k++) {
        const SbPricePoint *point = &scan->points[k];
        if (point->time > last || late * (point->time - option->due) >= scan->value) {
            break;
        }
        if (point->rate > (k > 0 ? point[-1].rate : 0)) {
            if (point->time > first) {
                double start = point->time - option->length;
                consider(scan, point->time, point->paid - paid_until(scan, &behind, start));
            }
        } else {
            double end = point->time + option->length;
            if (end > first && end < last) {
                consider(scan, end, paid_until(scan, &ahead, end) - point->paid);
            }
        }
    }
    return k - from;
}

/* Lowers the job's place, with each option on the curve `member` of its class. */
static double place_job(const SbCostModel *model, const SbPrices *prices, const SbBends *bends,
                        int32_t job, int32_t member, SbPricedJob *place) {
    double units = 5;
    for (int32_t k = model->first_option[job]; k < model->first_option[job + 1]; k++) {
        const SbOption *option = &model->options[k];
        const int32_t *first = &prices->first_point[option->machine + member];
        Scan scan = {.option = option,
                     .points = prices->points + first[0],
                     .count = first[1] - first[0],
                     .cost_scale = prices->ignores_costs ? 0 : 1,
                     .value = place->value};
        double cheapest = sb_cheapest_end(option, sb_first_end(option), option->deadline);
        units += 5;
        if (scan.cost_scale * sb_option_cost(option, cheapest) >= place->value) {
            continue;
        }
        if (scan.count == 0) {
            consider(&scan, cheapest, 0);
        } else if (bends != NULL) {
            SbPricedJob sloped = sb_price_on_slopes(option, scan.points, scan.count,
                                                    &bends[option->machine + member], &units);
            scan.value = sloped.value;
            scan.end = sloped.end;
        } else if (option->is_fixed && prices->entry_points != NULL) {
            const int32_t *at = prices->entry_points + 2 * (size_t)k;
            consider(&scan, cheapest,
                     sb_paid_until(&prices->points[at[1]], cheapest) -
                         sb_paid_until(&prices->points[at[0]], option->release));
            units += 5;
        } else if (option->is_fixed) {
            consider_end(&scan, cheapest);
            units += 40;
        } else {
            units += 100 + 12.0 * scan_window(&scan);
        }
        if (scan.value < place->value) {
            *place = (SbPricedJob){.value = scan.value, .end = scan.end, .option = k};
        }
    }
    return units;
}

/* False after overflow, or if time ran out. Without prices it is quick, and always ends. */
static bool place_jobs(SbWork *work, const SbCostModel *model, const SbPrices *prices, double noise,
                       SbPricedJob *jobs, double *units) {
    const int32_t *first = prices->first_point;
    SbBends *bends = prices->is_sloped ? SB_NEW(work, SbBends, prices->curve_count) : NULL;
    for (int32_t machine = 0; bends != NULL && machine < prices->curve_count; machine++) {
        bends[machine] = sb_find_bends(prices->points + first[machine],
                                       first[machine + 1] - first[machine], noise);
    }
    double next_look = first[prices->curve_count] > 0 ? *units + UNITS_BETWEEN_LOOKS : INFINITY;
    bool goes_on = !sb_failed(work);
    for (int32_t job = 0; goes_on && job < model->job_count; job++) {
        jobs[job] = (SbPricedJob){.value = INFINITY, .option = -1};
        for (int32_t member = 0; member < prices->curve_count / model->class_count; member++) {
            *units += place_job(model, prices, bends, job, member, &jobs[job]);
        }
        /* Overflow must not pass for the lack of an option. */
        goes_on =
            isfinite(jobs[job].value) || model->first_option[job] == model->first_option[job + 1];
        if (*units > next_look) {
            next_look = *units + UNITS_BETWEEN_LOOKS;
            goes_on = goes_on && !sb_time_is_up(work);
        }
    }
    sb_release(work, bends);
    return goes_on;
}

/* Takes the jobs that cost least for their weight. */
static double fill_knapsack(SbWork *work, const SbCostModel *model, double weight,
                            SbPricedJob *jobs) {
    SbKeyed *order = SB_NEW(work, SbKeyed, model->job_count);
    size_t count = 0;
    for (int32_t job = 0; order != NULL && job < model->job_count; job++) {
        if (model->weight[job] > 0 && jobs[job].option >= 0) {
            order[count++] = (SbKeyed){sb_key_of(jobs[job].value / model->weight[job]), job};
        }
    }
    if (!sb_sort(work, order, count)) {
        return -INFINITY;
    }
    long double missing = weight;
    long double total = 0;
    for (size_t k = 0; k < count && missing > 0; k++) {
        SbPricedJob *job = &jobs[order[k].index];
        job->share = sb_min(1, (double)missing / model->weight[order[k].index]);
        total += job->share * job->value;
        missing -= model->weight[order[k].index];
    }
    sb_release(work, order);
    return missing > 1e-13 * model->total_weight ? INFINITY : (double)total;
}

double sb_add_up_prices(const SbCostModel *model, SbPrices *prices) {
    long double all_time = 0;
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
        all_time += paid;
    }
    return (double)(all_time * (prices->curve_count == 1 ? model->class_size : 1));
}

double sb_price_bound(SbWork *work, const SbCostModel *model, SbDemand demand, SbPrices *prices,
                      SbPricedJob *jobs, double *units) {
    double all_time = sb_add_up_prices(model, prices);
    double highest_rate = 0;
    /* Times are exact on ticks, but slopes need half ticks too. */
    bool is_exact = model->in_ticks && (!prices->is_sloped || model->horizon < SB_EXACT_LIMIT / 4);
    for (int32_t k = 0; k < prices->first_point[prices->curve_count]; k++) {
        highest_rate = sb_max(highest_rate, prices->points[k].rate);
        is_exact = is_exact && prices->points[k].time == floor(prices->points[k].time);
    }
    double noise = is_exact ? 0 : 4 * DBL_EPSILON * model->horizon;
    if (!place_jobs(work, model, prices, noise, jobs, units)) {
        return -INFINITY;
    }
    *units += demand.every_job ? 0 : 40.0 * model->job_count;
    long double total = 0;
    for (int32_t job = 0; demand.every_job && job < model->job_count; job++) {
        jobs[job].share = 1;
        total += jobs[job].value;
    }
    double paid =
        demand.every_job ? (double)total : fill_knapsack(work, model, demand.weight, jobs);
    if (isinf(paid) ||
        (highest_rate == 0 && is_exact && demand.every_job && sb_is_exact_cost(work, paid))) {
        return paid;
    }
    double jobs_and_one = model->job_count + 1.0;
    double slopes = prices->ignores_costs ? 0 : model->total_slope;
    double error = DBL_EPSILON * (8 * jobs_and_one * all_time + (8 + jobs_and_one / 1024) * paid) +
                   2 * noise * (slopes + jobs_and_one * highest_rate) + UNDERFLOW_ERROR;
    return paid - all_time - error;
}

/* Reads triples of machine, time and rate. Within these ranges no sum of prices overflows. */
static bool read_prices(SbWork *work, const SbCostModel *model, const double *values, size_t count,
                        SbPrices *prices) {
    if (count % 3 != 0 || count > INT32_MAX) {
        return sb_fail(work, SB_FAULT, "its values are not triples");
    }
    bool is_shared = model->class_count == 1 && (count == 0 || values[0] == SB_EVERY_MACHINE);
    prices->curve_count = is_shared ? 1 : work->instance->machine_count;
    prices->first_point = SB_ZEROED(work, int32_t, prices->curve_count + 1);
    prices->points = SB_NEW(work, SbPricePoint, count / 3);
    for (size_t k = 0; k < count / 3 && !sb_failed(work); k++) {
        const double *at = values + 3 * k;
        double curve = is_shared ? at[0] - SB_EVERY_MACHINE : at[0];
        bool in_range = curve >= 0 && curve < prices->curve_count && at[0] == floor(at[0]) &&
                        at[1] >= 0 && at[1] <= 2 * model->horizon && at[2] >= 0 &&
                        at[2] <= LARGEST_RATE;
        bool is_first = k == 0 || at[0] > at[-3];
        if (!in_range ||
            (is_first ? prices->is_sloped && at[1] != 0 : at[0] < at[-3] || at[1] <= at[-2])) {
            return sb_fail(work, SB_FAULT, "price %zu is out of range or out of order", k);
        }
        prices->first_point[(int32_t)curve + 1]++;
        prices->points[k] = (SbPricePoint){.time = at[1], .rate = at[2]};
    }
    for (int32_t curve = 0; curve < prices->curve_count && !sb_failed(work); curve++) {
        prices->first_point[curve + 1] += prices->first_point[curve];
    }
    return !sb_failed(work);
}

static double derive(SbWork *work, const double *values, size_t count, double coverage,
                     SbPrices prices) {
    const SbCostModel *model = sb_cost_model(work);
    if (model == NULL || !read_prices(work, model, values, count, &prices)) {
        return 0;
    }
    SbPricedJob *jobs = SB_NEW(work, SbPricedJob, model->job_count);
    double units = 0;
    SbDemand demand = sb_demand_to_prove(work, model, coverage);
    double bound = jobs == NULL ? 0 : sb_price_bound(work, model, demand, &prices, jobs, &units);
    sb_release(work, jobs);
    sb_release(work, prices.points);
    sb_release(work, prices.first_point);
    if (!(bound > 0)) {
        return 0;
    }
    return prices.ignores_costs ? INFINITY : sb_next_possible_cost(model, bound);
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
