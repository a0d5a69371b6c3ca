#include "verify/orders/prefixes.h"

#include <assert.h>
#include <math.h>
#include <string.h>

#include "model/instance.h"
#include "toolkit/sort.h"
#include "toolkit/vectorised.h"
#include "verify/orders/bounds.h"

typedef struct PooledJob {
    double release;
    double time;
    double earliest;
} PooledJob;

typedef struct Finder {
    SbWork *work;
    const SbOrdersModel *model;
    SbPrefixes found;
    int32_t capacity;
    int32_t *table; /* of places + 1, by hash; twice the capacity */
    int32_t arc_count;
    int32_t arc_capacity;
    PooledJob *jobs;    /* by falling release date */
    SbOrderSet *orders; /* of each of them */
    SbOrderSet *open;   /* the same for the jobs that a prefix leaves */
    double *open_time;
} Finder;

static void pool_jobs(Finder *finder, const double *speeds) {
    const SbOrdersModel *model = finder->model;
    const SbInstance *instance = model->instance;
    SbKeyed *by_release = SB_NEW(finder->work, SbKeyed, model->counted_jobs);
    size_t count = 0;
    for (int32_t job = 0; job < instance->job_count && by_release != NULL; job++) {
        if (sb_job_counts(model, job)) {
            by_release[count++] = (SbKeyed){~sb_key_of(sb_earliest_release(instance, job)), job};
        }
    }
    double speed = sb_pooled_speed(model, speeds);
    for (size_t k = sb_sort(finder->work, by_release, count) ? 0 : count; k < count; k++) {
        int32_t job = (int32_t)by_release[k].index;
        double size = sb_pooled_size(instance, speeds, sb_lightest_pair(instance, speeds, job));
        finder->orders[k] = sb_orders_of_job(model, job);
        finder->jobs[k] = (PooledJob){sb_earliest_release(instance, job),
                                      speed > 0 ? size / speed : 0, model->job_earliest[job]};
    }
    sb_release(finder->work, by_release);
}

static SbPrefix new_prefix(Finder *finder, SbOrderSet orders) {
    const SbOrdersModel *model = finder->model;
    SbPrefix prefix = {.orders = orders, .before = INFINITY};
    double load = 0;
    for (int32_t k = 0; k < model->counted_jobs; k++) {
        const PooledJob *job = &finder->jobs[k];
        double is_in = (finder->orders[k] & orders) != 0;
        load += is_in * job->time;
        prefix.makespan =
            sb_max(is_in * sb_max(job->release + load, job->earliest), prefix.makespan);
    }
    prefix.makespan = sb_orders_safe_difference(prefix.makespan, 0,
                                                (double)model->counted_jobs + model->class_count);
    if (model->has_whole_times && !model->is_preemptive) {
        prefix.makespan = ceil(prefix.makespan);
    }
    finder->found.steps += 100 + 3 * model->counted_jobs;
    return prefix;
}

static int32_t *slot_of(const Finder *finder, SbOrderSet orders) {
    uint64_t size = 2 * (uint64_t)finder->capacity;
    uint64_t slot = (SbOrderSet)(orders * 0x9E3779B1U) * size >> 32U;
    while (finder->table[slot] > 0 && finder->found.at[finder->table[slot] - 1].orders != orders) {
        slot = (slot + 1) & (size - 1);
    }
    return &finder->table[slot];
}

/* For one more prefix's arcs and their heads. */
static bool make_room(Finder *finder) {
    SbWork *work = finder->work;
    SbPrefixes *found = &finder->found;
    if (finder->arc_count + SB_MAX_LEVELS > finder->arc_capacity) {
        finder->arc_capacity = 2 * finder->arc_capacity + SB_MAX_LEVELS;
        int32_t *arcs = sb_resize(work, found->arcs, (size_t)finder->arc_capacity, sizeof *arcs);
        found->arcs = arcs != NULL ? arcs : found->arcs;
    }
    if (found->count + SB_MAX_LEVELS > finder->capacity && finder->capacity < SB_MAX_PREFIXES) {
        finder->capacity *= 2;
        SbPrefix *at = sb_resize(work, found->at, (size_t)finder->capacity, sizeof *at);
        found->at = at != NULL ? at : found->at;
        sb_release(work, finder->table);
        finder->table = SB_ZEROED(work, int32_t, 2 * finder->capacity);
        for (int32_t place = 0; place < found->count && !sb_failed(work); place++) {
            *slot_of(finder, found->at[place].orders) = place + 1;
        }
    }
    return !sb_failed(work) && found->count + SB_MAX_LEVELS <= finder->capacity;
}

