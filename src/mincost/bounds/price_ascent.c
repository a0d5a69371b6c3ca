/* The dual of the time-indexed relaxation, level by level. Each level has a finer grid and less
 * smoothing than the last, whose rates it starts from. Within a level, a trust-region method takes
 * turns at listing the jobs' places, which gives a bound, and at improving the rates on that list.
 */
#include "mincost/bounds/bounds.h"

#include <string.h>

#include "check/claims.h"
#include "mincost/bounds/quasi_newton.h"

/* Shares of what the prices can add, for each tick of work. */
static const double FIRST_SMOOTHING = 0.025;
static const double LAST_SMOOTHING = 1e-8;
static const double LEAST_SMOOTHING = 1e-25; /* ends an ascent whose bound stays 0 */
static const double FASTEST_FALL = 3;        /* from level to level */
static const double GROWTH = 1.6;            /* of the grid */
static const double LONG_LIST = 20;          /* choices a job */
static const double FIRST_POINTS = 20;       /* a curve */
/* Coarse levels work on a sample of the jobs, and list all only now and then, for the bound. */
static const double LEAST_SAMPLE = 300;
static const double SAMPLED_A_POINT = 10; /* fewer with many curves, since a job meets them all */
static const double UNITS_A_JOB_BEFORE_ALL = 1000;
static const double UNITS_AN_OPTION_BEFORE_ALL = 500;
static const double FIRST_RADIUS = 25;
/* A level ends when a listing gains less than these shares of the spread or of the last level. */
static const double SHARE_OF_SPREAD = 0.2;
static const double SHARE_UNDER_FIRST_ARCS = 1;
static const double SHARE_OF_LEVEL = 0.1;
/* A move that loses more than this share of the spread is shortened. */
static const double TOLERATED_LOSS = 0.01;
/* The grid stops growing at these sizes, and so do the certificate and the memory. */
static const double POINTS_A_JOB = 32;
static const double MOST_POINTS = 5e5;
static const double MOST_CHOICES = 5e6;
/* Lists that would hold more than the first in all are thinned out, to at least the second a job.
 */
static const double FEW_CHOICES = 1e4;
static const double SAMPLED_PLACES = 16;
static const double LITTLE_GAIN = 0.01;
/* With more jobs a point, the bound is taken on interpolated prices. */
static const double JOBS_A_POINT = 8;
enum { POINTS_A_CELL = 16 }; /* of a curve, for each of an arc's cells */
enum { STEPS_A_LISTING = 8, FIRST_LISTINGS = 8 };

typedef struct SbPriceAscent {
    SbSmoothedDual dual;
    SbQuasiNewton method;
    SbPrices coarse; /* the level's, during a listing on interpolated prices */
    SbIncumbent proof;
    SbJobHint *hints;
    double cheapest;     /* the bound without prices */
    double gain;         /* the most that prices have added to it; -1 at first */
    int32_t gain_stride; /* of the sample that showed it */
    double spent;
    double next_hints; /* the effort at which they, and all jobs' bound, are due */
    bool is_due;       /* in this listing */
    double skew; /* how much larger a sample must be than for equal lengths; may be INFINITY */
    bool seeks_overload; /* the smoothing then rises, until costs no longer matter */
    bool has_deadlines;  /* which make the best rates too rough to interpolate */
    bool is_final;

    /* The level. */
    int32_t stride;
    double least_smoothing; /* as a share; it keeps up with rates that grow without end */
    double gain_before;
    double last_rise; /* of the gain, on the level before */
    int listings;
    int most_listings;
    bool is_closing; /* the listing is its last */

    /* The trust region. */
    double radius;       /* in smoothings */
    double centre_value; /* before the last move; -INFINITY if there was none */
    double promised;     /* by that move */
    bool is_cramped;     /* the radius held it back */
    int steps;           /* on this listing; -1 while it lists */
    double credit;       /* for further steps, which may take half as long as the listing */
} SbPriceAscent;

/* A message; the certificate's values follow, and then the hints. */
typedef struct News {
    double bound;
    double spent;
    size_t count;
    int32_t has_hints;
    int32_t is_final;
} News;

