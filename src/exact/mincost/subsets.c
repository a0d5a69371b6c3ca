/* On each machine a set's profile is the lower envelope, over its jobs, of the others' profile
 * followed by that job: n 2^n envelopes, whatever the horizon. Splitting the sets among the
 * machines then takes 3^n steps a machine. */
#include "exact/mincost/subsets.h"

#include "toolkit/sort.h"

enum { MOST_JOBS = 15, MOST_JOBS_ON_MANY = 8, SETS_BETWEEN_LOOKS = 32 };
static const double MOST_SPLITS = 5e6;

bool sb_subsets_suit(const SbCostModel *model) {
    return model->job_count <= MOST_JOBS_ON_MANY ||
           (model->job_count <= MOST_JOBS &&
            (model->machine_count == 1 ||
             pow(3, model->job_count) * model->machine_count <= MOST_SPLITS));
}

static void sort_options(SbWork *work, SbSubsets *subsets) {
    const SbCostModel *model = subsets->model;
    SbKeyed *order = SB_NEW(work, SbKeyed, model->option_count);
    size_t count = 0;
    for (int32_t k = 0; order != NULL && k < model->option_count; k++) {
        if (model->options[k].length > 0) {
            order[count++] = (SbKeyed){sb_key_of(model->options[k].deadline), k};
        }
    }
    sb_sort(work, order, count);
    for (size_t k = 0; k < count; k++) {
        const SbOption *option = &model->options[order[k].index];
        order[k].key = (uint64_t)option->machine * model->job_count + option->job;
        subsets->first_option[order[k].key + 1]++;
    }
    sb_sort(work, order, count);
    for (size_t k = 0; k < count; k++) {
        subsets->options[k] = (int32_t)order[k].index;
    }
    for (int32_t k = 0; k < model->class_count * model->job_count; k++) {
        subsets->first_option[k + 1] += subsets->first_option[k];
    }
    sb_release(work, order);
}

/* `lists` is scratch space. Leaves the set's profile in its first. */
static void find_profile(SbWork *work, const SbSubsets *subsets, int32_t set, SbSegments *lists) {
    const SbCostModel *model = subsets->model;
    const int32_t *first = subsets->first_option + (size_t)subsets->stored_class * model->job_count;
    lists[0].count = 0;
    for (int32_t job = 0; job < model->job_count; job++) {
        const int32_t *before = &subsets->first_segment[set & ~(1 << job)];
        if ((set >> job & 1) != 0 && before[0] < before[1] &&
            sb_append_to_profile(work, model, subsets->store.items, before[0], before[1],
                                 subsets->options + first[job], first[job + 1] - first[job],
                                 &lists[1]) &&
            sb_lower_envelope(work, model, &lists[0], &lists[1], &lists[2])) {
            SbSegments lowest = lists[2];
            lists[2] = lists[0];
            lists[0] = lowest;
        }
    }
}

static bool store_profiles(SbWork *work, SbSubsets *subsets, int32_t machine) {
    int32_t class = machine / subsets->model->class_size;
    SbSegments *store = &subsets->store;
    SbSegments lists[3] = {{0}};
    if (subsets->stored_class == class || !sb_reserve_segments(work, store, 1)) {
        return !sb_failed(work);
    }
    subsets->stored_class = class;
    store->items[0] = (SbSegment){.option = -1};
    store->count = subsets->first_segment[1] = 1;
    for (int k = 0; k < 3; k++) {
        sb_reserve_segments(work, &lists[k], 16);
    }
    for (int32_t set = 1; set < subsets->count && !sb_failed(work); set++) {
        find_profile(work, subsets, set, lists);
        if (sb_reserve_segments(work, store, (int64_t)store->count + lists[0].count)) {
            memcpy(store->items + store->count, lists[0].items, lists[0].count * sizeof(SbSegment));
            store->count += lists[0].count;
            subsets->first_segment[set + 1] = store->count;
        }
        if (set % SETS_BETWEEN_LOOKS == 0) {
            sb_must_stop(work);
        }
    }
    for (int k = 0; k < 3; k++) {
        sb_release(work, lists[k].items);
    }
    return !sb_failed(work);
}

static double cost_on_stored(const SbSubsets *subsets, int32_t set) {
    const int32_t *first = &subsets->first_segment[set];
    return first[0] < first[1] ? subsets->store.items[first[1] - 1].value : INFINITY;
}

/* The job's cheapest option of length zero, or -1. */
static int32_t instant_option(const SbCostModel *model, int32_t job, double *cost) {
    int32_t cheapest = -1;
    *cost = INFINITY;
    for (int32_t k = model->first_option[job]; k < model->first_option[job + 1]; k++) {
        const SbOption *option = &model->options[k];
        if (option->length == 0 && sb_option_cost(option, option->release) < *cost) {
            *cost = sb_option_cost(option, option->release);
            cheapest = k;
        }
    }
    return cheapest;
}

