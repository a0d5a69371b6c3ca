#include "verify/general/maximum/tours.h"

#include "toolkit/sort.h"
#include "verify/tree.h"

/* No tour costs less than -2^30, and this stays below that after a price is added. */
enum { NO_TOUR = INT32_MIN + 2 * SB_TOURS_MOST_PRICE, TOO_LONG = SB_TOURS_MOST_STEPS + 1 };

bool sb_tours_suit(const SbShop *shop) {
    return shop->job_count <= SB_TOURS_MOST_JOBS && shop->class_count <= SB_TOURS_MOST_CLASSES;
}

SbTours sb_tours_new(SbWork *work, SbWindows windows) {
    int32_t jobs = windows.shop->job_count;
    int32_t stops = jobs * windows.shop->class_count;
    return (SbTours){work, windows, SB_ZEROED(work, SbTourStop, stops),
                     .needs_machine = SB_NEW(work, bool, jobs)};
}

/* Of two neighbours that differ in nothing but length, either may as well go first. */
static bool are_alike(const SbTours *tours, const SbTourStop *stops, int32_t i, int32_t j) {
    const SbInstance *instance = tours->windows.shop->instance;
    return instance->family != NULL && instance->family[i] >= 0 &&
           instance->family[i] == instance->family[j] && stops[i].last == stops[j].last &&
           stops[i].first - stops[i].steps == stops[j].first - stops[j].steps &&
           (instance->setup == NULL ||
            sb_max(instance->setup[i], 0) == sb_max(instance->setup[j], 0));
}

static void list_arcs(SbTours *tours, int32_t k, int32_t job, double grain) {
    const SbShop *shop = tours->windows.shop;
    SbTourStop *stops = tours->stops + (ptrdiff_t)k * shop->job_count;
    SbKeyed keyed[SB_TOURS_MOST_JOBS];
    size_t count = 0;
    for (int32_t from = 0; from < shop->job_count; from++) {
        double steps = floor(sb_shop_setup(shop, k, from, job) / grain);
        keyed[count] = (SbKeyed){(uint64_t)sb_min(steps, TOO_LONG), from};
        count += stops[from].steps > 0 && from != job &&
                 stops[from].first + steps + stops[job].steps <= stops[job].last &&
                 !(from > job && are_alike(tours, stops, from, job));
    }
    sb_sort(tours->work, keyed, count);
    for (size_t at = 0; at < count; at++) {
        stops[job].arcs[at] = (SbTourArc){(int16_t)keyed[at].index, (int16_t)keyed[at].key};
    }
    stops[job].arcs[count] = (SbTourArc){0, TOO_LONG};
}

bool sb_tours_lay_out(SbTours *tours, const double *values) {
    const SbShop *shop = tours->windows.shop;
    int32_t jobs = shop->job_count;
    int32_t count = jobs * shop->class_count;
    double grain = values[SB_TOURS_GRAIN];
    memset(tours->stops, 0, (size_t)count * sizeof *tours->stops);
    tours->steps = 0;
    for (int32_t job = 0; job < jobs; job++) {
        if (!sb_is_whole_in(grain, 1, SB_EXACT_LIMIT) ||
            !sb_is_whole_in(values[SB_TOURS_PRICES + job], -SB_TOURS_MOST_PRICE,
                            SB_TOURS_MOST_PRICE)) {
            return false;
        }
        tours->needs_machine[job] = true;
        for (int32_t index = 0; index < sb_option_count(shop, job); index++) {
            SbFit fit;
            bool fits = sb_fit(&tours->windows, job, index, &fit);
            tours->needs_machine[job] = tours->needs_machine[job] && !(fits && fit.time == 0);
            if (fits && fit.time > 0) {
                int32_t k = fit.machine_class;
                double origin = sb_open_time(&tours->windows, k, tours->windows.opening);
                double last = floor((fit.last - origin) / grain);
                if (fit.time < grain || last > SB_TOURS_MOST_STEPS) {
                    return false;
                }
                double alone = sb_min(sb_max(sb_shop_setup(shop, k, -1, job), fit.first), fit.last);
                int32_t steps = (int32_t)(fit.time / grain);
                tours->stops[k * jobs + job] =
                    (SbTourStop){steps, (int32_t)((fit.first - origin) / grain) + steps,
                                 (int32_t)last, (int32_t)((alone - origin) / grain) + steps, NULL};
                tours->steps = (int32_t)sb_max(tours->steps, last);
            }
        }
    }
    SB_RELEASE(tours->work, tours->arcs, tours->labels);
    tours->arcs = SB_NEW(tours->work, SbTourArc, count * jobs);
    tours->labels =
        sb_allocate(tours->work, (size_t)(tours->steps + 1) * jobs, sizeof *tours->labels);
    for (int32_t at = 0; at < count && !sb_failed(tours->work); at++) {
        tours->stops[at].arcs = tours->arcs + (ptrdiff_t)at * jobs;
        if (tours->stops[at].steps > 0) {
            list_arcs(tours, at / jobs, at % jobs, grain);
            tours->units += 300 + 25 * jobs;
        }
    }
    return !sb_failed(tours->work);
}

