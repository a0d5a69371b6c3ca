/* The rounds of tasks in which `best` improves its start. Each task works on a copy of the best so
 * far, and sends back what it has gained. */
#include "makespan/rounds.h"

#include "makespan/bounds/tree.h"

/* A task's units: at first, and at most. Short rounds pass news on sooner, but each search first
 * lists its pairs. */
static const double FIRST_UNITS_A_PAIR = 500;
static const double MOST_UNITS = 4e8;
static const double MOST_UNITS_A_PAIR = 2000;
static const double GROWTH = 1.4;

static const double UNITS_A_SUBSET_STEP = 1.5;
static const double SUBSETS_OVER_A_TASK = 30; /* they end the run, so they may take long */
static const double MOST_UNITS_FOR_PRICES = 3e8;
static const double PRICE_UNITS_A_PAIR = 200;
/* Ross and Soland's search beats the tree where few machines have many jobs. */
enum { ROUNDS_A_BRANCHING = 3, MOST_MACHINES_FOR_BRANCHING = 10 };
/* A tree of more jobs gains little on its root, which matters only if few limits are left. */
enum { MOST_JOBS_TO_BRANCH_FREELY = 120, FEW_LIMITS = 20, ROUNDS_A_DEAR_TREE = 3 };

static const char *const KINDS[] = {SB_LL_DUAL_PROOF, SB_LST_DUAL_PROOF, SB_COUNTING_PROOF,
                                    SB_BRANCHING_PROOF, SB_SUBSETS_PROOF};

/* Followed by the parts that are new: the schedule, the certificate's values, the prices. */
typedef struct News {
    double bound;
    int64_t kind; /* negative without a new bound */
    uint64_t value_count;
    uint32_t has_jobs;
    uint32_t has_prices;
} News;

void sb_send_gains(const SbBest *own, const SbBest *common, SbMessage *message) {
    SbWork *work = own->work;
    SbCertificate certificate = own->incumbent.certificate;
    News news = {own->incumbent.bound, certificate.kind != NULL ? 0 : -1, certificate.count,
                 own->incumbent.cost < common->incumbent.cost, own->prices != common->prices};
    while (news.kind >= 0 && strcmp(KINDS[news.kind], certificate.kind) != 0) {
        news.kind++;
    }
    sb_message_write(work, message, &news, sizeof news);
    sb_message_write(work, message, own->jobs,
                     news.has_jobs * (size_t)work->instance->job_count * sizeof *own->jobs);
    sb_message_write(work, message, certificate.values, certificate.count * sizeof(double));
    sb_message_write(work, message, own->prices,
                     news.has_prices * (size_t)work->instance->machine_count * sizeof(double));
}

void sb_merge_gains(SbBest *best, SbMessage *message) {
    SbWork *work = best->work;
    const News *news = sb_message_read(message, sizeof *news);
    if (news->has_jobs) {
        size_t size = (size_t)work->instance->job_count * sizeof *best->jobs;
        sb_offer_assignment(best, sb_message_copy(work, message, size));
    }
    if (news->kind >= 0) {
        const double *values = sb_message_read(message, news->value_count * sizeof(double));
        sb_incumbent_offer_bound(&best->incumbent, news->bound,
                                 (SbCertificate){KINDS[news->kind], values, news->value_count});
    }
    if (news->has_prices) {
        size_t size = (size_t)work->instance->machine_count * sizeof(double);
        best->prices = sb_message_copy(work, message, size);
    }
}

/* The papers' LPs give useless prices where one long job or a threshold decides their value. */
static void renew_prices(SbBest *best, SbEffort *effort) {
    double limit = sb_limit_towards(best, best->incumbent.cost, 1);
    double allowed = sb_effort_left(effort) / 2;
    if (allowed < PRICE_UNITS_A_PAIR * (double)sb_pair_count(best->work->instance)) {
        return;
    }
    double budget = allowed;
    SbRelaxation lp =
        sb_solve_assignment_lp(best->work, (SbAssignmentLp){limit, 1e-9 * limit}, &budget);
    if (lp.is_finished) {
        best->prices = lp.prices;
        sb_offer_makespan_bound(best, lp.proved.value, lp.proved.certificate);
    }
    sb_release(best->work, lp.shares);
    sb_spend(best->work, effort, allowed - budget);
}

typedef void Step(SbBest *best, SbEffort *effort);

typedef struct Rounds {
    SbBest *best;
    SbLimitTree tree;
    Step *lone_step; /* of a round with one task; else NULL */
    int count;
    uint64_t number;
    bool grows_tree;
    bool tries_branching;
} Rounds;

