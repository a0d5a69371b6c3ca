#include "verify/general/shop.h"

#include <string.h>

#include "model/problems.h"
#include "toolkit/sort.h"

/* Setups get a table if it is small, or no larger than this many times their list. */
enum { SMALL_TABLE = 1 << 16, CELLS_A_SETUP = 4 };

/* For each item, the lists that hold it. */
static SbLists transposed(SbWork *work, const SbLists *lists, int32_t count, int32_t items) {
    SbLists holders = {SB_ZEROED(work, int64_t, items + 2),
                       SB_NEW(work, int32_t, lists->first[count] + 1)};
    if (sb_failed(work)) {
        return holders;
    }
    for (int64_t k = 0; k < lists->first[count]; k++) {
        holders.first[lists->item[k] + 2]++;
    }
    for (int32_t item = 0; item < items; item++) {
        holders.first[item + 2] += holders.first[item + 1];
    }
    for (int32_t list = 0; list < count; list++) {
        SB_EACH(item, *lists, list) {
            holders.item[holders.first[*item + 1]++] = list;
        }
    }
    return holders;
}

/* List k holds item[k] alone, or k if there are no items. */
static SbLists singletons(SbWork *work, int32_t count, int32_t *item) {
    SbLists lists = {SB_NEW(work, int64_t, count + 1),
                     item != NULL ? item : SB_NEW(work, int32_t, count)};
    for (int32_t k = 0; k <= count && !sb_failed(work); k++) {
        lists.first[k] = k;
        if (item == NULL && k < count) {
            lists.item[k] = k;
        }
    }
    return lists;
}

static SbCalendar calendar_of(const SbInstance *instance, int32_t machine) {
    const int64_t *first = instance->first_closed;
    return sb_closed_count(instance) == 0
               ? (SbCalendar){0}
               : (SbCalendar){instance->closed_start + first[machine],
                              instance->closed_end + first[machine],
                              (int32_t)(first[machine + 1] - first[machine])};
}

static bool are_alike(const SbInstance *instance, int32_t machine, int32_t other) {
    SbCalendar a = calendar_of(instance, machine);
    SbCalendar b = calendar_of(instance, other);
    bool is_alike = a.count == b.count;
    for (int32_t k = 0; is_alike && k < a.count && k < b.count; k++) {
        is_alike = a.start[k] == b.start[k] && a.end[k] == b.end[k];
    }
    for (int32_t job = 0; is_alike && !instance->identical_machines && job < instance->job_count;
         job++) {
        int64_t pair = sb_pair_of(instance, job, machine);
        int64_t twin = sb_pair_of(instance, job, other);
        is_alike = pair < 0 || twin < 0
                       ? pair == twin
                       : instance->pair_time[pair] == instance->pair_time[twin] &&
                             instance->pair_release[pair] == instance->pair_release[twin];
    }
    return is_alike;
}

static uint64_t hashed(uint64_t hash, double value) {
    hash = (hash ^ sb_key_of(value)) * 0x9E3779B97F4A7C15ULL;
    return hash ^ (hash >> 29U);
}

/* Machines are compared only with the first that has the same hash. One with setups of its own is a
 * class alone. */
static void find_classes(SbWork *work, SbShop *shop) {
    const SbInstance *instance = shop->instance;
    int32_t count = shop->machine_count;
    SbKeyed *keyed = SB_NEW(work, SbKeyed, count);
    bool *is_alone = SB_ZEROED(work, bool, count + 1);
    int32_t *class_of = shop->class_of = SB_NEW(work, int32_t, count);
    if (sb_failed(work)) {
        return;
    }
    for (int32_t machine = 0; machine < count; machine++) {
        SbCalendar calendar = calendar_of(instance, machine);
        keyed[machine] = (SbKeyed){0, machine};
        for (int32_t k = 0; k < calendar.count; k++) {
            keyed[machine].key =
                hashed(hashed(keyed[machine].key, calendar.start[k]), calendar.end[k]);
        }
    }
    for (int32_t job = 0; !instance->identical_machines && job < shop->job_count; job++) {
        for (int64_t pair = instance->first_pair[job]; pair < instance->first_pair[job + 1];
             pair++) {
            uint64_t *key = &keyed[instance->pair_machine[pair]].key;
            *key = hashed(hashed(hashed(*key, job), instance->pair_time[pair]),
                          instance->pair_release[pair]);
        }
    }
    for (int64_t row = 0; row < instance->setup_count; row++) {
        is_alone[instance->setup_machine[row] + 1] = true;
    }
    sb_sort(work, keyed, (size_t)count);
    for (int32_t k = 0, first = 0; k < count; k++) {
        int32_t machine = (int32_t)keyed[k].index;
        first = keyed[k].key == keyed[first].key && !is_alone[keyed[first].index + 1] ? first : k;
        int32_t model = (int32_t)keyed[first].index;
        class_of[machine] =
            k > first && !is_alone[machine + 1] && are_alike(instance, machine, model) ? model
                                                                                       : machine;
    }
    for (int32_t machine = 0; machine < count && !sb_failed(work); machine++) {
        class_of[machine] =
            class_of[machine] == machine ? shop->class_count++ : class_of[class_of[machine]];
    }
    SbLists classes = singletons(work, count, class_of);
    shop->machines =
        sb_failed(work) ? shop->machines : transposed(work, &classes, count, shop->class_count);
    SB_RELEASE(work, keyed, is_alone, classes.first);
}