static int32_t place_of(Finder *finder, SbOrderSet orders) {
    int32_t *slot = slot_of(finder, orders);
    if (*slot == 0) {
        finder->found.at[finder->found.count++] = new_prefix(finder, orders);
        *slot = finder->found.count;
    }
    return *slot - 1;
}

static double weight_of(const double *weights, SbOrderSet orders) {
    double weight = 0;
    for (; orders != 0; orders &= orders - 1) {
        weight += weights[__builtin_ctz(orders)];
    }
    return weight;
}

/* Sets left[order] to the orders that still lack a job once that order is complete too. */
SB_VECTORISED static void find_left(const SbOrderSet *restrict open, int32_t count,
                                    SbOrderSet *restrict left) {
    for (int32_t k = 0; k < count; k++) {
        for (unsigned order = 0; order < SB_MAX_LEVELS; order++) {
            left[order] |= open[k] & ((open[k] >> order & 1U) - 1);
        }
    }
}

/* A path that could stop on the way costs no less than if it did, so it needs no arc. */
static bool is_next(const SbOrderSet *left, SbOrderSet added, int order) {
    bool is_least = __builtin_ctz(added) == order;
    for (; added != 0 && is_least; added &= added - 1) {
        is_least = left[__builtin_ctz(added)] == left[order];
    }
    return is_least;
}

/* Divides each open job among its orders in proportion to their claims. shared[a][b] gets b's parts
 * of a's jobs. */
static void divide_jobs(const Finder *finder, int32_t open, const double *claim,
                        double (*shared)[SB_MAX_LEVELS]) {
    for (int32_t k = 0; k < open; k++) {
        double time = finder->open_time[k] / weight_of(claim, finder->open[k]);
        for (SbOrderSet orders = finder->open[k]; orders != 0; orders &= orders - 1) {
            int b = __builtin_ctz(orders);
            for (SbOrderSet others = finder->open[k]; others != 0; others &= others - 1) {
                shared[__builtin_ctz(others)][b] += time * claim[b];
            }
        }
    }
}

/* A bound on what the waiting orders cost. Each waits for the prefix's load and its own jobs, and
 * for the parts of their other jobs that the orders before it have. Any parts will do, and the
 * bound is higher if the orders that should come first take more. */
static double cost_of_waiting(Finder *finder, int32_t open, double load, SbOrderSet waiting) {
    const SbOrdersModel *model = finder->model;
    const double *weight = model->weight;
    double own[SB_MAX_LEVELS] = {0};
    double claim[SB_MAX_LEVELS];
    double shared[SB_MAX_LEVELS][SB_MAX_LEVELS];
    for (int32_t k = 0; k < open; k++) {
        for (SbOrderSet orders = finder->open[k]; orders != 0; orders &= orders - 1) {
            own[__builtin_ctz(orders)] += finder->open_time[k];
        }
    }
    for (int a = 0; a < model->order_count; a++) {
        double ratio = weight[a] / (own[a] + SB_SMALLEST_VALUE);
        claim[a] = ratio * ratio;
        memset(shared[a], 0, sizeof shared[a]);
    }
    divide_jobs(finder, open, claim, shared);
    double cost = 0;
    int count = __builtin_popcount(waiting);
    for (; waiting != 0; waiting &= waiting - 1) {
        int a = __builtin_ctz(waiting);
        cost += weight[a] * (load + own[a]);
        for (SbOrderSet others = waiting & (waiting - 1); others != 0; others &= others - 1) {
            int b = __builtin_ctz(others);
            cost += sb_min(weight[a] * (shared[b][b] - shared[a][b]),
                           weight[b] * (shared[a][a] - shared[b][a]));
        }
    }
    finder->found.steps += 200 + 40 * open + 1.5 * count * count;
    /* A difference errs by roundings of terms that are in the sum. */
    return sb_orders_safe_difference(
        cost, 0,
        SB_MAX_LEVELS * ((double)model->counted_jobs + model->class_count + SB_MAX_LEVELS));
}