/* The even tasks share the tree. The others, and these when they have no node left, search. */
static void run_task(void *context, int task, SbEffort *effort, SbMessage *message) {
    Rounds *rounds = context;
    const SbBest *best = rounds->best;
    SbWork *work = best->work;
    SbBest own = {
        work,
        {.work = work, .cost = best->incumbent.cost, .bound = best->incumbent.bound},
        SB_NEW(work, SbPlacement, work->instance->job_count),
        best->prices,
        sb_random((uint64_t)sb_parameter(work, "seed"), (rounds->number << 32U) + (uint64_t)task)};
    SbMessage subtrees = {0};
    if (own.jobs == NULL) {
        return;
    }
    memcpy(own.jobs, best->jobs, (size_t)work->instance->job_count * sizeof *own.jobs);
    if (rounds->lone_step != NULL) {
        rounds->lone_step(&own, effort);
    } else if (task % 2 == 0 && rounds->grows_tree) {
        sb_limit_tree_grow(&rounds->tree, task / 2, rounds->count / 2, &own, effort, &subtrees);
    } else if (task == 1 && rounds->tries_branching) {
        sb_try_branching(&own, effort);
    }
    if (rounds->lone_step == NULL && sb_best_goes_on(&own, effort)) {
        sb_search_assignments(&own, effort);
    }
    sb_send_gains(&own, best, message);
    sb_message_write(work, message, subtrees.bytes, subtrees.size);
    SB_RELEASE(work, own.jobs, own.incumbent.values, subtrees.bytes);
}

static void merge_task(void *context, int task, SbMessage *message) {
    (void)task;
    Rounds *rounds = context;
    sb_merge_gains(rounds->best, message);
    sb_limit_tree_merge(&rounds->tree, message);
}

static void run_round(Rounds *rounds, SbEffort *effort, Step *lone_step, double units) {
    SbWork *work = rounds->best->work;
    rounds->lone_step = lone_step;
    rounds->count = lone_step != NULL ? 1 : sb_task_count(work, effort);
    rounds->number++;
    if (sb_best_goes_on(rounds->best, effort)) {
        sb_run_round(work, effort, &(SbRound){rounds->count, units, run_task, merge_task, rounds});
    }
}

void sb_improve_in_rounds(SbBest *best, SbEffort *effort, bool has_solved_lp) {
    const SbInstance *instance = best->work->instance;
    double exact_units = UNITS_A_SUBSET_STEP * sb_makespan_subsets_steps(instance);
    double units = FIRST_UNITS_A_PAIR * sb_pairs_to_search(instance);
    double most_units = fmax(MOST_UNITS, MOST_UNITS_A_PAIR * sb_pairs_to_search(instance));
    /* On identical machines all reduced costs are 0, so prices prune nothing. */
    bool has_prices = !sb_has_identical_machines(instance);
    Rounds rounds = {.best = best};
    best->incumbent.method = "local search or tree";
    run_round(&rounds, effort, sb_search_assignments, 2 * units);
    if (has_prices && has_solved_lp) {
        run_round(&rounds, effort, renew_prices, MOST_UNITS_FOR_PRICES);
    }
    if (sb_best_goes_on(best, effort)) {
        sb_limit_tree_open(&rounds.tree, best);
    }
    while (sb_best_goes_on(best, effort)) {
        if (exact_units < fmin(SUBSETS_OVER_A_TASK * units, sb_effort_left(effort))) {
            run_round(&rounds, effort, sb_try_subsets, INFINITY);
            break;
        }
        rounds.tries_branching = has_prices && units < most_units &&
                                 instance->machine_count <= MOST_MACHINES_FOR_BRANCHING &&
                                 rounds.number % ROUNDS_A_BRANCHING == 0;
        rounds.grows_tree = !rounds.tree.has_stalled ||
                            instance->job_count <= MOST_JOBS_TO_BRANCH_FREELY ||
                            (sb_loads_are_whole(best) &&
                             best->incumbent.cost - best->incumbent.bound < FEW_LIMITS) ||
                            rounds.number % ROUNDS_A_DEAR_TREE == 0;
        run_round(&rounds, effort, NULL, units);
        bool has_new_limit = sb_limit_tree_review(&rounds.tree, best);
        units = has_new_limit ? units : fmin(GROWTH * units, most_units);
    }
    sb_lp_free(rounds.tree.stock.lp);
}