void sb_offer_cheapest_bound(SbWork *work, SbCostIncumbent *incumbent) {
    double bound = sb_derive_cheapest(work, NULL, 0, sb_incumbent_coverage(incumbent));
    sb_incumbent_raise(&incumbent->bounds, bound, SB_CHEAPEST_PROOF, 0);
}

static void keep_proof(SbPriceAscent *ascent, double bound) {
    const SbPrices *prices = &ascent->dual.prices;
    const SbCostModel *model = ascent->dual.model;
    size_t count = model->rules != NULL ? 2 + sb_rate_count(model, &prices->arcs) : 0;
    double *values =
        sb_incumbent_raise(&ascent->proof, bound, NULL, count + 3 * (size_t)sb_point_count(prices));
    for (size_t k = 0; values != NULL && k < count; k++) {
        values[k] = k == 0   ? prices->arcs.cells
                    : k == 1 ? sb_max(prices->arcs.width, 1)
                             : prices->arcs.rates[k - 2];
    }
    for (int32_t curve = 0, k = 0; values != NULL && curve < prices->curve_count; curve++) {
        for (double rate = 0; k < prices->first_point[curve + 1]; k++) {
            if (prices->points[k].rate != rate) {
                rate = prices->points[k].rate;
                values[count++] = prices->curve_count == 1 ? SB_EVERY_MACHINE : curve;
                values[count++] = prices->points[k].time;
                values[count++] = rate;
            }
        }
        ascent->proof.certificate.count = count;
    }
}

/* Where no schedule exists the rates grow without end, until costs no longer matter. */
static void try_overload(SbWork *work, SbPriceAscent *ascent, double *units) {
    SbSmoothedDual *dual = &ascent->dual;
    SbPrices prices = dual->prices;
    prices.ignores_costs = true;
    double *values = SB_NEW(work, double, dual->model->job_count);
    if (values != NULL && sb_price_bound(work, dual->model, dual->demand, &prices, values) > 0) {
        keep_proof(ascent, INFINITY);
        ascent->is_final = true;
    }
    sb_release(work, values);
    *units += 500.0 * dual->model->option_count;
}

/* What the prices may add to the bound, judged by the schedule. */
static double expected_gain(const SbPriceAscent *ascent, const SbCostIncumbent *incumbent) {
    const SbCostModel *model = incumbent->model;
    double cost = (incumbent->meets_goal ? 1 : 2) * incumbent->schedule.cost;
    return cost > ascent->cheapest ? cost - ascent->cheapest
           : model->dearest > 0    ? model->dearest / model->job_count
                                   : 1;
}

/* The level's listings prove nothing. */
static bool is_partial(const SbPriceAscent *ascent) {
    return ascent->stride > 1 || ascent->dual.favourites != NULL;
}

/* Returns whether there are more variables. Machines get curves of their own once the common one
 * has little left to gain, or theirs would have few jobs a point. */
static bool refine(SbWork *work, SbPriceAscent *ascent, const SbSlots *schedule, double points,
                   double *units) {
    SbSmoothedDual *dual = &ascent->dual;
    SbPrices *prices = &dual->prices;
    const SbCostModel *model = dual->model;
    double choices = sb_min(dual->list_length, dual->longest_list) * model->job_count /
                     sb_max(ascent->stride, 1);
    double most = sb_min(POINTS_A_JOB * (model->job_count + model->class_count), MOST_POINTS);
    double open_gain = ascent->gain - ascent->gain_before + ascent->stride * dual->spread;
    bool separates = dual->favourites != NULL && ascent->gain >= 0 &&
                     (open_gain < LITTLE_GAIN * ascent->gain ||
                      points * model->class_count > 2.0 * model->job_count);
    bool is_finer = !separates && sb_point_count(prices) < most && choices < MOST_CHOICES &&
                    sb_refine_grid(work, model, (SbGridGuide){schedule, dual->least},
                                   sb_min(points, most), prices, units);
    if (dual->favourites != NULL && !is_finer) {
        sb_separate_curves(work, model, prices);
        sb_release(work, dual->favourites);
        dual->favourites = NULL;
        is_finer = true;
    }
    return (prices->arcs.cells * POINTS_A_CELL * (double)prices->curve_count <=
                sb_point_count(prices) &&
            sb_refine_arcs(work, model, schedule, &prices->arcs)) ||
           is_finer;
}

