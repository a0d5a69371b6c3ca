#include "mincost/bounds/smoothed_dual.h"

#include <string.h>

/* A place beyond the least reach would get a thousandth of its job. Short lists reach further, and
 * so stay true for larger changes. */
static const double LEAST_REACH = 10;
static const double BRIEF_REACH = 0.02;
static const float NEAR_EXCESS = 8; /* at which a thinned list is half as dense as at its best */
static const double MOST_REACH = 300;
/* On a coarse grid, and under arcs, the rates have far to go. */
static const double WIDE_REACH = 50;
enum { COARSE_POINTS = 64 };
static const double SHORT_LIST = 5;
/* Of the mean length, added to each job's, so that the short ones are smooth too. */
static const double ADDED_LENGTH = 0.5;
/* The least curvatures against a step between neighbours and against any change, as shares of a
 * segment's own. */
static const double LEAST_LINK = 0.1;
static const double LEAST_JUMP = 1e-3;
static const uint32_t MINUS_32 = 0xC2000000; /* as a float */
enum { PROBES = 64 };                        /* of a curve, for a guess */
enum { CLUSTER_GAP = 4 };                    /* segments */

/* A place uses `head` of one segment, `tail` of a later one, and all those between. */
typedef struct SbChoice {
    float excess; /* over the cheapest, in smoothings */
    float head;
    float tail;
    int32_t first;
    int32_t last;
} SbChoice;

typedef struct SbSplitJob {
    double smoothing;
    int32_t count;
} SbSplitJob;

/* A sum of choices in a segment: the time that they use in part, and the rise in the number that
 * cross it. */
typedef struct Load {
    double part;
    double rise;
} Load;

/* The loads of the jobs with several choices and with one. The curvature needs two more: the first
 * load times the variance of its time, and times its chance to jump. */
enum { SPLIT, FIXED, NEAR, FAR, LOADS };

typedef struct SbVariable {
    double change;
    double paid; /* the change in the price of all earlier time */
    Load loads[LOADS];
    double width;
    double supply;
    /* For the tridiagonal system. */
    double link;
    double pivot;
    double side;
} SbVariable;

/* C libraries differ in the last bit of exp and log, so these two are series. This one is 2^x, for
 * x up to 0. */
static inline float power_of_2(float x) {
    uint32_t size = 0; /* clamping the bits, not the number, lets the compiler use vectors */
    memcpy(&size, &x, sizeof size);
    size = size < MINUS_32 ? size : MINUS_32;
    memcpy(&x, &size, sizeof x);
    int32_t whole = (int32_t)(x - 0.5F);
    float t = (x - (float)whole) * 0.69314718F;
    uint32_t bits = (uint32_t)(whole + 127) << 23U;
    float scale = 0;
    memcpy(&scale, &bits, sizeof scale);
    return scale * (1 + t * (1 + t * (0.5F + t * (1.0F / 6 + t * (1.0F / 24 + t / 120)))));
}

static double logarithm_2(double x) {
    int exponent = 0;
    double mantissa = frexp(x, &exponent);
    double z = (mantissa - 0.7071067811865476) / (mantissa + 0.7071067811865476);
    double square = z * z;
    return exponent - 0.5 +
           2.8853900817779268 * z * (1 + square * (1.0 / 3 + square * (0.2 + square / 7)));
}

/* Turns excesses into shares that add up to the number returned. */
static double soften(float *shares, int32_t count, float least) {
    float total = 0;
    for (int32_t k = 0; k < count; k++) {
        float x = least - shares[k];
        shares[k] = power_of_2(x);
    }
    for (int32_t k = 0; k < count; k++) {
        total += shares[k];
    }
    return total;
}

static inline void add_load(SbVariable *variables, int kind, SbChoice choice, double amount) {
    variables[choice.first].loads[kind].part += amount * choice.head;
    variables[choice.first + 1].loads[kind].rise += amount;
    variables[choice.last].loads[kind].part += amount * choice.tail;
    variables[choice.last].loads[kind].rise -= amount;
}