static int32_t first_machine(const SbShop *shop, int32_t machine_class) {
    return shop->machines.item[shop->machines.first[machine_class]];
}

static void list_options(SbWork *work, SbShop *shop) {
    const SbInstance *instance = shop->instance;
    shop->calendar = SB_NEW(work, SbCalendar, shop->class_count);
    for (int32_t k = 0; k < shop->class_count && !sb_failed(work); k++) {
        shop->calendar[k] = calendar_of(instance, first_machine(shop, k));
    }
    if (instance->identical_machines) {
        return;
    }
    shop->first_option = SB_ZEROED(work, int64_t, shop->job_count + 1);
    shop->options = SB_NEW(work, SbShopOption, sb_pair_count(instance) + 1);
    int64_t count = 0;
    for (int32_t job = 0; job < shop->job_count && !sb_failed(work); job++) {
        for (int64_t pair = instance->first_pair[job]; pair < instance->first_pair[job + 1];
             pair++) {
            int32_t machine_class = shop->class_of[instance->pair_machine[pair]];
            if (first_machine(shop, machine_class) == instance->pair_machine[pair]) {
                shop->options[count++] = (SbShopOption){
                    instance->pair_time[pair], instance->pair_release[pair], machine_class};
            }
        }
        shop->first_option[job + 1] = count;
    }
}

/* The rows without a machine come first, and so are in place when a machine's own begin. */
static void tabulate_setups(SbWork *work, SbShop *shop) {
    const SbInstance *instance = shop->instance;
    int64_t families = instance->family_count;
    int64_t cells = (families + 1) * families;
    double tables = 1;
    for (int64_t row = 0; row < instance->setup_count; row++) {
        tables += instance->setup_machine[row] != (row > 0 ? instance->setup_machine[row - 1] : -1);
    }
    if (instance->family == NULL || families == 0 ||
        tables * (double)cells > SMALL_TABLE + CELLS_A_SETUP * (double)instance->setup_count) {
        return;
    }
    shop->setups = SB_NEW(work, const double *, shop->class_count);
    double *common = SB_NEW(work, double, (int64_t)tables *cells);
    if (sb_failed(work)) {
        return;
    }
    for (int64_t cell = 0; cell < cells; cell++) {
        common[cell] = cell / families - 1 == cell % families ? 0 : NAN;
    }
    for (int32_t k = 0; k < shop->class_count; k++) {
        shop->setups[k] = common;
    }
    double *table = common;
    for (int64_t row = 0; row < instance->setup_count; row++) {
        int32_t machine = instance->setup_machine[row];
        if (machine != (row > 0 ? instance->setup_machine[row - 1] : -1)) {
            table = memcpy(table + cells, common, (size_t)cells * sizeof *common);
            shop->setups[shop->class_of[machine]] = table;
        }
        table[(instance->setup_from[row] + 1) * families + instance->setup_to[row]] =
            instance->setup_time[row];
    }
}

/* Kahn's algorithm. */
static void order_jobs(SbWork *work, SbShop *shop) {
    const SbInstance *instance = shop->instance;
    int32_t jobs = shop->job_count;
    shop->predecessors =
        shop->has_precedence
            ? (SbLists){instance->first_predecessor, instance->predecessor}
            : (SbLists){SB_ZEROED(work, int64_t, jobs + 1), SB_NEW(work, int32_t, 1)};
    int32_t *order = shop->topological = SB_NEW(work, int32_t, jobs);
    int32_t *seen = SB_ZEROED(work, int32_t, jobs);
    if (sb_failed(work)) {
        return;
    }
    shop->successors = transposed(work, &shop->predecessors, jobs, jobs);
    int32_t count = 0;
    for (int32_t job = 0; job < jobs && shop->successors.first != NULL && !sb_failed(work); job++) {
        if (sb_list_size(&shop->predecessors, job) == 0) {
            order[count++] = job;
        }
    }
    for (int32_t done = 0; done < count; done++) {
        SB_EACH(next, shop->successors, order[done]) {
            if (++seen[*next] == sb_list_size(&shop->predecessors, *next)) {
                order[count++] = *next;
            }
        }
    }
    sb_release(work, seen);
}

static double or_never(const double *instants, int32_t index) {
    return instants != NULL && !isnan(instants[index]) ? instants[index] : INFINITY;
}