/* Smoothing loses about the spread, and the grid about what its last refinement gained. So the
 * smoothing falls only when its loss is the greater, or the lists grow long. */
static void begin_level(SbWork *work, SbPriceAscent *ascent, const SbCostIncumbent *incumbent,
                        double points, double *units) {
    SbSmoothedDual *dual = &ascent->dual;
    const SbCostModel *model = dual->model;
    int32_t curves = dual->prices.curve_count;
    bool is_finer = refine(work, ascent, &incumbent->schedule, points, units);
    ascent->last_rise = ascent->gain - ascent->gain_before;
    ascent->gain_before = sb_max(ascent->gain, 0);
    double fall =
        is_finer && dual->list_length <= LONG_LIST
            ? sb_max(sb_min(1.3 * ascent->stride * dual->spread / ascent->last_rise, FASTEST_FALL),
                     1.1)
            : FASTEST_FALL;
    bool has_far_to_go = curves < dual->prices.curve_count || (is_finer && ascent->gain == 0);
    fall = ascent->seeks_overload ? 1 / FASTEST_FALL : has_far_to_go ? 1 : fall;
    double sample = sb_max(LEAST_SAMPLE, SAMPLED_A_POINT * sb_point_count(&dual->prices) /
                                             sqrt(dual->prices.curve_count));
    ascent->stride = (int32_t)sb_max(model->job_count / (sample * ascent->skew), 1);
    if (ascent->stride > 1) {
        sb_release(work, dual->sample);
        dual->sample = SB_ZEROED(work, int32_t, model->job_count / ascent->stride);
        dual->sampled_share =
            sb_sample_jobs(work, model, &incumbent->schedule, ascent->stride, dual->sample);
        *units += 80.0 * model->job_count;
    }
    double gain = ascent->gain < 0 ? expected_gain(ascent, incumbent) : ascent->gain;
    double time = dual->mean_length * model->job_count;
    dual->smoothing = sb_max(dual->smoothing / fall, ascent->least_smoothing * gain / time);
    ascent->least_smoothing /= FASTEST_FALL;
    bool is_sharp =
        dual->smoothing * time < LAST_SMOOTHING * gain || ascent->least_smoothing < LEAST_SMOOTHING;
    ascent->is_final |= (is_sharp && !is_finer) || !(dual->smoothing > 1e-100 && gain < 1e100);
    sb_quasi_newton_free(work, &ascent->method);
    ascent->method =
        sb_quasi_newton_new(work, sb_point_count(&dual->prices) + 1 +
                                      (int32_t)sb_rate_count(model, &dual->prices.arcs));
    ascent->radius = sb_max(ascent->radius, FIRST_RADIUS);
    ascent->centre_value = -INFINITY;
    ascent->listings = 0;
    ascent->most_listings += is_finer ? 0 : FIRST_LISTINGS / 2;
    ascent->is_closing = false;
}