static const SbCurve *curve_of(const SbSmoothedDual *dual, const SbOption *option) {
    return &dual->curves[sb_curve_of(&dual->prices, option->machine)];
}

static SbChoice choice_of(const SbSmoothedDual *dual, int32_t job, const SbPricedPlace *place) {
    if (place->option < 0) {
        return (SbChoice){
            .head = (float)dual->model->weight[job], .first = dual->count - 1, .last = dual->count};
    }
    const SbOption *option = &dual->model->options[place->option];
    int32_t first =
        dual->prices.first_point[sb_curve_of(&dual->prices, option->machine)] + place->first;
    int32_t last = first + place->last - place->first;
    const SbPricePoint *points = dual->prices.points;
    if (last <= first) {
        return (SbChoice){.head = (float)option->length, .first = first, .last = first + 1};
    }
    return (SbChoice){0, (float)(points[first + 1].time - (place->end - option->length)),
                      (float)(place->end - points[last].time), first, last};
}

/* Neighbouring places of one option. */
typedef struct Cluster {
    int32_t end;
    double share;
    double mean; /* of the job's end */
    double variance;
    const SbPricedPlace *best;
} Cluster;

static Cluster cluster_from(const SbSmoothedDual *dual, int32_t k, int32_t count) {
    const SbPricedPlace *places = dual->places;
    Cluster cluster = {.best = &places[k]};
    double origin = places[k].end;
    do {
        double offset = places[k].end - origin;
        cluster.share += dual->shares[k];
        cluster.mean += dual->shares[k] * offset;
        cluster.variance += dual->shares[k] * offset * offset;
        cluster.best = places[k].value < cluster.best->value ? &places[k] : cluster.best;
    } while (++k < count && places[k].option == places[k - 1].option &&
             places[k].first <= places[k - 1].first + CLUSTER_GAP * dual->thinning);
    cluster.end = k;
    cluster.mean /= cluster.share;
    cluster.variance = sb_max(cluster.variance / cluster.share - cluster.mean * cluster.mean, 0);
    cluster.mean += origin;
    return cluster;
}

static double value_at_point(const SbOption *option, const SbPricePoint *point) {
    return sb_option_cost(option, point->time + option->length) + option->length * point->rate;
}

/* For a job that is on time, the cheapest place that lies behind a rise in its cost plus price: one
 * just after the due date would free no time. */
static void find_late_place(const SbSmoothedDual *dual, SbJobHint *hint, double *units) {
    SbOption option = dual->model->options[hint->option];
    const SbCurve *curve = curve_of(dual, &option);
    if (hint->end > option.due) {
        if (option.due >= sb_first_end(&option)) {
            hint->late_end = hint->end;
            hint->reduced_cost =
                (hint->value - sb_place_at(curve, &option, 1, option.due).value) / option.length;
        }
        return;
    }
    const SbPricePoint *points = curve->points[0];
    int32_t step = 1 + curve->count[0] / PROBES;
    double before = -INFINITY;
    double least = INFINITY;
    for (int32_t k = sb_point_before(points, curve->count[0], option.due) + 1;
         k < curve->count[0] && points[k].time + option.length <= option.deadline; k += step) {
        double value = value_at_point(&option, &points[k]);
        if (value < before && value < least) {
            least = value;
            hint->late_end = points[k].time + option.length;
        }
        before = value;
    }
    hint->reduced_cost = (least - hint->value) / option.length;
    *units += 3 * PROBES;
}

/* Steps of the golden ratio spread more evenly than random draws. */
static double golden_draw(int32_t index) {
    double draw = 0.6180339887498949 * index;
    return draw - floor(draw);
}

