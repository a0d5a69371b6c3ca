/* Looks for an overloaded interval and its weights (verify/general/maximum/energy.h). A trial takes
 * a pool of machines and a first interval, and then improves the weights and the ends in turn. */
#include "general/bounds/maximum/methods.h"
#include "toolkit/heap.h"
#include "toolkit/random.h"
#include "toolkit/sort.h"
#include "verify/general/maximum/energy.h"

enum { MOST_POOLS = 64, MOST_SEEDS = 100, BALANCING_STEPS = 60, POLISHING_STEPS = 150 };
enum { FROM = SB_ENERGY_FROM, TO = SB_ENERGY_TO, WEIGHTS = SB_ENERGY_WEIGHTS };
static const double LEAST_GAIN = 1e-5; /* that is worth more balancing */
static const double LEAST_WEIGHT = 1e-30;

/* A job's least weighted work, as if it were spread evenly over its shortest run. */
typedef struct Work {
    double amount;
    double early[2]; /* start and end */
    double late[2];
} Work;

typedef struct Intervals {
    SbRefuter refuter;
    SbEnergy energy;
    double *values;
    double *kept; /* weights */
    double *best; /* the last certificate */
    Work *works;
    int32_t work_count;
    SbKeyed *events;
    SbHeapItem *queue;
    int32_t pools[MOST_POOLS]; /* a job that may use just the pool's classes; -1 for all */
    int32_t pool_count;
    int64_t failures; /* trials since the last success */
    double units;     /* of a pass over the options */
    double limit;     /* of the windows */
    bool is_for_deadlines;
    SbRandom random;
    SbEffort *effort;
} Intervals;

static bool spend(Intervals *search, double units) {
    return sb_spend(search->refuter.work, search->effort, units);
}

static void set_limit(Intervals *search, double limit) {
    if (limit != search->limit) {
        sb_windows_set(&search->energy.windows, limit);
        spend(search, search->units);
    }
    search->limit = search->values[SB_ENERGY_LIMIT] = limit;
}

static bool refutes(Intervals *search) {
    spend(search, search->units);
    return sb_energy_refutes(&search->energy, search->values);
}

static double supply_until(const Intervals *search, double moment, double rate) {
    const SbShop *shop = search->refuter.shop;
    double supply = shop->has_calendars ? 0 : rate * moment;
    for (int32_t k = 0; shop->has_calendars && k < shop->class_count; k++) {
        supply += search->values[WEIGHTS + k] * sb_list_size(&shop->machines, k) *
                  sb_open_time(&search->energy.windows, k, moment);
    }
    return supply;
}

/* Returns the weighted number of machines. */
static double list_works(Intervals *search) {
    const SbShop *shop = search->refuter.shop;
    const SbWindows *windows = &search->energy.windows;
    search->work_count = 0;
    for (int32_t job = 0; job < shop->job_count; job++) {
        Work work = {INFINITY,
                     {INFINITY, shop->earliest_end[job]},
                     {windows->latest_start[job], windows->latest_end[job]}};
        for (int32_t index = 0; index < sb_option_count(shop, job); index++) {
            SbShopOption option = sb_option_at(shop, job, index);
            double start = sb_shop_start(shop, job, option, windows->ready[job]);
            if (start + option.time <= work.late[1]) {
                double weight = search->values[WEIGHTS + option.machine_class];
                work.amount = sb_min(work.amount, weight * option.time);
                work.early[0] = sb_min(work.early[0], start);
            }
        }
        search->works[search->work_count] = work;
        search->work_count += work.amount > 0 && isfinite(work.amount) && work.late[0] >= 0;
    }
    double rate = 0;
    for (int32_t k = 0; k < shop->class_count; k++) {
        rate += search->values[WEIGHTS + k] * sb_list_size(&shop->machines, k);
    }
    spend(search, search->units);
    return rate;
}

/* The end of the most overloaded interval, counting whole jobs: the deadline of the latest job when
 * the pool, as one machine, works preemptively by earliest deadline (Jackson 1955). */
