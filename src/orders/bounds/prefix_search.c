#include "orders/bounds/prefix_search.h"

#include <string.h>

#include "exact/orders/prover.h"
#include "orders/bounds/bounds.h"
#include "orders/rounds.h"
#include "toolkit/sort.h"
#include "verify/orders/prefixes.h"

enum { MOST_PATHS = 1 << 16, MOST_OPEN_PATHS = 1000, RANKED_PATHS = 16 };
enum { ALL_PREFIXES_ORDERS = 20, ATTEMPTS_BEFORE_PATHS = 300 };
/* Shares of the path's gap, and of the prefix's makespan. */
static const double FIRST_PATH_STEP = 0.3;
static const double FIRST_PREFIX_STEP = 0.01;
static const double FIRST_BUDGET = 1e5;
static const double BUDGET_GROWTH = 3;
/* A round looks at the paths within this share of the gap above the bound. */
static const double WINDOW = 0.2;

/* What is proved about a prefix's makespan, or a path's cost. */
typedef struct Lemma {
    double *proof; /* starts with what it proves */
    size_t count;
    double step;
    double budget; /* of the last attempt; INFINITY once more would not help */
} Lemma;

typedef struct Path {
    int32_t place[SB_MAX_LEVELS];
    int count;
    Lemma lemma;
} Path;

struct SbPrefixSearch {
    SbOrdersRun *run;
    double *head; /* of the certificate */
    SbPrefixes prefixes;
    double *first_makespan;
    Lemma *lemmas; /* by prefix */
    Path **paths;  /* a hash table, twice as large as they may be many */
    int32_t path_count;
    int32_t path_room;
    size_t value_count; /* of all lemmas */
    double length;      /* of the lowest path, with the lemmas */
    double budget;
    double spent;
    SbChainProver *prover; /* this member's */

    /* The round in hand. */
    double limit;
    SbLevels *open;
    int32_t open_count;
    SbKeyed *attempts; /* places of prefixes, or of open paths */
    int32_t attempt_count;
    bool attempts_paths;
    bool has_hope; /* some lemma waits for a larger budget */
    int tasks;
    double deadline; /* of the run: an attempt may outlast its task's slice of time */
    double units;    /* of work outside the tasks */
};

static size_t head_size(const SbOrdersModel *model) {
    return SB_PREFIX_HEAD + (size_t)model->class_count;
}

static Path **slot_of(const SbPrefixSearch *search, const SbLevels *levels) {
    SbRandom hash = {0};
    for (int level = 0; level < levels->count; level++) {
        hash.state = sb_random_bits(&hash) + (uint64_t)levels->place[level];
    }
    for (uint64_t slot = sb_random_bits(&hash);; slot++) {
        Path **path = &search->paths[slot % (2 * (uint64_t)search->path_room)];
        if (*path == NULL ||
            ((*path)->count == levels->count &&
             memcmp((*path)->place, levels->place, (size_t)levels->count * sizeof(int32_t)) == 0)) {
            return path;
        }
    }
}

static const Lemma *lemma_of(const SbPrefixSearch *search, const SbLevels *levels) {
    static const Lemma NONE = {0};
    const Path *path = *slot_of(search, levels);
    return path != NULL ? &path->lemma : &NONE;
}

static double path_bound(const SbPrefixSearch *search, const SbLevels *levels, double length) {
    const Lemma *lemma = lemma_of(search, levels);
    return lemma->count > 0 ? sb_max(lemma->proof[0], length) : length;
}

/* ---- The bound and its certificate ---- */

static double lower_length(void *context, const SbLevels *levels, double length) {
    SbPrefixSearch *search = context;
    search->units += 100 + 20 * levels->count;
    return search->length = sb_min(path_bound(search, levels, length), search->length);
}

static void measure(SbPrefixSearch *search) {
    search->length = sb_min(search->run->incumbent.cost, search->head[SB_PREFIX_CUTOFF]);
    if (search->path_count == 0) {
        search->length = sb_min(search->prefixes.at->after, search->length);
    } else {
        sb_walk_prefixes(&search->prefixes, search->length, lower_length, search);
    }
}

typedef struct Writer {
    const SbPrefixSearch *search;
    double *values; /* NULL to count them */
    size_t count;
    bool lacks_proof;
} Writer;