/* Larger sets first, so that each reads its parts' costs from before this machine. */
static void add_machine(SbSubsets *subsets, int32_t machine, int32_t elsewhere) {
    uint16_t *share = subsets->share + (size_t)machine * subsets->count;
    for (int32_t set = subsets->count - 1; set > 0; set--) {
        int32_t movable = set & elsewhere;
        for (int32_t rest = movable;; rest = (rest - 1) & movable) {
            double cost = subsets->cost[rest] + cost_on_stored(subsets, set ^ rest);
            if (cost < subsets->cost[set]) {
                subsets->cost[set] = cost;
                share[set] = (uint16_t)(set ^ rest);
            }
            if (rest == 0) {
                break;
            }
        }
    }
}

bool sb_cost_subsets(SbWork *work, const SbCostModel *model, SbSubsets *subsets) {
    int32_t count = 1 << model->job_count;
    size_t machines = (size_t)model->machine_count;
    *subsets =
        (SbSubsets){.model = model,
                    .count = count,
                    .cost = SB_ZEROED(work, double, count),
                    .weight = SB_ZEROED(work, double, count),
                    .options = SB_NEW(work, int32_t, model->option_count),
                    .first_option = SB_ZEROED(work, int32_t, machines * model->job_count + 1),
                    .share = SB_ZEROED(work, uint16_t, machines * count),
                    .first_segment = SB_ZEROED(work, int32_t, count + 1),
                    .stored_class = -1};
    if (sb_failed(work)) {
        return false;
    }
    sort_options(work, subsets);
    int32_t elsewhere = 0; /* the jobs that have an option before the machine at hand */
    for (int32_t job = 0; job < model->job_count; job++) {
        double cost = 0;
        elsewhere |= instant_option(model, job, &cost) >= 0 ? 1 << job : 0;
        for (int32_t set = 0; set < 1 << job; set++) {
            subsets->cost[set | 1 << job] = subsets->cost[set] + cost;
            subsets->weight[set | 1 << job] = subsets->weight[set] + model->weight[job];
        }
    }
    for (int32_t machine = 0; machine < model->machine_count && !sb_must_stop(work); machine++) {
        const int32_t *first =
            subsets->first_option + (size_t)(machine / model->class_size) * model->job_count;
        if (first[0] < first[model->job_count] && store_profiles(work, subsets, machine)) {
            add_machine(subsets, machine, elsewhere);
            elsewhere = count - 1;
        }
    }
    return !sb_failed(work);
}

void sb_subsets_free(SbWork *work, SbSubsets *subsets) {
    SB_RELEASE(work, subsets->cost, subsets->weight, subsets->options, subsets->share,
               subsets->store.items, subsets->first_option, subsets->first_segment);
}

int32_t sb_cheapest_subset(const SbSubsets *subsets, SbCoverage demand) {
    int32_t cheapest = -1;
    double least = INFINITY;
    for (int32_t set = demand.every_job ? subsets->count - 1 : 0; set < subsets->count; set++) {
        if (subsets->weight[set] >= demand.weight && subsets->cost[set] < least) {
            least = subsets->cost[set];
            cheapest = set;
        }
    }
    return cheapest;
}

double sb_subsets_bound(const SbWork *work, const SbSubsets *subsets, SbCoverage demand) {
    const SbCostModel *model = subsets->model;
    int32_t set = sb_cheapest_subset(subsets, demand);
    if (set < 0) {
        return INFINITY;
    }
    /* A falling segment's value is a difference, of terms up to the cost of the earliest end. */
    double largest = model->has_earliness ? model->total_slope * model->horizon : 0;
    double error = 8 * DBL_EPSILON * model->job_count * (subsets->cost[set] + largest);
    bool is_exact = model->in_ticks && sb_is_exact_cost(work, subsets->cost[set] + largest);
    return sb_next_possible_cost(model, subsets->cost[set] - (is_exact ? 0 : error));
}

bool sb_order_subset(SbWork *work, SbSubsets *subsets, int32_t set, int32_t *options,
                     int32_t *members) {
    const SbCostModel *model = subsets->model;
    int32_t place = __builtin_popcount((unsigned)set);
    for (int32_t machine = model->machine_count - 1; machine >= 0; machine--) {
        int32_t part = subsets->share[(size_t)machine * subsets->count + set];
        if (part == 0) {
            continue;
        }
        if (!store_profiles(work, subsets, machine)) {
            return false;
        }
        const SbSegment *store = subsets->store.items;
        for (int32_t k = subsets->first_segment[part + 1] - 1; k > 0; k = store[k].parent) {
            options[--place] = store[k].option;
            members[place] = machine % model->class_size;
        }
        set ^= part;
    }
    for (int32_t job = 0; job < model->job_count; job++) {
        double cost = 0;
        if ((set >> job & 1) != 0) {
            options[--place] = instant_option(model, job, &cost);
            members[place] = 0;
        }
    }
    return true;
}