static double worst_deadline(Intervals *search, double rate) {
    int32_t count = search->work_count;
    for (int32_t k = 0; k < count; k++) {
        search->events[k] = (SbKeyed){sb_key_of(search->works[k].early[0]), k};
    }
    sb_sort(search->refuter.work, search->events, (size_t)count);
    SbHeap queue = {search->queue, 0};
    SbHeapItem worst = {-INFINITY, -1};
    double now = 0;
    for (int32_t k = 0; k <= count; k++) {
        const Work *next = k < count ? &search->works[search->events[k].index] : NULL;
        double release = next != NULL ? supply_until(search, next->early[0], rate) : INFINITY;
        while (queue.count > 0 && now + search->works[queue.items[0].index].amount <= release) {
            SbHeapItem done = sb_heap_pop(&queue);
            now += search->works[done.index].amount;
            double lateness = now - supply_until(search, done.key, rate);
            worst = lateness > worst.key ? (SbHeapItem){lateness, done.index} : worst;
        }
        if (next != NULL) {
            if (queue.count > 0) {
                search->works[queue.items[0].index].amount -= release - now;
            }
            now = release;
            sb_heap_push(&queue, (SbHeapItem){next->late[1], search->events[k].index});
        }
    }
    spend(search, 100.0 * count + search->units);
    return worst.index >= 0 ? search->works[worst.index].late[1] : search->energy.windows.horizon;
}

/* Moves one end of the interval to where the overload is greatest. Time runs backwards for the
 * start. Each job's work inside grows at a constant slope between two events. */
static void move_end(Intervals *search, int end, double rate) {
    int side = end == TO;
    double sign = side ? 1 : -1;
    double fixed = sign * search->values[FROM + TO - end];
    SbHeapItem *moments = search->queue; /* the index is the job's */
    size_t count = 0;
    for (int32_t k = 0; k < search->work_count; k++) {
        const Work *work = &search->works[k];
        const double *near = side ? work->early : work->late;
        const double *far = side ? work->late : work->early;
        double share = sb_min((sign * near[side] - fixed) / (near[1] - near[0]), 1);
        double start = sb_max(sign * far[1 - side], fixed);
        for (int event = 0; event < 2 && share > 0; event++, count++) {
            moments[count] = (SbHeapItem){start + event * share * (far[1] - far[0]), k};
            search->events[count] = (SbKeyed){sb_key_of(moments[count].key), (int64_t)count};
        }
    }
    sb_sort(search->refuter.work, search->events, count);
    double slope = 0;
    double demand = 0;
    double now = fixed;
    double most = -INFINITY;
    for (size_t k = 0; k < count; k++) {
        SbHeapItem moment = moments[search->events[k].index];
        const Work *work = &search->works[moment.index];
        const double *far = side ? work->late : work->early;
        bool is_last = search->events[k].index % 2 == 1;
        demand += slope * (moment.key - now);
        now = moment.key;
        slope += (is_last ? -1 : 1) * work->amount / (far[1] - far[0]);
        double overload = is_last ? demand - sign * supply_until(search, sign * now, rate) : most;
        if (overload > most) {
            most = overload;
            search->values[end] =
                sb_min(sb_max(round(sign * now), 0), search->energy.windows.horizon);
        }
    }
    search->values[FROM] = sb_min(search->values[FROM], search->values[TO]);
    spend(search, 40.0 * (double)count + (search->refuter.shop->has_calendars ? search->units : 0));
}

/* Moves both ends, unless that does harm: the moves see neither setups nor single machines. */
static bool move_ends(Intervals *search) {
    double *values = search->values;
    refutes(search);
    double before[] = {values[FROM], values[TO], search->energy.demand - search->energy.supply};
    double rate = list_works(search);
    move_end(search, TO, rate);
    move_end(search, FROM, rate);
    refutes(search);
    if (search->energy.demand - search->energy.supply < before[2] &&
        (before[2] > 0 || search->energy.demand <= search->energy.supply)) {
        values[FROM] = before[0];
        values[TO] = before[1];
        return refutes(search);
    }
    return search->energy.demand > search->energy.supply;
}

/* Raises the weights of the classes that are fuller than the mean, and keeps the best. This
 * approaches the duals of the assignment LP. */