static SbPriceAscent *ascent_new(SbWork *work, const SbCostIncumbent *incumbent, double *units) {
    const SbCostModel *model = incumbent->model;
    const SbSlots *schedule = &incumbent->schedule;
    SbPriceAscent *ascent = SB_NEW(work, SbPriceAscent, 1);
    if (ascent == NULL) {
        return NULL;
    }
    double windows = sb_tight_windows(model);
    *ascent = (SbPriceAscent){
        .dual = {.model = model},
        .proof = sb_incumbent(work),
        .cheapest = sb_derive_from_triples(work, model, NULL, 0, sb_incumbent_coverage(incumbent),
                                           (SbPrices){0}),
        .gain = -1,
        .skew = windows > 0 || (model->rules != NULL && model->rules->arc_count > 0) ? INFINITY : 0,
        .has_deadlines = windows > 0,
        .seeks_overload = !incumbent->meets_goal,
        .least_smoothing = FIRST_SMOOTHING,
        .most_listings = FIRST_LISTINGS,
        .steps = -1};
    for (int32_t job = 0; job < model->job_count; job++) {
        double length = sb_shortest_length(model, job);
        ascent->dual.mean_length += length / model->job_count;
        ascent->skew += length * length / model->job_count;
    }
    /* A slight overload, of the whole or of a window, would be lost in a sample's noise. */
    double choices = ascent->seeks_overload || windows > 0 ? MOST_CHOICES : FEW_CHOICES;
    ascent->dual.longest_list = (int32_t)sb_max(SAMPLED_PLACES, choices / model->job_count);
    ascent->skew = sqrt(ascent->skew) / ascent->dual.mean_length;
    ascent->is_final = sb_failed(work) || isinf(ascent->cheapest) || ascent->dual.mean_length == 0;
    if (!ascent->is_final) {
        bool may_share = windows == 0 && !ascent->seeks_overload;
        ascent->dual.favourites = may_share ? sb_favourite_options(work, model) : NULL;
        int32_t curves = ascent->dual.favourites != NULL ? 1 : model->class_count;
        ascent->dual.prices = sb_first_grid(work, model, schedule, curves);
    }
    if (!ascent->is_final && !sb_failed(work)) {
        /* A grid much coarser than the tight windows leaves their jobs no choice of segment. */
        begin_level(work, ascent, incumbent,
                    sb_max(FIRST_POINTS * ascent->dual.prices.curve_count, 2 * windows), units);
        double before_all = sb_max(UNITS_A_JOB_BEFORE_ALL * model->job_count,
                                   UNITS_AN_OPTION_BEFORE_ALL * model->option_count);
        ascent->next_hints = is_partial(ascent) ? before_all : 0;
        sb_guess_rates(work, model, schedule, &ascent->dual.prices);
    }
    /* With their prices, jobs pay about twice their cost. */
    if (incumbent->goal.phi != 1 && schedule->weight > 0) {
        ascent->dual.reward = 2 * schedule->cost / schedule->weight;
    }
    return ascent;
}

static double *rate_of(SbSmoothedDual *dual, int32_t variable) {
    return variable >= dual->count      ? &dual->prices.arcs.rates[variable - dual->count]
           : variable + 1 < dual->count ? &dual->prices.points[variable].rate
                                        : &dual->reward;
}

/* Adds a multiple of the method's changes to the rates. */
static void move(SbPriceAscent *ascent, double share) {
    SbSmoothedDual *dual = &ascent->dual;
    for (int32_t k = 0; k < ascent->method.count; k++) {
        double *rate = rate_of(dual, k);
        *rate = sb_max(*rate + share * ascent->method.at[k], 0);
    }
    ascent->steps = -1;
}

static void begin_steps(SbPriceAscent *ascent, double *units) {
    SbSmoothedDual *dual = &ascent->dual;
    const SbCostModel *model = dual->model;
    SbQuasiNewton *method = &ascent->method;
    double reward =
        dual->demand.every_job ? 0 : dual->mean_length * model->job_count / model->total_weight;
    double arc = dual->uses != NULL ? dual->mean_length / dual->prices.arcs.width : 0;
    for (int32_t k = 0; k < method->count; k++) {
        double scale = k >= dual->count ? arc / 2 : k + 1 < dual->count ? 1 : reward;
        method->high[k] = ascent->radius * dual->smoothing * scale;
        method->low[k] = -sb_min(method->high[k], *rate_of(dual, k));
    }
    sb_quasi_newton_start(method, dual, units);
    if (dual->uses != NULL) {
        sb_prepare_arcs(&dual->arcs, method->gradient + dual->count, dual->smoothing * arc);
    }
    ascent->centre_value = method->value;
    ascent->steps = 0;
}

/* Returns false if it was the first, and its guessed rates did worse than none: they come
 * from a poor schedule, and are halved. */