/* Draws one of the job's clusters. */
static void give_hint(SbSmoothedDual *dual, int32_t job, SbPlaceSearch *found) {
    SbJobHint *hint = &dual->hints[job];
    double draw = golden_draw(job);
    Cluster cluster = {0};
    do {
        cluster = cluster_from(dual, cluster.end, found->count);
        draw -= cluster.share;
    } while (draw > 0 && cluster.end < found->count);
    if (cluster.best->option < 0) {
        cluster = (Cluster){.mean = found->best.end, .best = &found->best};
    }
    const SbPricedPlace *best = cluster.best;
    const SbOption *option = &dual->model->options[best->option];
    double end = best->end < option->due ? sb_min(cluster.mean, option->due) : cluster.mean;
    double reward = dual->demand.every_job ? 0 : dual->model->weight[job] * dual->reward + DBL_MIN;
    *hint = (SbJobHint){
        .share = dual->demand.every_job ? 1 : reward / (reward + sb_max(found->best.value, 0)),
        .end = best->end == option->due || best->end == option->deadline ? best->end : end,
        .value = found->best.value,
        .option = best->option,
        .reduced_cost = INFINITY};
    if (dual->uses != NULL) { /* the means keep the arcs, and draws need not */
        double mean = 0;
        for (int32_t k = 0; k < found->count; k++) {
            mean += dual->shares[k] * dual->places[k].end;
        }
        hint->end = sb_max(mean, option->release + option->length);
    }
    if (!option->is_fixed && dual->model->rules == NULL) {
        find_late_place(dual, hint, &found->units);
    }
}

/* A good place, by the rates at every few points. It lets the search skip most others. */
static SbPricedPlace guess_place(const SbSmoothedDual *dual, int32_t job, double *units) {
    const SbCostModel *model = dual->model;
    int32_t index = dual->favourites != NULL ? dual->favourites[job] : model->first_option[job];
    for (int32_t k = index + 1; k < model->first_option[job + 1]; k++) {
        index = model->options[k].length < model->options[index].length ? k : index;
    }
    const SbOption *option = &model->options[index];
    const SbCurve *curve = curve_of(dual, option);
    double first = sb_first_end(option);
    SbPricedPlace guess = {.value = INFINITY, .end = first, .option = index};
    for (int32_t k = 0, step = 1 + curve->count[0] / PROBES; k < curve->count[0]; k += step) {
        const SbPricePoint *point = &curve->points[0][k];
        double end = point->time + option->length;
        double value = value_at_point(option, point);
        if (value < guess.value && end >= first && end <= option->deadline) {
            guess.value = value;
            guess.end = end;
        }
    }
    *units += 3 * PROBES;
    return guess;
}

/* At least the least value. Under shop rules the job may have to move on to fit. */
static double value_near(const SbSmoothedDual *dual, const SbPricedPlace *seed, double *units) {
    const SbOption *option = &dual->model->options[seed->option];
    const SbCurve *curve = curve_of(dual, option);
    if (dual->model->rules == NULL) {
        return sb_place_at(curve, option, 1, seed->end).value;
    }
    SbPlaceSearch near = {1, .limit = INFINITY, .best.value = INFINITY};
    double end = floor(seed->end);
    sb_find_shop_places(dual->model, &dual->prices.arcs, curve, seed->option, end, end, &near);
    *units += near.units;
    return near.limit;
}

/* Leaves those within the slack in `places`, where leaving the job out comes last. The limit
 * becomes their least value. */