static void balance(Intervals *search, int steps, double step) {
    const SbEnergy *energy = &search->energy;
    int32_t classes = search->refuter.shop->class_count;
    double *weights = search->values + WEIGHTS;
    double best = 0;
    double cooling = pow(0.01, 1.0 / steps);
    memcpy(search->kept, weights, (size_t)classes * sizeof *weights);
    for (int32_t used = classes; steps > 0 && used > 1 && !sb_time_is_up(search->refuter.work);
         steps--) {
        refutes(search);
        double mean = energy->demand / energy->supply;
        if (mean > best) {
            best = mean;
            memcpy(search->kept, weights, (size_t)classes * sizeof *weights);
        }
        double largest = 0;
        used = 0;
        for (int32_t k = 0; k < classes && mean > 0 && isfinite(mean); k++) {
            const SbEnergyClass *span = &energy->classes[k];
            double excess = span->load > 0 ? sb_min(span->load / span->room / mean - 1, 1) : -1;
            weights[k] *= 1 + step * excess;
            largest = sb_max(largest, weights[k]);
            used += weights[k] > 0;
        }
        for (int32_t k = 0; k < classes && used > 0; k++) {
            weights[k] = weights[k] > 0 ? sb_max(weights[k] / largest, LEAST_WEIGHT) : 0;
        }
        step *= cooling;
    }
    memcpy(weights, search->kept, (size_t)classes * sizeof *weights);
}

/* Tries waivers that halve, from the longest setup down to 0. */
static void choose_waiver(Intervals *search) {
    SbHeapItem best = {-INFINITY, 0};
    for (int64_t longest = (int64_t)search->refuter.shop->longest_setup, k = 0;
         longest > 0 && k < 9; k++) {
        int64_t waiver = k < 8 ? longest >> k : 0;
        search->values[SB_ENERGY_WAIVER] = (double)waiver;
        refutes(search);
        double overload = search->energy.demand - search->energy.supply;
        best = overload > best.key ? (SbHeapItem){overload, waiver} : best;
    }
    search->values[SB_ENERGY_WAIVER] = (double)best.index;
}

/* From values that refute their limit. The overload falls by at most the pool's rate a tick, and
 * the steps double while they succeed. */
static void raise_limit(Intervals *search) {
    SbRefuter *refuter = &search->refuter;
    size_t size = refuter->count * sizeof(double);
    double step = 0;
    double growth = 2;
    for (bool is_refuted = true; is_refuted || step > 1; is_refuted = move_ends(search)) {
        if (is_refuted) {
            sb_refute(refuter, memcpy(search->best, search->values, size));
            double overload = search->energy.demand - search->energy.supply;
            step = sb_max(ceil(overload / list_works(search)) - 1, growth * step);
        } else {
            step = floor(step / 4);
        }
        growth = is_refuted ? 2 : 1;
        memcpy(search->values, search->best, size);
        if (refuter->low > refuter->high || sb_time_is_up(refuter->work)) {
            break;
        }
        step = sb_min(sb_max(step, 1), refuter->high - refuter->low + 1);
        set_limit(search, refuter->low - 1 + step);
        search->values[TO] = sb_min(search->values[TO] + step, search->energy.windows.horizon);
    }
}

/* Each pool starts from the whole horizon, then from its worst deadline, then from random jobs. */
static void seed_trial(Intervals *search, int32_t pool, int64_t seed) {
    const SbShop *shop = search->refuter.shop;
    double *values = search->values;
    for (int32_t k = 0; k < shop->class_count; k++) {
        values[WEIGHTS + k] = pool < 0;
    }
    for (int32_t index = 0; pool >= 0 && index < sb_option_count(shop, pool); index++) {
        values[WEIGHTS + sb_option_at(shop, pool, index).machine_class] = 1;
    }
    values[FROM] = 0;
    values[TO] = search->energy.windows.horizon;
    if (seed == 1) {
        balance(search, BALANCING_STEPS, 0.5);
        values[TO] = worst_deadline(search, list_works(search));
    }
    double rate = list_works(search);
    if (seed > 1 && search->work_count > 0) {
        const Work *work = &search->works[sb_random_below(&search->random, search->work_count)];
        values[seed % 2 == 0 ? FROM : TO] = seed % 2 == 0 ? work->early[0] : work->late[1];
    }
    if (seed == 1 || (seed > 1 && seed % 4 < 2)) {
        move_end(search, seed % 2 == 0 ? TO : FROM, rate);
    }
}