static void expand(Finder *finder, int32_t place, SbOrderSet all, double cutoff) {
    const SbOrdersModel *model = finder->model;
    SbPrefix *at = finder->found.at;
    SbPrefix *from = &at[place];
    SbOrderSet waiting = all & ~from->orders;
    int32_t open = 0;
    double load = 0;
    for (int32_t k = 0; k < model->counted_jobs; k++) {
        bool is_open = (finder->orders[k] & from->orders) == 0;
        finder->open[open] = finder->orders[k];
        finder->open_time[open] = finder->jobs[k].time;
        load += is_open ? 0 : finder->jobs[k].time;
        open += is_open;
    }
    if (from->before + cost_of_waiting(finder, open, load, waiting) >= cutoff) {
        return;
    }
    SbOrderSet left[SB_MAX_LEVELS] = {0};
    find_left(finder->open, open, left);
    assert(finder->found.arcs != NULL); /* make_room has run */
    int32_t *arcs = finder->found.arcs + finder->arc_count;
    int32_t count = 0;
    double least = from->before; /* if each order were the next */
    for (SbOrderSet rest = waiting; rest != 0; rest &= rest - 1) {
        int order = __builtin_ctz(rest);
        arcs[count] = place_of(finder, all & ~left[order]);
        least += model->weight[order] * at[arcs[count]].makespan;
        count += is_next(left, waiting & ~left[order], order);
    }
    finder->found.steps += model->counted_jobs + 4 * open + 60 * __builtin_popcount(waiting);
    from->first_arc = finder->arc_count;
    from->arc_count = least < cutoff ? count : 0;
    finder->arc_count += from->arc_count;
    for (int32_t k = 0; k < from->arc_count; k++) {
        SbPrefix *to = &at[arcs[k]];
        double weight = weight_of(model->weight, to->orders & waiting);
        to->before = sb_min(from->before + weight * to->makespan, to->before);
    }
}

void sb_measure_prefixes(SbPrefixes *prefixes) {
    SbPrefix *at = prefixes->at;
    for (int32_t place = 0; place < prefixes->count; place++) {
        at[place].before = place == 0 ? 0 : INFINITY;
    }
    for (const SbPrefix *from = at; from < at + prefixes->count; from++) {
        for (int32_t arc = from->first_arc; arc < from->first_arc + from->arc_count; arc++) {
            SbPrefix *to = &at[prefixes->arcs[arc]];
            double weight = weight_of(prefixes->weights, to->orders & ~from->orders);
            to->before = sb_min(from->before + weight * to->makespan, to->before);
        }
    }
    for (int32_t place = prefixes->count - 1; place >= 0; place--) {
        SbPrefix *from = &at[place];
        from->after = from->orders == prefixes->all ? 0 : INFINITY;
        for (int32_t arc = from->first_arc; arc < from->first_arc + from->arc_count; arc++) {
            const SbPrefix *to = &at[prefixes->arcs[arc]];
            double weight = weight_of(prefixes->weights, to->orders & ~from->orders);
            from->after = sb_min(weight * to->makespan + to->after, from->after);
        }
    }
}