static SbPlaceSearch find_places(SbSmoothedDual *dual, int32_t job, double slack) {
    const SbCostModel *model = dual->model;
    SbPricedPlace *seed = &dual->seeds[job];
    SbPlaceSearch found = {1, slack, INFINITY, {.value = INFINITY, .option = -1}, dual->places,
                           0, 250};
    if ((seed->option < 0 || dual->is_brief) && model->has_windows &&
        model->first_option[job] < model->first_option[job + 1]) {
        *seed = guess_place(dual, job, &found.units);
    }
    if (seed->option >= 0) {
        found.limit = value_near(dual, seed, &found.units) + slack;
    }
    bool has_favourite = dual->favourites != NULL && !dual->is_brief;
    int32_t first = has_favourite ? dual->favourites[job] : model->first_option[job];
    int32_t end = has_favourite ? first + 1 : model->first_option[job + 1];
    for (int pass = 0; pass < 2 && found.count == 0; pass++) {
        found.limit = pass == 0 ? found.limit : INFINITY; /* the slack was lost in rounding */
        for (int32_t k = first; k < end; k++) {
            sb_find_option_places(model, &dual->prices, curve_of(dual, &model->options[k]), k,
                                  &found);
        }
    }
    *seed = dual->is_brief && dual->favourites != NULL ? *seed : found.best;
    double least = dual->least[job] = found.best.value;
    if (!dual->demand.every_job) {
        found.items[found.count++] =
            (SbPricedPlace){model->weight[job] * dual->reward, .option = -1};
        least = sb_min(least, model->weight[job] * dual->reward);
    }
    int32_t met = found.count;
    found.count = 0;
    for (int32_t k = 0; k < met; k++) {
        found.items[found.count] = found.items[k];
        found.count += found.items[k].value <= least + slack;
    }
    found.limit = least;
    return found;
}

/* Draws one place from each of some runs, which stands for its run. The runs are shortest where the
 * excesses in `shares` are least. That bounds a job's time and memory, and over many jobs changes
 * the loads little. Returns how many are left. */
static int32_t thin_out(SbSmoothedDual *dual, int32_t job, int32_t count) {
    float *shares = dual->shares;
    dual->thinning = 1 + (count - 1) / dual->longest_list;
    if (dual->thinning == 1) {
        return count;
    }
    float quota = 0;
    for (int32_t k = 0; k < count; k++) {
        quota += 1 / (NEAR_EXCESS + shares[k]) / (float)dual->longest_list;
    }
    int32_t kept = 0;
    float owed = 0;
    for (int32_t k = 0, end = 0; k < count; k = end, kept++) {
        float least = INFINITY;
        for (owed += quota; end < count && (owed > 0 || end == k); end++) {
            owed -= 1 / (NEAR_EXCESS + shares[end]);
            least = shares[end] < least ? shares[end] : least;
        }
        double total = end - k > 1 ? soften(shares + k, end - k, least) : 1;
        double draw = golden_draw(job + 2 * kept * kept) * total;
        while (k + 1 < end && (draw -= shares[k]) > 0) {
            k++;
        }
        dual->places[kept] = dual->places[k];
        shares[kept] = total > 1 ? least - (float)logarithm_2(total) : least;
    }
    return kept;
}

static void add_choices(SbSmoothedDual *dual, int32_t job, int32_t count, double smoothing) {
    SbChoice *choices = dual->choices + dual->choice_count;
    float least = 0;
    for (int32_t k = 0; k < count; k++) {
        choices[k] = choice_of(dual, job, &dual->places[k]);
        choices[k].excess = dual->shares[k];
        least = dual->shares[k] < least ? dual->shares[k] : least;
    }
    double total = soften(dual->shares, count, least);
    for (int32_t k = 0; k < count; k++) {
        dual->shares[k] /= (float)total;
    }
    if (dual->is_brief) {
        return;
    }
    if (dual->uses != NULL) {
        sb_list_uses(&dual->arcs, dual->places, dual->shares, count, smoothing,
                     dual->uses + dual->choice_count);
    } else if (count == 1) {
        add_load(dual->variables, FIXED, choices[0], 1.0);
        return;
    }
    dual->value += smoothing * (least - logarithm_2(total));
    dual->spread += smoothing * sb_min(total - 1 - least, 1);
    dual->choice_count += (size_t)count;
    dual->jobs[dual->job_count++] = (SbSplitJob){smoothing, count};
    for (int32_t k = 0; k < count;) {
        Cluster cluster = cluster_from(dual, k, count);
        double size = cluster.best->option < 0 ? dual->model->weight[job]
                                               : dual->model->options[cluster.best->option].length;
        for (double stiffness = size / smoothing; k < cluster.end; k++) {
            double amount = stiffness * dual->shares[k];
            add_load(dual->variables, NEAR, choices[k], amount * cluster.variance);
            add_load(dual->variables, FAR, choices[k], amount * (1 - cluster.share));
        }
    }
}