static bool take_bound(SbWork *work, SbPriceAscent *ascent, double *units) {
    SbSmoothedDual *dual = &ascent->dual;
    const SbCostModel *model = dual->model;
    /* A sample gives an estimate, whose noise is less for what the prices add. */
    double bound = dual->demand.every_job
                       ? ascent->cheapest + dual->stride * (dual->linear - dual->unpriced)
                       : dual->stride * dual->linear;
    if (dual->is_brief || !is_partial(ascent)) {
        bound = sb_bound_from_places(work, model, dual->demand, &dual->prices, dual->least);
        *units += 30.0 * dual->count + (dual->demand.every_job ? 3.0 : 60.0) * model->job_count;
        keep_proof(ascent, sb_next_possible_cost(model, bound));
    }
    if (dual->is_brief) {
        sb_prices_free(work, &dual->prices);
        dual->prices = ascent->coarse;
        ascent->coarse = (SbPrices){0};
        return true;
    }
    bool is_good = ascent->gain >= 0 || bound >= ascent->cheapest;
    if (ascent->gain_stride != ascent->stride && ascent->gain > 0 && bound > ascent->cheapest) {
        /* A sample's estimate may be too high, and would then hide all later progress. */
        ascent->gain = ascent->gain_before = bound - ascent->cheapest;
    }
    ascent->gain_stride = ascent->stride;
    ascent->gain = sb_max(bound - ascent->cheapest, sb_max(ascent->gain, 0));
    for (int32_t k = 0; !is_good && k + 1 < dual->count; k++) {
        dual->prices.points[k].rate /= 2;
    }
    return is_good;
}

/* Never 0. */
static double spread_of(const SbSmoothedDual *dual) {
    return dual->spread + dual->smoothing * dual->mean_length;
}

/* Judges the move that led to the listing, by how much of its promise it kept. */
static void judge_move(SbWork *work, SbPriceAscent *ascent, const SbCostIncumbent *incumbent,
                       double *units) {
    SbSmoothedDual *dual = &ascent->dual;
    double rise = dual->is_brief ? 0 : dual->value - ascent->centre_value;
    ascent->listings++;
    if (ascent->seeks_overload && ascent->gain > 0 &&
        (ascent->is_closing || ascent->gain > dual->model->dearest)) {
        try_overload(work, ascent, units);
    }
    if (rise < -TOLERATED_LOSS * spread_of(dual) && ascent->listings < 6 * ascent->most_listings) {
        const double KEPT = 0.4;
        move(ascent, KEPT - 1);
        for (int32_t k = 0; k < ascent->method.count; k++) {
            ascent->method.at[k] *= KEPT;
        }
        ascent->promised *= KEPT;
        ascent->radius = sb_max(KEPT * ascent->radius, 1);
    } else if (ascent->is_closing) {
        begin_level(work, ascent, incumbent, GROWTH * sb_point_count(&dual->prices), units);
    } else {
        bool is_held_back = ascent->is_cramped && isfinite(rise) && rise > 0.7 * ascent->promised;
        ascent->radius *= is_held_back ? 2.5 : rise < 0.3 * ascent->promised ? 0.6 : 1;
        begin_steps(ascent, units);
    }
}

static void take_step(SbPriceAscent *ascent, double *units) {
    SbSmoothedDual *dual = &ascent->dual;
    SbQuasiNewton *method = &ascent->method;
    /* A slight overload shows only at rates that are nearly the best. */
    double share = ascent->seeks_overload                       ? TOLERATED_LOSS
                   : dual->prices.arcs.cells == SB_FEWEST_CELLS ? SHARE_UNDER_FIRST_ARCS
                                                                : SHARE_OF_SPREAD;
    double enough = share * spread_of(dual);
    double promise = sb_quasi_newton_step(method, dual, units);
    ascent->steps++;
    if ((ascent->steps < STEPS_A_LISTING || ascent->credit > 0) &&
        promise > (ascent->steps < STEPS_A_LISTING / 2 ? 0 : enough / 32)) {
        return;
    }
    double beyond = 0; /* what twice the radius might add */
    for (int32_t k = 0; k < method->count; k++) {
        double at = method->at[k];
        beyond += fabs(at) >= method->high[k] ? at * method->gradient[k] : 0;
    }
    ascent->promised = method->value - ascent->centre_value;
    ascent->is_cramped = beyond > ascent->promised / 10;
    enough = sb_max(enough,
                    ascent->is_cramped ? 0 : SHARE_OF_LEVEL * ascent->last_rise / ascent->stride);
    ascent->is_closing = ascent->promised < enough ||
                         ascent->listings >= (ascent->is_cramped ? 4 : 1) * ascent->most_listings;
    move(ascent, 1);
}