static void write_values(Writer *writer, const double *values, size_t count) {
    if (writer->values != NULL && count > 0) {
        memcpy(writer->values + writer->count, values, count * sizeof *values);
    }
    writer->count += count;
}

static double write_path(void *context, const SbLevels *levels, double length) {
    (void)length;
    Writer *writer = context;
    const Lemma *lemma = lemma_of(writer->search, levels);
    write_values(writer, lemma->proof, lemma->count);
    writer->lacks_proof |= lemma->count == 0 || lemma->proof[0] < writer->search->length;
    return writer->lacks_proof ? 0 : writer->search->length;
}

static Writer write_certificate(const SbPrefixSearch *search, double *values) {
    Writer writer = {search, values, 0, false};
    write_values(&writer, search->head, head_size(search->run->model));
    for (int32_t place = 0; place < search->prefixes.count; place++) {
        if (search->lemmas[place].count > 0) {
            write_values(&writer, &(double){place}, 1);
            write_values(&writer, search->lemmas[place].proof, search->lemmas[place].count);
        }
    }
    sb_walk_prefixes(&search->prefixes, search->length, write_path, &writer);
    return writer;
}

static void offer_bound(SbPrefixSearch *search) {
    SbIncumbent *incumbent = &search->run->incumbent;
    Writer size = write_certificate(search, NULL);
    /* Sums in another order may put a path just below the length, with no proof of its own. */
    while (size.lacks_proof) {
        search->length *= 1 - 1e-14;
        size = write_certificate(search, NULL);
    }
    search->head[SB_PREFIX_CLAIM] = search->length;
    double bound = sb_prefix_bound(incumbent->work, search->length);
    double *values = sb_incumbent_raise(incumbent, bound, SB_ORDERS_PREFIXES, size.count);
    if (values != NULL) {
        write_certificate(search, values);
        search->units += 2.0 * (double)size.count;
    }
}

/* ---- What to attempt ---- */

static double list_path(void *context, const SbLevels *levels, double length) {
    SbPrefixSearch *search = context;
    search->units += 100 + 20 * levels->count;
    if (path_bound(search, levels, length) < search->limit) {
        search->open[search->open_count++] = *levels;
    }
    return search->open_count < MOST_OPEN_PATHS ? search->limit : 0;
}

static void list_open_paths(SbPrefixSearch *search, double window) {
    search->limit = nextafter(search->length * (1 + 1e-13) + window, INFINITY);
    search->open_count = 0;
    sb_walk_prefixes(&search->prefixes, search->limit, list_path, search);
}

static double length_of(const SbLevels *levels) {
    double length = 0;
    for (int level = 0; level < levels->count; level++) {
        length += levels->weight[level] * levels->floor[level];
    }
    return length;
}

static void consider(SbPrefixSearch *search, const Lemma *lemma, int32_t place, double bound) {
    search->has_hope |= isfinite(lemma->budget);
    if (lemma->budget < search->budget) {
        search->attempts[search->attempt_count++] = (SbKeyed){sb_key_of(bound), place};
    }
}

/* With too many open paths to list, the shortest path through each prefix decides. */
static void choose_prefixes(SbPrefixSearch *search, bool *is_wanted) {
    bool is_listed = search->open_count < MOST_OPEN_PATHS;
    memset(is_wanted, !is_listed, (size_t)search->prefixes.count * sizeof *is_wanted);
    for (const SbLevels *path = search->open; path < search->open + search->open_count; path++) {
        for (int level = 0; level < path->count; level++) {
            is_wanted[path->place[level]] = true;
        }
    }
    for (int32_t place = 1; place < search->prefixes.count; place++) {
        const SbPrefix *prefix = &search->prefixes.at[place];
        if (is_wanted[place] && prefix->before + prefix->after < search->limit) {
            consider(search, &search->lemmas[place], place, prefix->before + prefix->after);
        }
    }
}

static void choose_paths(SbPrefixSearch *search) {
    for (int32_t k = 0; k < search->open_count && search->path_count + k < search->path_room; k++) {
        const SbLevels *path = &search->open[k];
        consider(search, lemma_of(search, path), k, path_bound(search, path, length_of(path)));
    }
}

