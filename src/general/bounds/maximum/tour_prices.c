/* Finds prices for verify/general/maximum/tours.h by the bundle method. The rows are the jobs'
 * prices, and then what a tour of each class may cost; the sum of those is fixed, so that the mean
 * price is about 1. Tours stay feasible as the limit rises, so the bundle is kept. */
#include <string.h>

#include "general/bounds/maximum/methods.h"
#include "toolkit/bundle.h"
#include "verify/general/maximum/tours.h"

enum { COLUMNS_A_ROW = 8, USUAL_STEPS = 1000 };
static const double FEW_CELLS = 1.2e6;
static const double UNITS_A_CELL = 250;
static const double TOLERANCE = 1e-4;
static const double LEAST_STEP = 1e-3;
static const double PRICE_UNIT = 0x1p-14;

typedef struct TourPrices {
    SbRefuter refuter;
    SbTours tours;
    SbBundle bundle;
    double *values;
    double *point;
    SbCoefficient *entries;
    double cover; /* at the centre: the jobs' price over the tours', or 0 if that is unknown */
    double next;  /* limit, if it is worth refuting */
    double span;  /* of the windows */
} TourPrices;

/* The first prices follow the jobs' least times. */
static void restart(TourPrices *search) {
    const SbShop *shop = search->refuter.shop;
    SbBundle *bundle = &search->bundle;
    int32_t jobs = shop->job_count;
    double sum = 0;
    sb_bundle_clear(bundle);
    for (int32_t job = 0; job < jobs; job++) {
        double least = INFINITY;
        for (int32_t index = 0; index < sb_option_count(shop, job); index++) {
            least = sb_min(least, sb_option_at(shop, job, index).time);
        }
        bundle->b[job] = least > 0;
        bundle->scale[job] = 1;
        sum += bundle->centre[job] = least + shop->longest_setup / 15;
    }
    for (int32_t job = 0; job < jobs; job++) {
        bundle->centre[job] *= jobs / sum;
    }
    for (int32_t k = 0; k < shop->class_count; k++) {
        bundle->scale[jobs + k] = 3.0 * jobs / shop->machine_count;
        search->entries[k] =
            (SbCoefficient){jobs + k, .value = (float)sb_list_size(&shop->machines, k)};
        sb_bundle_add(bundle, 0, &(SbCoefficient){jobs + k, .value = -1}, 1, true);
    }
    sb_bundle_add(bundle, jobs, search->entries, shop->class_count, true);
    bundle->step = 0.2;
    search->cover = 0;
}

static bool lay_out(TourPrices *search, double limit) {
    SbWindows *windows = &search->tours.windows;
    double rise = limit - search->values[SB_TOURS_LIMIT];
    sb_windows_set(windows, limit);
    search->span = sb_max(windows->horizon - windows->opening, 1);
    if (rise > 0 && isfinite(rise)) {
        search->cover *= sb_max(1 - 2 * rise / search->span, 0); /* an underestimate */
    } else {
        restart(search);
    }
    search->values[SB_TOURS_LIMIT] = limit;
    search->values[SB_TOURS_GRAIN] = sb_min(ceil(search->span / USUAL_STEPS), windows->shortest);
    return !sb_failed(search->refuter.work) && sb_tours_lay_out(&search->tours, search->values);
}

/* The dearest tour of the class that was just priced. */
static void add_tour(TourPrices *search, int32_t machine_class, double dearest) {
    const SbTours *tours = &search->tours;
    int32_t jobs = search->refuter.shop->job_count;
    int32_t job = 0;
    while (sb_tour_before(tours, job, tours->steps, jobs).price < dearest) {
        job++;
    }
    int32_t count = 0;
    search->entries[count++] = (SbCoefficient){jobs + machine_class, .value = -1};
    for (int32_t step = tours->steps, next = jobs; job >= 0;) {
        SbTourLabel label = sb_tour_before(tours, job, step, next);
        search->entries[count++] = (SbCoefficient){job, .value = tours->needs_machine[job]};
        next = job;
        job = label.before;
        step = label.left;
    }
    sb_bundle_add(&search->bundle, 0, search->entries, count, false);
}