/* Takes one step, or goes on with a listing. Returns whether that completed the hints. */
static bool advance(SbWork *work, SbPriceAscent *ascent, const SbCostIncumbent *incumbent,
                    SbEffort *effort) {
    SbSmoothedDual *dual = &ascent->dual;
    double before = effort->spent;
    if (ascent->steps >= 0) {
        take_step(ascent, &effort->spent);
        ascent->credit -= effort->spent - before;
        return false;
    }
    if (dual->listed == 0) {
        SbCoverage demand = sb_demand_to_prove(work, dual->model, sb_incumbent_coverage(incumbent));
        if (demand.weight != dual->demand.weight) {
            ascent->centre_value = -INFINITY;
        }
        dual->demand = demand;
        /* A level that proves nothing meanwhile is interrupted once its bound is overdue. */
        bool is_overdue =
            is_partial(ascent) && ascent->gain > 0 && ascent->spent >= 2 * ascent->next_hints;
        bool is_due = is_overdue || (ascent->is_closing && ascent->spent >= ascent->next_hints);
        dual->stride = is_due ? 1 : ascent->stride;
        bool is_coarse = sb_point_count(&dual->prices) * JOBS_A_POINT < dual->model->job_count;
        dual->is_brief = is_due && (is_partial(ascent) || (is_coarse && !ascent->has_deadlines));
        /* Arcs level a job's costs over time, so that its cheapest place alone says little. */
        bool gives_hints = dual->prices.arcs.cells > 0 ? !dual->is_brief : is_due;
        dual->hints = gives_hints ? ascent->hints : NULL;
        if (dual->is_brief) {
            ascent->coarse = dual->prices;
            dual->prices =
                sb_interpolated(work, dual->model, &ascent->coarse, dual->mean_length / 2);
        }
        ascent->is_due = is_due;
        ascent->credit = 0;
    }
    bool is_listed = !sb_failed(work) && sb_list_places(work, dual, effort);
    ascent->credit += (effort->spent - before) / 2;
    if (is_listed && take_bound(work, ascent, &effort->spent) &&
        (ascent->is_closing || !dual->is_brief)) {
        judge_move(work, ascent, incumbent, &effort->spent);
    }
    if (is_listed && ascent->is_due) {
        double spent = ascent->spent + effort->spent - before;
        ascent->next_hints = spent + sb_max(spent / 2, dual->is_brief ? 2 * ascent->credit : 0);
    }
    return is_listed && dual->hints != NULL;
}

static void close_ascent(SbWork *work, SbPriceTask *task) {
    SbPriceAscent *ascent = task->ascent;
    if (ascent != NULL) {
        sb_prices_free(work, &ascent->dual.prices);
        sb_prices_free(work, &ascent->coarse);
        sb_smoothed_dual_free(work, &ascent->dual);
        sb_quasi_newton_free(work, &ascent->method);
        SB_RELEASE(work, ascent->proof.values, ascent->hints, ascent->dual.favourites,
                   ascent->dual.sample, ascent->dual.prices.arcs.rates,
                   ascent->dual.prices.arcs.sums, ascent);
    }
    task->ascent = NULL;
}