/* Returns the work done. */
static double list_job(SbWork *work, SbSmoothedDual *dual, int32_t job) {
    double length = sb_shortest_length(dual->model, job) + ADDED_LENGTH * dual->mean_length;
    double smoothing = dual->smoothing * length;
    SbPlaceSearch found =
        find_places(dual, job, (dual->is_brief ? BRIEF_REACH : dual->reach) * smoothing);
    if (dual->choice_count + (size_t)found.count > dual->capacity) {
        size_t capacity = (dual->choice_count + (size_t)found.count) * 5 / 4 + 64;
        SbChoice *choices = sb_resize(work, dual->choices, capacity, sizeof *choices);
        dual->choices = choices != NULL ? choices : dual->choices;
        SbArcUse *uses = dual->prices.arcs.cells > 0
                             ? sb_resize(work, dual->uses, capacity, sizeof *uses)
                             : NULL;
        dual->uses = uses != NULL ? uses : dual->uses;
        if (sb_failed(work)) {
            return 0;
        }
        dual->capacity = capacity;
    }
    for (int32_t k = 0; k < found.count; k++) {
        dual->shares[k] = (float)((found.items[k].value - found.limit) / smoothing);
    }
    dual->linear += found.limit;
    if (found.best.option >= 0) {
        const SbOption *option = &dual->model->options[found.best.option];
        double end = sb_cheapest_end(option, sb_first_end(option), option->deadline);
        dual->unpriced += sb_option_cost(option, end);
    }
    if (found.count > 0) {
        dual->places_met += found.count > 1 ? found.count : 0;
        found.units += 15.0 * found.count;
        found.count = thin_out(dual, job, found.count);
        add_choices(dual, job, found.count, smoothing);
    }
    if (dual->hints != NULL && found.best.option >= 0) {
        give_hint(dual, job, &found);
    } else if (dual->hints != NULL) {
        dual->hints[job] = (SbJobHint){.option = -1};
    }
    return found.units + (dual->uses != NULL ? 90.0 : 60.0) * found.count;
}

static int32_t sample_size(const SbSmoothedDual *dual) {
    return dual->model->job_count / dual->stride;
}

static void begin_listing(SbWork *work, SbSmoothedDual *dual) {
    const SbCostModel *model = dual->model;
    if (dual->least == NULL) {
        dual->least = SB_ZEROED(work, double, model->job_count);
        dual->jobs = SB_NEW(work, SbSplitJob, model->job_count);
        dual->seeds = SB_NEW(work, SbPricedPlace, model->job_count);
        for (int32_t job = 0; dual->seeds != NULL && job < model->job_count; job++) {
            dual->seeds[job].option = -1;
            int32_t options = model->first_option[job + 1] - model->first_option[job];
            dual->most_options = options > dual->most_options ? options : dual->most_options;
        }
    }
    SB_RELEASE(work, dual->variables, dual->curves, dual->places, dual->shares);
    double all_time = sb_add_up_prices(model, &dual->prices);
    dual->count = sb_point_count(&dual->prices) + 1;
    /* A job has at most one window on each curve. */
    double most_places = 2.0 * dual->count * model->class_count / dual->prices.curve_count +
                         3.0 * dual->most_options;
    for (int32_t k = 0; model->rules != NULL && k < model->class_count; k++) {
        most_places += 3.0 * model->rules->classes[k].closure_count + 2 * dual->prices.arcs.cells;
    }
    if (dual->prices.arcs.cells > 0) {
        sb_begin_arcs(work, model, &dual->prices.arcs, &dual->arcs);
    }
    dual->variables = SB_ZEROED(work, SbVariable, dual->count + 1);
    dual->curves = sb_curves(work, &dual->prices);
    dual->places = SB_NEW(work, SbPricedPlace, most_places);
    dual->shares = SB_NEW(work, float, most_places);
    double scale = dual->stride > 1 ? dual->sampled_share : 1;
    double spare = dual->demand.every_job ? 0 : model->total_weight - dual->demand.weight;
    for (int32_t k = 0, curve = 0; dual->variables != NULL && k < dual->count; k++) {
        SbVariable *variable = &dual->variables[k];
        curve += k == dual->prices.first_point[curve + 1];
        variable->width = sb_segment_width(&dual->prices, k);
        variable->supply =
            scale * (k + 1 < dual->count
                         ? sb_curve_size(model, &dual->prices, curve) * variable->width
                         : spare);
    }
    bool is_wide = dual->prices.arcs.cells > 0 || dual->count <= COARSE_POINTS;
    double growth = dual->is_brief ? 1 : sb_min(SHORT_LIST / dual->list_length, 2);
    dual->reach =
        sb_max(sb_min(dual->reach * growth, MOST_REACH), is_wide ? WIDE_REACH : LEAST_REACH);
    dual->linear = -scale * (all_time + spare * dual->reward);
    dual->value = dual->unpriced = dual->places_met = 0;
    dual->spread = dual->is_brief ? dual->spread : 0;
    dual->choice_count = 0;
    dual->job_count = 0;
}

