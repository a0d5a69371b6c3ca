/* The next task goes to the method that has had least for its weight. The rounds grow longer, so
 * that an easy instance ends early and a hard one exchanges seldom. */
#include "general/rounds.h"

#include <assert.h>

#include "exact/general/prover.h"

static const double FIRST_UNITS_A_JOB = 1.5e4;
static const double GROWTH = 1.3;
static const double SLOW_GROWTH = 1.1;
static const double LONG_ROUND = 1e8;
static const double LONGEST_ROUND = 1e10;
/* Rounds shrink again to this part of what is left, so that each method has a turn near the end. */
static const double LAST_ROUNDS = 5;
/* A search of a short list that still finds better ones is what holds the gap open, so its weight
 * is this until it has had so many times the effort that its last gain took. */
static const double GAINING_WEIGHT = 3;
static const double PATIENCE = 3;
enum { MOST_JOBS_OF_A_SHORT_LIST = 150 };
enum { MOST_METHODS = 16, SEARCH = 0 };

typedef struct Method {
    const SbProver *prover; /* NULL for the search */
    void *state;
    SbDemand demand;
    int shares;  /* in this round */
    double debt; /* the tasks that it is owed */
} Method;

typedef struct Task {
    Method *method;
    int share;
} Task;

typedef struct Rounds {
    SbIncumbent *incumbent;
    SbShopSearch *search;
    Method methods[MOST_METHODS];
    int method_count;
    Task *tasks;
    double searched;
    double last_gain; /* of the search, by the units that it had had */
} Rounds;

static void run_task(void *context, int number, SbEffort *effort, SbMessage *message) {
    Rounds *rounds = context;
    Task task = rounds->tasks[number];
    if (task.method->prover == NULL && task.share < task.method->demand.tasks) {
        sb_shop_search_run(rounds->search, task.share, effort, message);
    } else if (task.method->prover != NULL) {
        task.method->prover->run(task.method->state, task.share, task.method->shares, effort,
                                 message);
    }
}

static void merge_task(void *context, int number, SbMessage *message) {
    Rounds *rounds = context;
    const Method *method = rounds->tasks[number].method;
    if (method->prover == NULL) {
        double cost = rounds->incumbent->cost;
        sb_shop_search_merge(rounds->search, message);
        rounds->last_gain = rounds->incumbent->cost < cost ? rounds->searched : rounds->last_gain;
        return;
    }
    const SbPiece *hints = method->prover->merge(method->state, message);
    if (hints != NULL) {
        sb_shop_search_suggest(rounds->search, hints, method->prover->name);
    }
}

static void open_provers(Rounds *rounds) {
    static const SbProver *const TABLES[] = {SB_SIDNEY_PROVERS, SB_MAXIMUM_PROVERS, SB_ARC_PROVERS,
                                             SB_PRICE_PROVERS, NULL};
    SbWork *work = rounds->incumbent->work;
    const SbShop *shop = sb_whole_shop(work);
    for (const SbProver *const *table = TABLES; *table != NULL; table++) {
        for (const SbProver *prover = *table; prover->name != NULL && !sb_failed(work); prover++) {
            assert(rounds->method_count < MOST_METHODS);
            void *state = prover->open(work, shop);
            rounds->methods[rounds->method_count] = (Method){.prover = prover, .state = state};
            rounds->method_count += state != NULL;
        }
    }
}

/* Returns the sum of the weights. */
static double prepare(Rounds *rounds) {
    const SbJobList *list = sb_shop_search_best(rounds->search);
    SbBestSchedule best = {list->machine, list->end, rounds->searched};
    bool gains = rounds->searched < PATIENCE * rounds->last_gain &&
                 rounds->incumbent->work->instance->job_count <= MOST_JOBS_OF_A_SHORT_LIST;
    double total = rounds->methods[SEARCH].demand.weight = gains ? GAINING_WEIGHT : 1;
    for (int k = SEARCH + 1; k < rounds->method_count && !sb_failed(rounds->incumbent->work); k++) {
        Method *method = &rounds->methods[k];
        method->demand = method->prover->prepare(method->state, rounds->incumbent, &best);
        total += method->demand.tasks > 0 ? method->demand.weight : 0;
    }
    return total;
}

/* A prover's share 0 is always the same task: 0 or 1, in turn. */
static void assign_tasks(Rounds *rounds, int count, double total) {
    for (int k = 0; k < rounds->method_count; k++) {
        Method *method = &rounds->methods[k];
        double weight = method->demand.tasks > 0 ? method->demand.weight : 0;
        /* What a method cannot take now, it is not owed for ever. */
        method->debt = sb_max(sb_min(method->debt, count), -count) + count * weight / total;
        method->shares = 0;
    }
    for (int number = 0; number < count; number++) {
        Method *chosen = &rounds->methods[SEARCH];
        for (int k = SEARCH + 1; k < rounds->method_count; k++) {
            Method *method = &rounds->methods[k];
            bool may_run = method->shares < method->demand.tasks &&
                           (method->shares > 0 || number == (k - 1) % 2);
            chosen = may_run && method->debt >= chosen->debt ? method : chosen;
        }
        rounds->tasks[number] = (Task){chosen, chosen->shares++};
        chosen->debt--;
    }
}

void sb_run_shop_rounds(SbIncumbent *incumbent, SbShopSearch *search, SbEffort *effort) {
    SbWork *work = incumbent->work;
    int count = sb_task_count(work, effort);
    /* Alone under a time limit, one long search does better than two short ones. */
    SbDemand demand = {work->team.size == 1 && isinf(effort->allowed) ? 1 : count, 1};
    Rounds rounds = {
        incumbent, search, {[SEARCH] = {.demand = demand}}, 1, .tasks = SB_NEW(work, Task, count)};
    if (!effort->is_over || effort->allowed == 0) {
        open_provers(&rounds);
    }
    double first = FIRST_UNITS_A_JOB * work->instance->job_count;
    double wanted = first;
    for (;;) {
        double total = prepare(&rounds);
        if (effort->is_over || sb_incumbent_is_final(incumbent)) {
            break;
        }
        assign_tasks(&rounds, count, total);
        double left = sb_effort_left(effort) * (isinf(effort->allowed) ? work->team.size : 1);
        double units =
            sb_min(wanted, sb_max(left / count / LAST_ROUNDS, sb_max(first, wanted / LAST_ROUNDS)));
        int shares = (int)sb_min(rounds.methods[SEARCH].shares, demand.tasks);
        if (shares > 0) {
            sb_shop_search_prepare(search, shares, sb_min(units, left / count),
                                   left * rounds.methods[SEARCH].demand.weight / total);
        }
        sb_run_round(work, effort, &(SbRound){count, units, run_task, merge_task, &rounds});
        if (shares > 0) {
            sb_shop_search_conclude(search);
            rounds.searched += units * shares;
        }
        wanted = sb_min(wanted * (wanted > LONG_ROUND ? SLOW_GROWTH : GROWTH),
                        sb_max(LONGEST_ROUND, first));
    }
    sb_release(work, rounds.tasks);
}