/* Returns the cover, and leaves in `point` the feasible multiple of the prices. */
static double evaluate(TourPrices *search, const double *trial) {
    const SbShop *shop = search->refuter.shop;
    int32_t jobs = shop->job_count;
    double *prices = search->values + SB_TOURS_PRICES;
    double demand = 0;
    double supply = 0;
    for (int32_t job = 0; job < jobs; job++) {
        double price = search->tours.needs_machine[job] ? round(trial[job] / PRICE_UNIT) : 0;
        prices[job] = sb_max(sb_min(price, SB_TOURS_MOST_PRICE), -SB_TOURS_MOST_PRICE);
        demand += search->point[job] = prices[job];
    }
    for (int32_t k = 0; k < shop->class_count; k++) {
        if (sb_time_is_up(search->refuter.work)) {
            return 0;
        }
        double dearest = search->point[jobs + k] = sb_dearest_tour(&search->tours, k, prices);
        supply += sb_list_size(&shop->machines, k) * dearest;
        if (dearest > 0) {
            add_tour(search, k, dearest);
        }
    }
    supply = sb_max(supply, demand / 2 + 0.25);
    for (int32_t row = 0; row < search->bundle.row_count; row++) {
        search->point[row] *= jobs / supply;
    }
    return demand / supply;
}

static void allocate(TourPrices *search) {
    SbWork *work = search->refuter.work;
    const SbShop *shop = search->refuter.shop;
    int32_t rows = shop->job_count + shop->class_count;
    search->tours = sb_tours_new(work, sb_windows_new(work, shop));
    search->values = SB_ZEROED(work, double, search->refuter.count);
    search->point = SB_NEW(work, double, rows);
    search->entries = SB_NEW(work, SbCoefficient, SB_TOURS_MOST_STEPS + 1);
    search->bundle = sb_bundle_new(work, rows, COLUMNS_A_ROW * rows);
    if (!sb_failed(work)) {
        search->values[SB_TOURS_LIMIT] = NAN;
    }
}

static double refute(SbRefuter *refuter, SbEffort *effort) {
    TourPrices *search = (TourPrices *)refuter;
    SbBundle *bundle = &search->bundle;
    double slice = sb_effort_left(effort);
    if (search->values == NULL) {
        allocate(search);
    }
    while (sb_refuter_goes_on(refuter, effort)) {
        double limit = sb_min(sb_max(search->next, refuter->low), refuter->high);
        if (limit != search->values[SB_TOURS_LIMIT] && !lay_out(search, limit)) {
            search->values[SB_TOURS_LIMIT] = NAN;
            return 0;
        }
        double cells =
            (double)search->tours.steps * refuter->shop->job_count * refuter->shop->class_count;
        if (cells > FEW_CELLS && slice < UNITS_A_CELL * cells) {
            return 0.1; /* until the run has lasted long enough for dozens of evaluations */
        }
        double grain = search->values[SB_TOURS_GRAIN];
        double promised = search->cover > 0
                              ? sb_bundle_solve(bundle, TOLERANCE, 10 * bundle->row_count) /
                                        refuter->shop->job_count -
                                    search->cover
                              : INFINITY;
        double cover = evaluate(search, search->cover > 0 ? bundle->trial : bundle->centre);
        double gain = cover - search->cover;
        bundle->step *= gain > 0.3 * promised ? 1.5 : gain > 0 ? 1 : 0.97;
        if (gain > 0) {
            search->cover = cover;
            memcpy(bundle->centre, search->point, (size_t)bundle->row_count * sizeof(double));
        }
        sb_spend(refuter->work, effort, 2000 + search->tours.units + bundle->units);
        search->tours.units = bundle->units = 0;
        if (cover > 1) {
            sb_refute(refuter, search->values);
            search->next = limit + sb_max(floor(0.7 * (1 - 1 / cover) * search->span), grain);
        } else if (promised < 0.01 * (1 - search->cover) + TOLERANCE || search->cover <= 0 ||
                   bundle->step < LEAST_STEP) {
            if (!(limit - refuter->low >= grain)) {
                return 0;
            }
            search->next = floor((refuter->low + limit) / 2); /* it went too far */
        }
    }
    return 2;
}

void *sb_open_tours(SbWork *work, const SbShop *shop) {
    return shop->has_setups && sb_tours_suit(shop)
               ? sb_refuter_new(sizeof(TourPrices),
                                (SbRefuter){work, shop, SB_TOURS_PROOF, refute,
                                            SB_TOURS_PRICES + (size_t)shop->job_count, .weight = 2})
               : NULL;
}