/* Afterwards each load is all in its part. */
static void end_listing(SbSmoothedDual *dual) {
    double crossing[LOADS] = {0};
    for (SbVariable *at = dual->variables; at < dual->variables + dual->count; at++) {
        for (int kind = FIXED; kind < LOADS; kind++) {
            crossing[kind] += at->loads[kind].rise;
            at->loads[kind].part = sb_max(at->loads[kind].part + crossing[kind] * at->width, 0);
        }
    }
    dual->value += dual->linear;
    if (!dual->is_brief) {
        dual->list_length = dual->places_met / sample_size(dual);
    }
    dual->listed = 0;
}

bool sb_list_places(SbWork *work, SbSmoothedDual *dual, SbEffort *effort) {
    if (dual->listed == 0) {
        begin_listing(work, dual);
        effort->spent += 1000 + 100.0 * dual->count;
    }
    bool goes_on = true;
    while (goes_on && !sb_failed(work) && dual->listed < sample_size(dual)) {
        int32_t job = dual->stride > 1 ? dual->sample[dual->listed] : dual->listed;
        goes_on = sb_spend(work, effort, list_job(work, dual, job));
        dual->listed++;
    }
    if (sb_failed(work) || dual->listed < sample_size(dual)) {
        return false;
    }
    end_listing(dual);
    return true;
}

/* Adds the job's load, and returns what the changes add to its smoothed cost. */
static double spread_job(SbSmoothedDual *dual, size_t first_choice, SbSplitJob job) {
    SbVariable *variables = dual->variables;
    const SbChoice *choices = dual->choices + first_choice;
    const SbArcUse *uses = dual->uses != NULL ? dual->uses + first_choice : NULL;
    float *shares = dual->shares;
    double inverse = 1 / job.smoothing;
    double origin = 0; /* keeps the floats small */
    float least = INFINITY;
    for (int32_t k = 0; k < job.count; k++) {
        const SbVariable *first = &variables[choices[k].first];
        const SbVariable *last = &variables[choices[k].last];
        double price = (last->paid - first[1].paid) +
                       (choices[k].head * first->change + choices[k].tail * last->change);
        price += uses != NULL ? sb_price_of_use(&dual->arcs, uses[k]) : 0;
        origin = k == 0 ? price : origin;
        shares[k] = choices[k].excess + (float)((price - origin) * inverse);
        least = shares[k] < least ? shares[k] : least;
    }
    double total = soften(shares, job.count, least);
    double scale = 1 / total;
    for (int32_t k = 0; k < job.count; k++) {
        add_load(variables, SPLIT, choices[k], scale * shares[k]);
    }
    for (int32_t k = 0; uses != NULL && k < job.count; k++) {
        sb_add_use(&dual->arcs, uses[k], scale * shares[k]);
    }
    return origin + job.smoothing * (least - logarithm_2(total));
}