/* False if nothing is left that could raise the bound. */
static bool choose_attempts(SbPrefixSearch *search) {
    SbWork *work = search->run->work;
    bool *is_wanted = SB_NEW(work, bool, search->prefixes.count);
    double gap = fmin(search->run->incumbent.cost, search->head[SB_PREFIX_CUTOFF]) - search->length;
    double window = WINDOW * gap;
    search->attempt_count = 0;
    while (search->attempt_count == 0 && is_wanted != NULL) {
        search->has_hope = false;
        list_open_paths(search, window);
        choose_prefixes(search, is_wanted);
        search->units += 3 * search->prefixes.count;
        search->attempts_paths = search->attempt_count == 0;
        bool is_crowded = search->open_count == MOST_OPEN_PATHS;
        if (!search->attempts_paths) {
            break;
        }
        /* A prefix serves many paths, so those come first while they are cheap. */
        if (is_crowded && search->has_hope &&
            ATTEMPTS_BEFORE_PATHS * search->budget < search->spent) {
            search->budget *= BUDGET_GROWTH;
        } else if (is_crowded && window > 1e-4 * gap) {
            window /= 2;
        } else {
            choose_paths(search);
            if (!search->has_hope) {
                break;
            }
            search->budget *= search->attempt_count == 0 ? BUDGET_GROWTH : 1;
        }
    }
    sb_release(work, is_wanted);
    return sb_sort(work, search->attempts, (size_t)search->attempt_count) &&
           search->attempt_count > 0;
}

/* ---- The tasks ---- */

/* Comes before a proof in a message. The last has no attempt. */
typedef struct Outcome {
    int64_t attempt;
    size_t count;
    double step;
    double budget;
} Outcome;

static void offer_schedule(SbOrdersRun *own, const SbChainProver *prover) {
    const SbChain *chain = &prover->chain;
    SbOrdersPlan *plan = &own->trial;
    for (int32_t k = 0; k < chain->jobs; k++) {
        int32_t job = chain->job[k];
        plan->on[job] = sb_placement_on(own->model, job, prover->best_option[k] % chain->machines);
        plan->sequence[k] = job;
        plan->end[job] = prover->best_start[k];
    }
    if (sb_orders_plan_sort(own->work, own->model, plan, plan->end)) {
        sb_offer_trial(own);
    }
}

static double attempt_path(SbPrefixSearch *search, SbOrdersRun *own, const SbLevels *path,
                           SbEffort *effort) {
    const Lemma *lemma = lemma_of(search, path);
    double known = path_bound(search, path, length_of(path));
    double goal = own->incumbent.cost;
    double step = sb_prove_chain(search->prover, path, known,
                                 lemma->step > 0 ? lemma->step : FIRST_PATH_STEP * (goal - known),
                                 goal, effort);
    if (search->prover->cost < goal) {
        offer_schedule(own, search->prover);
    }
    return step;
}

static double attempt_prefix(SbPrefixSearch *search, const SbOrdersRun *own, int64_t place,
                             SbEffort *effort) {
    const SbPrefix *prefix = &search->prefixes.at[place];
    double lightest = INFINITY;
    for (SbOrderSet orders = prefix->orders; orders != 0; orders &= orders - 1) {
        lightest = sb_min(own->model->weight[__builtin_ctz(orders)], lightest);
    }
    double rise = (own->incumbent.cost - prefix->before - prefix->after) / lightest;
    double step = search->lemmas[place].step;
    SbLevels levels = sb_makespan_levels(prefix->orders, search->first_makespan[place]);
    return sb_prove_chain(search->prover, &levels, prefix->makespan,
                          step > 0 ? step : FIRST_PREFIX_STEP * prefix->makespan,
                          prefix->makespan + rise, effort);
}

static void run_attempts(void *context, SbOrdersRun *own, int task, SbEffort *effort,
                         SbMessage *message) {
    SbPrefixSearch *search = context;
    SbWork *work = own->work;
    search->prover = search->prover != NULL ? search->prover : sb_prover_new(work, own->model);
    if (task >= search->attempt_count) {
        sb_anneal_orders(own, effort);
    }
    size_t room = (SB_TREE_MOST_VALUES - search->value_count) / (size_t)search->tasks;
    for (int32_t k = task; k < search->attempt_count && !effort->is_over && !sb_failed(work);
         k += search->tasks) {
        SbEffort part = {.allowed = fmin(search->budget, effort->allowed),
                         .deadline = search->deadline};
        int64_t place = search->attempts[k].index;
        search->prover->most_values = room;
        double step = search->attempts_paths
                          ? attempt_path(search, own, &search->open[place], &part)
                          : attempt_prefix(search, own, place, &part);
        const SbChainProof *proof = &search->prover->proof;
        Outcome outcome = {place, proof->count, step,
                           search->prover->is_final ? INFINITY : search->budget};
        sb_message_write(work, message, &outcome, sizeof outcome);
        sb_message_write(work, message, proof->values, proof->count * sizeof(double));
        room -= room > proof->count ? proof->count + 1 : room;
        sb_spend(work, effort, part.spent + 2e3);
    }
    sb_message_write(work, message, &(Outcome){.attempt = -1}, sizeof(Outcome));
}

