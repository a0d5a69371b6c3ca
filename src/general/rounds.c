/* The rounds grow longer, so that an easy instance ends early and a hard one exchanges seldom. */
#include "general/rounds.h"

#include <assert.h>

#include "general/bounds/provers.h"
#include "toolkit/shares.h"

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

typedef struct Rounds {
    SbIncumbent *incumbent;
    SbShopSearch *search;
    const SbProver *provers[MOST_METHODS]; /* after the search */
    void *states[MOST_METHODS];
    SbShare shares[MOST_METHODS];
    int method_count;
    SbDealtTask *tasks;
    double searched;
    double last_gain; /* of the search, by the units that it had had */
} Rounds;

static void run_task(void *context, int number, SbEffort *effort, SbMessage *message) {
    Rounds *rounds = context;
    SbDealtTask task = rounds->tasks[number];
    if (task.method != SEARCH) {
        rounds->provers[task.method]->run(rounds->states[task.method], task.share,
                                          rounds->shares[task.method].tasks, effort, message);
    } else if (task.share < rounds->shares[SEARCH].most) {
        sb_shop_search_run(rounds->search, task.share, effort, message);
    }
}

static void merge_task(void *context, int number, SbMessage *message) {
    Rounds *rounds = context;
    int method = rounds->tasks[number].method;
    if (method == SEARCH) {
        double cost = rounds->incumbent->cost;
        sb_shop_search_merge(rounds->search, message);
        rounds->last_gain = rounds->incumbent->cost < cost ? rounds->searched : rounds->last_gain;
        return;
    }
    const SbPiece *hints = rounds->provers[method]->merge(rounds->states[method], message);
    if (hints != NULL) {
        sb_shop_search_suggest(rounds->search, hints, rounds->provers[method]->name);
    }
}

/* A prover's share 0 is always the same task: 0 or 1, in turn. */
static void open_provers(Rounds *rounds) {
    SbWork *work = rounds->incumbent->work;
    const SbShop *shop = sb_whole_shop(work);
    for (const SbProver *const *prover = SB_PROVERS; *prover != NULL && !sb_failed(work);
         prover++) {
        int k = rounds->method_count;
        assert(k < MOST_METHODS);
        rounds->provers[k] = *prover;
        rounds->states[k] = (*prover)->open(work, shop);
        rounds->shares[k].first_task = (k - 1) % 2;
        rounds->method_count += rounds->states[k] != NULL;
    }
}

static void prepare(Rounds *rounds) {
    const SbJobList *list = sb_shop_search_best(rounds->search);
    SbBestSchedule best = {list->machine, list->end, rounds->searched};
    bool gains = rounds->searched < PATIENCE * rounds->last_gain &&
                 rounds->incumbent->work->instance->job_count <= MOST_JOBS_OF_A_SHORT_LIST;
    rounds->shares[SEARCH].weight = gains ? GAINING_WEIGHT : 1;
    for (int k = SEARCH + 1; k < rounds->method_count && !sb_failed(rounds->incumbent->work); k++) {
        SbDemand demand = rounds->provers[k]->prepare(rounds->states[k], rounds->incumbent, &best);
        rounds->shares[k].weight = demand.weight;
        rounds->shares[k].most = demand.tasks;
    }
}

void sb_run_shop_rounds(SbIncumbent *incumbent, SbShopSearch *search, SbEffort *effort) {
    SbWork *work = incumbent->work;
    int count = sb_task_count(work, effort);
    /* Alone under a time limit, one long search does better than two short ones. */
    int chains = work->team.size == 1 && isinf(effort->allowed) ? 1 : count;
    Rounds rounds = {incumbent, search, .shares = {[SEARCH] = {.most = chains}}, .method_count = 1,
                     .tasks = SB_NEW(work, SbDealtTask, count)};
    if (!effort->is_over || effort->allowed == 0) {
        open_provers(&rounds);
    }
    double first = FIRST_UNITS_A_JOB * work->instance->job_count;
    double wanted = first;
    for (;;) {
        prepare(&rounds);
        if (effort->is_over || sb_incumbent_is_final(incumbent)) {
            break;
        }
        sb_deal_tasks(rounds.shares, rounds.method_count, rounds.tasks, count);
        double left = sb_effort_left(effort) * (isinf(effort->allowed) ? work->team.size : 1);
        double units =
            sb_min(wanted, sb_max(left / count / LAST_ROUNDS, sb_max(first, wanted / LAST_ROUNDS)));
        int shares = (int)sb_min(rounds.shares[SEARCH].tasks, chains);
        if (shares > 0) {
            sb_shop_search_prepare(search, shares, sb_min(units, left / count),
                                   left * rounds.shares[SEARCH].weight /
                                       sb_total_weight(rounds.shares, rounds.method_count));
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