double sb_smoothed_value(SbSmoothedDual *dual, const double *changes, double *gradient,
                         double *units) {
    SbVariable *variables = dual->variables;
    double value = 0;
    for (int32_t k = 0; k < dual->count; k++) {
        variables[k].change = changes[k];
        variables[k].loads[SPLIT] = (Load){0};
        variables[k + 1].paid = variables[k].paid + changes[k] * variables[k].width;
        value += changes[k] * (variables[k].loads[FIXED].part - variables[k].supply);
    }
    if (dual->uses != NULL) {
        sb_change_arcs(&dual->arcs, changes + dual->count);
    }
    size_t first = 0;
    for (int32_t k = 0; k < dual->job_count; first += (size_t)dual->jobs[k++].count) {
        value += spread_job(dual, first, dual->jobs[k]);
    }
    if (dual->uses != NULL) {
        sb_arc_gradient(&dual->arcs, gradient + dual->count);
        *units += 8.0 * (double)(dual->choice_count +
                                 sb_first_cell(&dual->prices.arcs, dual->job_count, 0));
    }
    double crossing = 0;
    for (int32_t k = 0; k < dual->count; k++) {
        const SbVariable *at = &variables[k];
        crossing += at->loads[SPLIT].rise;
        double load = at->loads[FIXED].part + at->loads[SPLIT].part + crossing * at->width;
        gradient[k] = at->supply > 0 ? load - at->supply : 0;
    }
    *units += 18.0 * (double)dual->choice_count + 110.0 * dual->job_count + 12.0 * dual->count;
    return dual->linear + value;
}

/* A segment's load answers its own rate at once, up to its supply. A smooth change only moves jobs
 * to neighbouring segments, as in diffusion, or makes them jump. So the estimate is the inverse of
 * a diagonal matrix plus that of a tridiagonal one. */
void sb_precondition(const SbSmoothedDual *dual, const bool *is_held, double *vector) {
    SbVariable *variables = dual->variables;
    int32_t count = dual->count - 1;
    double link = 0;
    for (int32_t k = 0; k < count; k++) {
        SbVariable *at = &variables[k];
        double own = at->supply / dual->smoothing;
        double span = (at->width + at[1].width) / 2;
        double next = at->width > 0 && at[1].width > 0
                          ? (at->loads[NEAR].part + at[1].loads[NEAR].part) / (2 * span * span) +
                                LEAST_LINK * sb_min(own, at[1].supply / dual->smoothing)
                          : 0;
        double carried = k > 0 ? link * at[-1].pivot : 0;
        double diagonal = at->loads[FAR].part + LEAST_JUMP * own + link + next - carried * link;
        at->pivot = is_held[k] || own == 0 ? 0 : 1 / diagonal;
        at->side = vector[k] + (k > 0 ? carried * at[-1].side : 0);
        at->link = link = next;
    }
    double after = 0;
    for (int32_t k = count - 1; k >= 0; k--) {
        SbVariable *at = &variables[k];
        after = (at->side + at->link * after) * at->pivot;
        vector[k] = at->pivot > 0 ? after + vector[k] * dual->smoothing / at->supply : 0;
    }
    const SbCostModel *model = dual->model;
    double weight = model->total_weight / model->job_count;
    double least =
        0.02 * weight * weight * sample_size(dual) / (dual->smoothing * dual->mean_length);
    vector[count] = is_held[count] ? 0 : vector[count] / (variables[count].loads[FAR].part + least);
    if (dual->uses != NULL) {
        sb_precondition_arcs(&dual->arcs, is_held + dual->count, vector + dual->count);
    }
}

void sb_smoothed_dual_free(SbWork *work, SbSmoothedDual *dual) {
    SB_RELEASE(work, dual->least, dual->choices, dual->jobs, dual->seeds, dual->variables,
               dual->curves, dual->places, dual->shares, dual->uses);
    sb_smoothed_arcs_free(work, &dual->arcs);
}