static Lemma *own_lemma(SbPrefixSearch *search, int64_t attempt) {
    if (!search->attempts_paths) {
        return &search->lemmas[attempt];
    }
    const SbLevels *levels = &search->open[attempt];
    Path **slot = slot_of(search, levels);
    if (*slot == NULL && (*slot = SB_ZEROED(search->run->work, Path, 1)) != NULL) {
        memcpy((*slot)->place, levels->place, sizeof levels->place);
        (*slot)->count = levels->count;
        search->path_count++;
    }
    return *slot != NULL ? &(*slot)->lemma : NULL;
}

static void merge_attempts(void *context, int task, SbMessage *message) {
    (void)task;
    SbPrefixSearch *search = context;
    SbWork *work = search->run->work;
    for (const Outcome *outcome = NULL;
         (outcome = sb_message_read(message, sizeof *outcome))->attempt >= 0;) {
        const double *proof = sb_message_read(message, outcome->count * sizeof *proof);
        Lemma *lemma = own_lemma(search, outcome->attempt);
        if (lemma == NULL) {
            continue;
        }
        lemma->step = outcome->step;
        lemma->budget = outcome->budget;
        double *copy =
            outcome->count > 0 ? sb_resize(work, lemma->proof, outcome->count, sizeof *copy) : NULL;
        if (copy == NULL) {
            continue;
        }
        search->value_count += outcome->count + (lemma->count == 0) - lemma->count;
        if (!search->attempts_paths) {
            search->head[SB_RAISED_PREFIXES] += lemma->count == 0;
            search->prefixes.at[outcome->attempt].makespan = proof[0];
        }
        lemma->proof = memcpy(copy, proof, outcome->count * sizeof *copy);
        lemma->count = outcome->count;
    }
}

static bool run_round(SbPrefixSearch *search, SbEffort *effort) {
    SbOrdersRun *run = search->run;
    search->tasks = sb_task_count(run->work, effort);
    search->deadline = effort->deadline;
    double units = fmax(fmax(4 * search->budget, 1e7),
                        fmin(search->spent / (20.0 * search->tasks), SB_LONGEST_TASK));
    units = search->attempt_count < search->tasks ? search->budget : units;
    double spent = effort->spent;
    bool goes_on = sb_run_orders_round(
        run, effort, (SbOrdersRound){search->tasks, units, run_attempts, merge_attempts, search});
    if (!search->attempts_paths) {
        sb_measure_prefixes(&search->prefixes);
        search->units += 60.0 * search->prefixes.count;
    }
    measure(search);
    effort->spent += search->units;
    search->spent += effort->spent - spent;
    search->units = 0;
    return goes_on;
}

bool sb_search_prefixes(SbPrefixSearch *search, SbEffort *effort, double units) {
    const SbIncumbent *incumbent = &search->run->incumbent;
    bool can_help = sb_suits_chains(search->run->model);
    double end = sb_effort_left(effort) - units;
    double next_offer = 0;
    for (bool goes_on = can_help; goes_on;) {
        measure(search);
        can_help = search->length < fmin(incumbent->cost, search->head[SB_PREFIX_CUTOFF]) &&
                   choose_attempts(search);
        goes_on = can_help && run_round(search, effort) && sb_effort_left(effort) > end;
        if (effort->spent >= next_offer || !goes_on) {
            offer_bound(search);
            next_offer = effort->spent + 100.0 * (double)search->value_count;
        }
    }
    return can_help;
}

/* Many shared orders have too many prefixes below the best cost. There the cutoff is only a little
 * above the first length of the best plan's path, which lemmas would hardly pass anyway. */