/* Keeps the empty prefix and those whose paths may be below the cutoff, by rising size. */
static SbPrefixes keep_short_paths(SbWork *work, SbPrefixes old, double cutoff) {
    int32_t first[SB_MAX_LEVELS + 2] = {0};
    int32_t *moved = SB_NEW(work, int32_t, old.count);
    SbPrefixes kept = old;
    int32_t arcs = 0;
    for (int32_t place = 0; place < old.count && moved != NULL; place++) {
        const SbPrefix *own = &old.at[place];
        bool is_kept = place == 0 || (own->before + own->after < cutoff &&
                                      (own->arc_count > 0 || own->orders == old.all));
        moved[place] = is_kept ? first[__builtin_popcount(own->orders) + 1]++ : -1;
        arcs += is_kept ? own->arc_count : 0;
    }
    for (int size = 0; size <= SB_MAX_LEVELS; size++) {
        first[size + 1] += first[size];
    }
    kept.count = first[SB_MAX_LEVELS + 1];
    kept.arcs = SB_NEW(work, int32_t, arcs);
    kept.at = sb_failed(work) ? NULL : SB_NEW(work, SbPrefix, kept.count);
    for (int32_t place = 0; place < old.count && kept.at != NULL; place++) {
        moved[place] += moved[place] < 0 ? 0 : first[__builtin_popcount(old.at[place].orders)];
    }
    arcs = 0;
    for (int32_t place = 0; place < old.count && kept.at != NULL; place++) {
        SbPrefix own = old.at[place];
        const int32_t *heads = old.arcs + own.first_arc;
        own.first_arc = arcs;
        for (int32_t k = 0; k < own.arc_count && moved[place] >= 0; k++) {
            if (moved[heads[k]] >= 0) {
                kept.arcs[arcs++] = moved[heads[k]];
            }
        }
        own.arc_count = arcs - own.first_arc;
        if (moved[place] >= 0) {
            kept.at[moved[place]] = own;
        }
    }
    SB_RELEASE(work, moved, old.at, old.arcs);
    return kept;
}

static bool expand_all(Finder *finder, double cutoff, double most_steps) {
    const SbOrdersModel *model = finder->model;
    SbPrefixes *found = &finder->found;
    assert(found->at != NULL);
    place_of(finder, 0);
    found->at->before = 0;
    for (int size = 0; size < model->order_count; size++) {
        for (int32_t place = 0; place < found->count; place++) {
            const SbPrefix *own = &found->at[place];
            if (__builtin_popcount(own->orders) != size ||
                own->before + weight_of(model->weight, found->all & ~own->orders) * own->makespan >=
                    cutoff) {
                continue;
            }
            if (found->steps > most_steps || !make_room(finder) || sb_must_stop(finder->work)) {
                return false;
            }
            expand(finder, place, found->all, cutoff);
        }
        found->steps += 3 * found->count;
    }
    return true;
}

SbPrefixes sb_find_prefixes(SbWork *work, const SbOrdersModel *model, const double *speeds,
                            double cutoff, double most_steps) {
    Finder finder = {.work = work,
                     .model = model,
                     .found = {.weights = model->weight,
                               .all = (SbOrderSet)((1ULL << (unsigned)model->order_count) - 1)},
                     .capacity = SB_MAX_LEVELS / 2,
                     .jobs = SB_NEW(work, PooledJob, model->counted_jobs),
                     .orders = SB_NEW(work, SbOrderSet, model->counted_jobs),
                     .open_time = SB_NEW(work, double, model->counted_jobs),
                     .open = SB_NEW(work, SbOrderSet, model->counted_jobs)};
    pool_jobs(&finder, speeds);
    bool is_whole = make_room(&finder) && expand_all(&finder, cutoff, most_steps);
    SB_RELEASE(work, finder.table, finder.jobs, finder.orders, finder.open, finder.open_time);
    SbPrefixes found = finder.found;
    if (!is_whole) {
        SB_RELEASE(work, found.at, found.arcs);
        return (SbPrefixes){.steps = found.steps};
    }
    /* The first pass sorts them, which measuring needs. */
    for (int pass = 0; pass < 2 && found.at != NULL; pass++) {
        found = keep_short_paths(work, found, cutoff);
        if (found.at != NULL) {
            sb_measure_prefixes(&found);
        }
    }
    return found;
}

typedef struct Walk {
    const SbPrefixes *prefixes;
    double limit;
    SbVisitPath *visit;
    void *context;
    SbLevels path;
} Walk;