static void try_interval(Intervals *search) {
    SbRefuter *refuter = &search->refuter;
    int64_t trial = search->failures++;
    set_limit(search, refuter->low);
    seed_trial(search, search->pools[trial % search->pool_count], trial / search->pool_count);
    balance(search, BALANCING_STEPS, 0.5);
    choose_waiver(search);
    while (move_ends(search)) {
        raise_limit(search);
        /* A success that the effort cuts short comes again. */
        search->failures =
            (int64_t)sb_min((double)trial + !search->effort->is_over, 2.0 * search->pool_count);
        if (!sb_refuter_goes_on(refuter, search->effort)) {
            break;
        }
        double least = sb_min(floor(refuter->low * LEAST_GAIN), refuter->high - refuter->low);
        set_limit(search, refuter->low + least);
        search->values[TO] = sb_min(search->values[TO] + least + 1, search->energy.windows.horizon);
        balance(search, POLISHING_STEPS, 0.05);
    }
}

/* The sets of classes to which jobs are confined, those with most work a machine first. */
static void find_pools(Intervals *search) {
    const SbShop *shop = search->refuter.shop;
    SbKeyed *sets = search->events;
    for (int32_t job = 0; job < shop->job_count; job++) {
        sets[job] = (SbKeyed){0, job};
        for (int32_t index = 0; index < sb_option_count(shop, job); index++) {
            SbRandom hash = {(uint64_t)sb_option_at(shop, job, index).machine_class};
            sets[job].key += sb_random_bits(&hash);
        }
    }
    sb_sort(search->refuter.work, sets, (size_t)shop->job_count);
    SbHeap pools = {search->queue, 0};
    double load = 0;
    for (int32_t k = 0; k < shop->job_count; k++) {
        int32_t job = (int32_t)sets[k].index;
        load += sb_option_at(shop, job, 0).time / sb_option_count(shop, job);
        if (k + 1 == shop->job_count || sets[k + 1].key != sets[k].key) {
            if (sb_option_count(shop, job) < shop->class_count) {
                sb_heap_push(&pools, (SbHeapItem){-load, job});
            }
            load = 0;
        }
    }
    search->pools[search->pool_count++] = -1;
    while (pools.count > 0 && search->pool_count < MOST_POOLS) {
        search->pools[search->pool_count++] = (int32_t)sb_heap_pop(&pools).index;
    }
}

static void allocate(Intervals *search) {
    SbWork *work = search->refuter.work;
    const SbShop *shop = search->refuter.shop;
    double jobs = shop->job_count;
    double options = shop->options != NULL ? (double)shop->first_option[shop->job_count]
                                           : jobs * shop->class_count;
    search->energy = sb_energy_new(work, sb_windows_new(work, shop));
    search->values = SB_ZEROED(work, double, search->refuter.count);
    search->best = SB_NEW(work, double, search->refuter.count);
    search->kept = SB_NEW(work, double, shop->class_count);
    search->works = SB_NEW(work, Work, jobs);
    search->events = SB_NEW(work, SbKeyed, 2 * jobs);
    search->queue = SB_NEW(work, SbHeapItem, 2 * jobs);
    search->units = 15 * jobs + (shop->has_calendars ? 60 : 6) * (options + shop->class_count);
    search->limit = NAN;
    if (!sb_failed(work)) {
        find_pools(search);
    }
}

static double refute(SbRefuter *refuter, SbEffort *effort) {
    Intervals *search = (Intervals *)refuter;
    if (search->pool_count == 0) {
        allocate(search);
    }
    search->failures = search->is_for_deadlines == isinf(refuter->low) ? search->failures : 0;
    search->is_for_deadlines = isinf(refuter->low);
    search->effort = effort;
    double trials = search->pool_count * sb_min(4.0 * refuter->shop->job_count, MOST_SEEDS);
    while (sb_refuter_goes_on(refuter, effort) && (double)search->failures < trials) {
        try_interval(search);
    }
    return (double)search->failures >= trials            ? 0
           : search->failures < 2LL * search->pool_count ? 2
                                                         : 0.1;
}

void *sb_open_intervals(SbWork *work, const SbShop *shop) {
    return sb_refuter_new(sizeof(Intervals),
                          (SbRefuter){work, shop, SB_ENERGY_PROOF, refute,
                                      SB_ENERGY_WEIGHTS + (size_t)shop->class_count, .weight = 2});
}