/* Under a budget the demand rises with the schedule, also after the ascent has ended. */
static bool is_outdated(const SbWork *work, const SbPriceAscent *ascent,
                        const SbCostIncumbent *incumbent) {
    const SbSmoothedDual *dual = &ascent->dual;
    double weight = sb_demand_to_prove(work, dual->model, sb_incumbent_coverage(incumbent)).weight;
    return (ascent->seeks_overload && incumbent->meets_goal) ||
           (ascent->is_final && dual->least != NULL && weight > dual->demand.weight);
}

void sb_run_price_task(SbWork *work, SbPriceTask *task, const SbCostIncumbent *incumbent,
                       SbEffort *effort, SbMessage *message) {
    size_t jobs = (size_t)incumbent->model->job_count;
    if (task->ascent != NULL && is_outdated(work, task->ascent, incumbent)) {
        close_ascent(work, task);
    }
    if (task->ascent == NULL) {
        task->ascent = ascent_new(work, incumbent, &effort->spent);
    }
    SbPriceAscent *ascent = task->ascent;
    if (ascent == NULL) {
        return;
    }
    if (ascent->hints == NULL && task->hints != NULL) {
        ascent->hints = SB_NEW(work, SbJobHint, 2 * jobs); /* the second half holds complete ones */
    }
    News news = {0};
    while (!ascent->is_final && !sb_failed(work) && sb_spend(work, effort, 0) &&
           !sb_proves_optimal(work, ascent->proof.bound, incumbent->bounds.cost)) {
        double before = effort->spent;
        if (advance(work, ascent, incumbent, effort) && ascent->hints != NULL) {
            memcpy(ascent->hints + jobs, ascent->hints, jobs * sizeof(SbJobHint));
            news.has_hints = true;
        }
        ascent->spent += effort->spent - before;
    }
    ascent->is_final |= sb_failed(work);
    news.spent = ascent->spent;
    news.is_final = ascent->is_final && !isnan(incumbent->goal.phi) && !ascent->seeks_overload;
    if (ascent->proof.bound > (task->keeps_prices ? task->bound : incumbent->bounds.bound)) {
        news.bound = ascent->proof.bound;
        news.count = ascent->proof.certificate.count;
    }
    sb_message_write(work, message, &news, sizeof news);
    sb_message_write(work, message, ascent->proof.values, news.count * sizeof(double));
    if (news.has_hints) {
        sb_message_write(work, message, ascent->hints + jobs, jobs * sizeof(SbJobHint));
    }
}

void sb_merge_price_task(SbWork *work, SbPriceTask *task, SbCostIncumbent *incumbent,
                         SbMessage *message) {
    const News *news = sb_failed(work) ? NULL : sb_message_read(message, sizeof *news);
    if (news == NULL) {
        return;
    }
    SbCertificate proof = {isinf(news->bound) ? SB_OVERLOAD_PROOF : SB_PRICES_PROOF,
                           sb_message_read(message, news->count * sizeof(double)), news->count};
    sb_incumbent_offer_bound(&incumbent->bounds, news->bound, proof);
    double *kept = news->bound > task->bound && task->keeps_prices
                       ? sb_resize(work, (void *)task->best.values, news->count + 1, sizeof *kept)
                       : NULL;
    if (kept != NULL) {
        task->best = proof;
        task->best.values = memcpy(kept, proof.values, proof.count * sizeof *kept);
        task->bound = news->bound;
    }
    if (news->has_hints) {
        size_t size = (size_t)incumbent->model->job_count * sizeof(SbJobHint);
        memcpy(task->hints, sb_message_read(message, size), size);
        task->hint_version++;
    }
    task->spent = news->spent;
    task->is_final = news->is_final;
}

void sb_raise_prices(SbWork *work, SbCostIncumbent *incumbent, SbPriceTask *task,
                     SbEffort *effort) {
    SbMessage message = {0};
    sb_run_price_task(work, task, incumbent, effort, &message);
    sb_merge_price_task(work, task, incumbent, &message);
    sb_release(work, message.bytes);
}

void sb_price_task_free(SbWork *work, SbPriceTask *task) {
    close_ascent(work, task);
    sb_release(work, task->best.values);
    task->best = (SbCertificate){0};
}