static void walk_on(Walk *walk, const SbPrefix *from, int level, double length) {
    const SbPrefixes *prefixes = walk->prefixes;
    if (from->orders == prefixes->all) {
        walk->path.count = level;
        walk->limit = walk->visit(walk->context, &walk->path, length);
    }
    for (int32_t arc = from->first_arc; arc < from->first_arc + from->arc_count; arc++) {
        const SbPrefix *to = &prefixes->at[prefixes->arcs[arc]];
        double weight = weight_of(prefixes->weights, to->orders & ~from->orders);
        if (length + (weight * to->makespan + to->after) < walk->limit) {
            walk->path.orders[level] = to->orders;
            walk->path.place[level] = prefixes->arcs[arc];
            walk->path.weight[level] = weight;
            walk->path.floor[level] = to->makespan;
            walk_on(walk, to, level + 1, length + weight * to->makespan);
        }
    }
}

void sb_walk_prefixes(const SbPrefixes *prefixes, double limit, SbVisitPath *visit, void *context) {
    walk_on(&(Walk){prefixes, limit, visit, context, {0}}, prefixes->at, 0, 0);
}

double sb_prefix_bound(const SbWork *work, double length) {
    bool is_exact = work->units.is_whole && length < SB_EXACT_LIMIT / 2;
    return is_exact ? length : sb_orders_safe_difference(length, 0, 4 * SB_MAX_LEVELS);
}

typedef struct Reader {
    SbChain chain;
    SbNodeValues values;
    double claim;
} Reader;

static double check_path(void *context, const SbLevels *path, double length) {
    (void)length;
    Reader *reader = context;
    bool is_proved = sb_check_chain(&reader->chain, path, &reader->values) >= reader->claim;
    return reader->claim = is_proved ? reader->claim : 0;
}

/* Returns the claim if the trees prove it, or else 0. */
static double check_trees(SbWork *work, const SbOrdersModel *model, SbPrefixes *prefixes,
                          const double *head, SbNodeValues trees) {
    Reader reader = {sb_chain_new(work, model), trees, head[SB_PREFIX_CLAIM]};
    SbNodeValues *values = &reader.values;
    for (int32_t k = 0; k < (int32_t)head[SB_RAISED_PREFIXES] && !sb_failed(work); k++) {
        if (values->count == 0 || !sb_is_whole_in(*values->values, 1, prefixes->count - 1)) {
            sb_fail(work, SB_FAULT, "it raises an unknown prefix");
            break;
        }
        SbPrefix *prefix = &prefixes->at[(int32_t)*values->values++];
        values->count--;
        SbLevels levels = sb_makespan_levels(prefix->orders, prefix->makespan);
        prefix->makespan = sb_max(sb_check_chain(&reader.chain, &levels, values), prefix->makespan);
    }
    if (!sb_failed(work)) {
        sb_measure_prefixes(prefixes);
        sb_walk_prefixes(prefixes, reader.claim, check_path, &reader);
    }
    sb_chain_free(&reader.chain);
    return reader.claim;
}

double sb_derive_orders_prefixes(SbWork *work, const SbOrdersModel *model, const double *values,
                                 size_t count) {
    size_t head = SB_PREFIX_HEAD + (size_t)model->class_count;
    if (model->order_count < 1 || model->order_count > SB_MAX_LEVELS || count < head ||
        count > (sb_suits_chains(model) ? SB_TREE_MOST_VALUES : head) ||
        !sb_is_whole_in(values[SB_RAISED_PREFIXES], 0, SB_MAX_PREFIXES)) {
        return sb_fail(work, SB_FAULT, "it needs 1 to %d orders, all the speeds, and small trees",
                       SB_MAX_LEVELS);
    }
    double cutoff = sb_multiplier(values[SB_PREFIX_CUTOFF]);
    SbPrefixes prefixes =
        sb_find_prefixes(work, model, values + SB_PREFIX_HEAD, cutoff, SB_MAX_PREFIX_STEPS);
    if (prefixes.at == NULL) {
        return sb_fail(work, SB_FAULT, "its prefixes are too many");
    }
    SbNodeValues trees = {values + head, count - head};
    double claim = count > head ? check_trees(work, model, &prefixes, values, trees) : 0;
    double length = sb_min(sb_max(claim, prefixes.at->after), cutoff);
    SB_RELEASE(work, prefixes.at, prefixes.arcs);
    return sb_prefix_bound(work, length);
}