static void find_windows(SbWork *work, SbShop *shop) {
    const SbInstance *instance = shop->instance;
    shop->deadline = SB_NEW(work, double, shop->job_count);
    shop->earliest_end = SB_NEW(work, double, shop->job_count);
    double latest = 0;
    for (int64_t k = 0; k < sb_closed_count(instance); k++) {
        latest = sb_max(latest, instance->closed_end[k]);
    }
    for (int32_t k = 0; k < shop->job_count && !sb_failed(work); k++) {
        int32_t job = shop->topological[k];
        double ready = 0;
        SB_EACH(before, shop->predecessors, job) {
            ready = sb_max(ready, shop->earliest_end[*before]);
        }
        double end = INFINITY;
        double longest = 0;
        for (int32_t index = 0; index < sb_option_count(shop, job); index++) {
            SbShopOption option = sb_option_at(shop, job, index);
            if (sb_max(ready, option.release) + option.time < end) {
                end =
                    sb_min(end, sb_shop_end(shop, option, sb_shop_start(shop, job, option, ready)));
            }
            longest = sb_max(longest, option.time);
            latest = sb_max(latest, option.release);
            shop->has_releases = shop->has_releases || option.release > 0;
        }
        shop->earliest_end[job] = end;
        shop->deadline[job] = or_never(instance->deadline, job);
        shop->has_deadlines = shop->has_deadlines || isfinite(shop->deadline[job]);
        shop->horizon += longest + shop->longest_setup;
    }
    shop->horizon += latest;
}

static void list_costs(SbWork *work, SbShop *shop) {
    const SbInstance *instance = shop->instance;
    SbObjective objective = sb_objective_of(instance);
    shop->form = sb_is_maximum(objective)        ? SB_LARGEST_TARDINESS
                 : objective == SB_MIN_LATE_JOBS ? SB_LATE_WEIGHT
                                                 : SB_TOTAL_TARDINESS;
    shop->has_orders = instance->order_count > 0 && objective != SB_MIN_MAKESPAN;
    int32_t count = shop->order_count = shop->has_orders ? instance->order_count : shop->job_count;
    shop->members = shop->has_orders ? (SbLists){instance->first_member, instance->member_job}
                                     : singletons(work, count, NULL);
    shop->orders =
        shop->has_orders ? transposed(work, &shop->members, count, shop->job_count) : shop->members;
    shop->weight = SB_NEW(work, double, count);
    shop->due = SB_NEW(work, double, count);
    for (int32_t order = 0; order < count && !sb_failed(work); order++) {
        const double *weights = shop->has_orders ? instance->order_weight : instance->weight;
        shop->weight[order] = sb_is_maximum(objective) ? 1 : weights[order];
        shop->due[order] =
            objective == SB_MIN_COMPLETION || objective == SB_MIN_MAKESPAN
                ? 0
                : or_never(shop->has_orders ? instance->order_due : instance->due, order);
        if (objective == SB_MIN_FLOW) {
            shop->due[order] = INFINITY;
            SB_EACH(job, shop->members, order) {
                shop->due[order] = sb_min(shop->due[order], sb_earliest_release(instance, *job));
            }
        }
    }
}

SbShop *sb_shop_of(SbWork *work, const SbInstance *instance) {
    SbShop *shop = SB_NEW(work, SbShop, 1);
    if (shop == NULL) {
        return NULL;
    }
    double longest_setup = sb_longest_setup(instance);
    *shop = (SbShop){.instance = instance,
                     .job_count = instance->job_count,
                     .machine_count = instance->machine_count,
                     .has_precedence = sb_predecessor_count(instance) > 0,
                     .has_setups = longest_setup > 0,
                     .has_calendars = sb_closed_count(instance) > 0,
                     .longest_setup = longest_setup,
                     .scale = 1};
    void (*const steps[])(SbWork *, SbShop *) = {find_classes, list_options, tabulate_setups,
                                                 order_jobs,   find_windows, list_costs};
    for (size_t k = 0; k < sizeof steps / sizeof steps[0] && !sb_failed(work); k++) {
        steps[k](work, shop);
    }
    return sb_failed(work) ? NULL : shop;
}

static void *build_shop(SbWork *work, double key) {
    (void)key;
    return sb_shop_of(work, work->instance);
}

const SbShop *sb_shop(SbWork *work) {
    return sb_shared(work, build_shop, 0);
}

double sb_shop_cost(const SbShop *shop, const double *end) {
    double total = 0;
    for (int32_t order = 0; order < shop->order_count; order++) {
        double last = 0;
        SB_EACH(job, shop->members, order) {
            last = sb_max(last, end[*job]);
        }
        double cost = sb_order_cost(shop, order, last);
        total = shop->form == SB_LARGEST_TARDINESS ? sb_max(total, cost) : total + cost;
    }
    return total;
}