static double choose_cutoff(SbOrdersRun *run, const double *speeds, double units) {
    const SbOrdersModel *model = run->model;
    const SbInstance *instance = model->instance;
    double cost = run->incumbent.cost;
    if (model->order_count <= ALL_PREFIXES_ORDERS || model->has_release_dates) {
        return cost;
    }
    double *due = run->trial.end;
    double length = 0;
    sb_orders_due_dates(model, run->best.end, due);
    for (int32_t order = 0; order < model->order_count; order++) {
        double end = sb_order_end(model, order, run->best.end);
        for (int32_t job = 0; job < instance->job_count; job++) {
            double size = sb_pooled_size(instance, speeds, sb_lightest_pair(instance, speeds, job));
            length += due[job] <= end ? model->weight[order] * size : 0;
        }
    }
    length /= sb_pooled_speed(model, speeds);
    return fmin(cost, ceil(length + fmin(0.6, 0.15 + units / 2e10) * (cost - length)));
}

SbPrefixSearch *sb_open_prefix_search(SbOrdersRun *run, SbEffort *effort, double units) {
    SbWork *work = run->work;
    const SbOrdersModel *model = run->model;
    SbPrefixSearch own = {.run = run,
                          .head = SB_ZEROED(work, double, head_size(model)),
                          .value_count = head_size(model),
                          .budget = FIRST_BUDGET};
    if (own.head != NULL && sb_balance_machines(work, model, own.head + SB_PREFIX_HEAD)) {
        own.head[SB_PREFIX_CUTOFF] = choose_cutoff(run, own.head + SB_PREFIX_HEAD, units);
        own.prefixes =
            sb_find_prefixes(work, model, own.head + SB_PREFIX_HEAD, own.head[SB_PREFIX_CUTOFF],
                             fmin(units, SB_MAX_PREFIX_STEPS));
        effort->spent += own.prefixes.steps;
    }
    if (own.prefixes.at == NULL) {
        sb_release(work, own.head);
        return NULL;
    }
    int32_t count = own.prefixes.count;
    own.path_room = count < 64 ? 1024 : MOST_PATHS;
    own.first_makespan = SB_NEW(work, double, count);
    own.lemmas = SB_ZEROED(work, Lemma, count);
    own.paths = SB_ZEROED(work, Path *, 2 * own.path_room);
    own.open = SB_NEW(work, SbLevels, MOST_OPEN_PATHS);
    own.attempts = SB_NEW(work, SbKeyed, count + MOST_OPEN_PATHS);
    SbPrefixSearch *search = SB_NEW(work, SbPrefixSearch, 1);
    if (sb_failed(work)) {
        return NULL;
    }
    for (int32_t place = 0; place < count; place++) {
        own.first_makespan[place] = own.prefixes.at[place].makespan;
    }
    *search = own;
    measure(search);
    offer_bound(search);
    return search;
}

typedef struct Ranking {
    const SbPrefixSearch *search;
    int count;
    double bound[RANKED_PATHS + 1];
    SbLevels path[RANKED_PATHS + 1];
} Ranking;

static double rank_path(void *context, const SbLevels *levels, double length) {
    Ranking *ranking = context;
    double bound = path_bound(ranking->search, levels, length);
    int place = ranking->count;
    for (; place > 0 && bound < ranking->bound[place - 1]; place--) {
        ranking->bound[place] = ranking->bound[place - 1];
        ranking->path[place] = ranking->path[place - 1];
    }
    ranking->bound[place] = bound;
    ranking->path[place] = *levels;
    return ranking->bound[ranking->count - 1];
}

bool sb_prefix_order_ends(const SbPrefixSearch *search, int rank, double *order_end) {
    double cost = search->run->incumbent.cost;
    if (rank >= RANKED_PATHS) {
        return false;
    }
    Ranking ranking = {.search = search, .count = rank + 1};
    for (int k = 0; k <= rank; k++) {
        ranking.bound[k] = cost;
    }
    sb_walk_prefixes(&search->prefixes, cost, rank_path, &ranking);
    const SbLevels *path = &ranking.path[rank];
    double end = 0;
    for (int level = 0; level < path->count; level++) {
        end = fmax(path->floor[level], end * (1 + 1e-9));
        for (SbOrderSet orders = path->orders[level] & ~(level > 0 ? path->orders[level - 1] : 0);
             orders != 0; orders &= orders - 1) {
            order_end[__builtin_ctz(orders)] = end;
        }
    }
    return path->count > 0;
}
