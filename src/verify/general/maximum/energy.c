#include "verify/general/maximum/energy.h"

#include "verify/tree.h"

/* How many listed setups lead to a family from the start [0] and from other families [1]. */
typedef struct Rows {
    int64_t common[2];
    int64_t of_machines[2];
    int64_t stays;
    bool is_used;
} Rows;

static int32_t family_of(const SbInstance *instance, int32_t job) {
    return instance->family != NULL && instance->family[job] >= 0 ? instance->family[job]
                                                                  : instance->family_count + job;
}

static void read_rows(const SbInstance *instance, Rows *rows, SbLeastSetups *setups) {
    for (int64_t row = 0; row < instance->setup_count; row++) {
        int32_t from = instance->setup_from[row];
        int32_t to = instance->setup_to[row];
        bool is_common = instance->setup_machine[row] < 0;
        if (from < 0 || rows[from].is_used) {
            double *least = from < 0     ? &setups[to].start
                            : from == to ? &setups[to].stay
                                         : &setups[to].change;
            *least = sb_min(*least, instance->setup_time[row]);
            rows[to].stays += from == to && is_common;
            (is_common ? rows[to].common : rows[to].of_machines)[from >= 0] += from != to;
        }
    }
}

/* A job's own setup counts unless the rows cover every case. */
static SbLeastSetups *least_setups(SbWork *work, const SbShop *shop) {
    const SbInstance *instance = shop->instance;
    int64_t count = (int64_t)instance->family_count + shop->job_count;
    SbLeastSetups *setups = SB_NEW(work, SbLeastSetups, count);
    Rows *rows = SB_ZEROED(work, Rows, count);
    if (sb_failed(work)) {
        return NULL;
    }
    for (int64_t family = 0; family < count; family++) {
        setups[family] = (SbLeastSetups){INFINITY, INFINITY, INFINITY, 0};
    }
    int64_t others = -1;
    for (int32_t job = 0; job < shop->job_count; job++) {
        others += !rows[family_of(instance, job)].is_used;
        rows[family_of(instance, job)].is_used = true;
    }
    read_rows(instance, rows, setups);
    for (int32_t job = 0; job < shop->job_count; job++) {
        const Rows *into = &rows[family_of(instance, job)];
        SbLeastSetups *least = &setups[family_of(instance, job)];
        double own = instance->setup != NULL ? sb_max(instance->setup[job], 0) : 0;
        if (into->common[0] == 0 && into->of_machines[0] < shop->machine_count) {
            least->start = sb_min(least->start, own);
        }
        if (into->common[1] < others && into->of_machines[1] < others * shop->machine_count) {
            least->change = sb_min(least->change, own);
        }
        least->stay = into->stays > 0 ? least->stay : 0;
    }
    sb_release(work, rows);
    return setups;
}

SbEnergy sb_energy_new(SbWork *work, SbWindows windows) {
    const SbShop *shop = windows.shop;
    return (SbEnergy){.windows = windows,
                      .setups = shop->has_setups ? least_setups(work, shop) : NULL,
                      .classes = SB_NEW(work, SbEnergyClass, shop->class_count)};
}

/* The job's least weighted work in the interval. A run of one family starts with a change, which
 * one of its jobs may as well bear for all. */
static double demand_of(SbEnergy *energy, const double *values, int32_t job) {
    const SbShop *shop = energy->windows.shop;
    SbLeastSetups *family = NULL;
    double setup = 0;
    if (energy->setups != NULL) {
        family = &energy->setups[family_of(shop->instance, job)];
        setup = sb_min(family->change, values[SB_ENERGY_WAIVER] +
                                           (values[SB_ENERGY_FROM] == 0 ? family->start : 0));
        setup = family->seen == energy->evaluations ? sb_min(setup, family->stay) : setup;
    }
    double least = INFINITY;
    double load = 0;
    int32_t cheapest = 0;
    bool has_setup = false;
    for (int32_t index = 0; index < sb_option_count(shop, job); index++) {
        SbFit fit;
        if (sb_fit(&energy->windows, job, index, &fit)) {
            const SbEnergyClass *span = &energy->classes[fit.machine_class];
            double outside = sb_max(sb_max(span->from - fit.first, fit.last - span->to), 0);
            bool is_inside = outside == 0 && fit.time > 0;
            double amount = is_inside
                                ? fit.time + setup
                                : sb_min(sb_max(fit.time - outside, 0), span->to - span->from);
            double cost = values[SB_ENERGY_WEIGHTS + fit.machine_class] * amount;
            has_setup = has_setup || is_inside;
            if (cost < least) {
                least = cost;
                load = amount;
                cheapest = fit.machine_class;
            }
        }
    }
    energy->classes[cheapest].load += load;
    if (family != NULL && has_setup && least > 0) {
        family->seen = energy->evaluations;
    }
    return least;
}

bool sb_energy_refutes(SbEnergy *energy, const double *values) {
    const SbShop *shop = energy->windows.shop;
    energy->evaluations++;
    energy->demand = energy->supply = 0;
    for (int32_t k = 0; k < shop->class_count; k++) {
        SbEnergyClass *span = &energy->classes[k];
        *span = (SbEnergyClass){.from = sb_open_time(&energy->windows, k, values[SB_ENERGY_FROM]),
                                .to = sb_open_time(&energy->windows, k, values[SB_ENERGY_TO])};
        span->room =
            sb_list_size(&shop->machines, k) * (span->to - span->from + values[SB_ENERGY_WAIVER]);
        energy->supply += values[SB_ENERGY_WEIGHTS + k] * span->room;
    }
    for (int32_t job = 0; job < shop->job_count; job++) {
        energy->demand += demand_of(energy, values, job);
    }
    /* All terms are positive, so the errors are relative. */
    energy->demand *= 1 - 0x1p-52 * (shop->job_count + 4.0);
    energy->supply *= 1 + 0x1p-52 * (shop->class_count + 4.0);
    return energy->demand > energy->supply;
}

double sb_energy_bound(SbWork *work, const double *values, size_t count, double coverage) {
    (void)coverage;
    SbWindows windows;
    if (!sb_stored_windows(work, values, count, &windows)) {
        return 0;
    }
    const SbShop *shop = windows.shop;
    bool is_sound = count == SB_ENERGY_WEIGHTS + (size_t)shop->class_count &&
                    sb_is_whole_in(values[SB_ENERGY_TO], 0, shop->horizon) &&
                    sb_is_whole_in(values[SB_ENERGY_FROM], 0, values[SB_ENERGY_TO]) &&
                    sb_is_whole_in(values[SB_ENERGY_WAIVER], 0, shop->longest_setup);
    for (size_t k = SB_ENERGY_WEIGHTS; k < count; k++) {
        is_sound = is_sound && (values[k] == 0 || (values[k] >= 0x1p-500 && values[k] <= 1));
    }
    if (!is_sound) {
        sb_fail(work, SB_FAULT, "it needs an interval, a waiver, and a weight up to 1 a class");
        return 0;
    }
    SbEnergy energy = sb_energy_new(work, windows);
    return !sb_failed(work) && sb_energy_refutes(&energy, values)
               ? sb_refuted_bound(shop, values[SB_ENERGY_LIMIT])
               : 0;
}