static void keep(SbTourLabel *two, SbTourLabel label) {
    if (label.price > two[0].price) {
        two[1] = label.before != two[0].before ? two[0] : two[1];
        two[0] = label;
    } else if (label.price > two[1].price && label.before != two[0].before) {
        two[1] = label;
    }
}

double sb_dearest_tour(SbTours *tours, int32_t machine_class, const double *prices) {
    int32_t jobs = tours->windows.shop->job_count;
    const SbTourStop *stops = tours->stops + (ptrdiff_t)machine_class * jobs;
    int32_t dearest[SB_TOURS_MOST_STEPS + 1] = {0}; /* of all that end by each step */
    int64_t scanned = 0;
    for (int32_t job = 0; job < jobs; job++) {
        tours->labels[job][0] = tours->labels[job][1] = (SbTourLabel){NO_TOUR, -1, 0};
    }
    for (int32_t step = 1; step <= tours->steps; step++) {
        SbTourLabel(*row)[2] = tours->labels + (ptrdiff_t)step * jobs;
        memcpy(row, row - jobs, (size_t)jobs * sizeof *row);
        dearest[step] = dearest[step - 1];
        for (int32_t job = 0; job < jobs; job++) {
            const SbTourStop *stop = &stops[job];
            if (step < stop->first || step > stop->last) {
                continue;
            }
            SbTourLabel *two = row[job];
            int32_t price = tours->needs_machine[job] ? (int32_t)prices[job] : 0;
            if (step == stop->first_alone) {
                keep(two, (SbTourLabel){price, -1, 0});
            }
            const SbTourArc *arc = stop->arcs;
            for (int32_t left = 0; (left = step - stop->steps - arc->steps) > 0 &&
                                   dearest[left] + price > two[1].price;
                 arc++) {
                int32_t sum = sb_tour_before(tours, arc->from, left, job).price;
                if (sum > NO_TOUR && sum + price > two[1].price) {
                    keep(two, (SbTourLabel){sum + price, arc->from, (int16_t)left});
                }
            }
            scanned += arc - stop->arcs;
            dearest[step] = two[0].price > dearest[step] ? two[0].price : dearest[step];
        }
    }
    tours->units += 7.0 * (double)scanned + 8.0 * jobs * tours->steps;
    return dearest[tours->steps];
}

double sb_tours_bound(SbWork *work, const double *values, size_t count, double coverage) {
    (void)coverage;
    SbWindows windows;
    if (!sb_stored_windows(work, values, count, &windows)) {
        return 0;
    }
    const SbShop *shop = windows.shop;
    bool is_sound = sb_tours_suit(shop) && count == SB_TOURS_PRICES + (size_t)shop->job_count;
    SbTours tours = is_sound ? sb_tours_new(work, windows) : (SbTours){0};
    if (!is_sound || sb_failed(work) || !sb_tours_lay_out(&tours, values)) {
        sb_fail(work, SB_FAULT, "it needs a grain that suits the shop, and a whole price a job");
        return 0;
    }
    double rest = 0;
    for (int32_t job = 0; job < shop->job_count; job++) {
        rest += tours.needs_machine[job] ? values[SB_TOURS_PRICES + job] : 0;
    }
    for (int32_t k = 0; k < shop->class_count && !sb_must_stop(work); k++) {
        rest -=
            sb_list_size(&shop->machines, k) * sb_dearest_tour(&tours, k, values + SB_TOURS_PRICES);
    }
    return rest > 0 && !sb_failed(work) ? sb_refuted_bound(shop, values[SB_TOURS_LIMIT]) : 0;
}
