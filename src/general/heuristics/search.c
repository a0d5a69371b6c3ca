/* Dispatching gives first lists, and chains of annealing improve them in cycles of growing length.
 * The tasks of a round each have a chain, or a part of one chain if the list is long. */
#include "general/heuristics/search.h"

#include "general/heuristics/rules.h"
#include "general/heuristics/sweep.h"
#include "toolkit/sort.h"

enum { MOST_CHAINS = 64 };
/* A cycle is this many times as long as all before it, up to the units for each pair of jobs. */
static const double CYCLE_GROWTH = 2;
static const double CYCLE_UNITS_A_PAIR = 6e4;
/* A cycle with fewer units for each job starts colder, since it could not mend what heat undoes. */
static const double UNITS_A_JOB_FOR_HEAT = 3e6;
static const double LEAST_STEP = 1e-3; /* between two hints, in mean times */
static const double FIRST_DISPATCH_SHARE = 0.6;
static const double LEAST_DISPATCH_SHARE = 0.02;
static const double DISPATCH_DECAY = 0.7; /* in a round */
/* While windows of a list with precedence gain less than this share, dispatching keeps its first.
 */
static const double IDLE_GAIN = 0.005;

/* Of the trials, for the kind of rule that is behind. */
static const double TRAILING_SHARE = 0.25;

/* Rules that follow hints are tuned apart from the others, since other settings suit them. */
enum { UNHINTED, HINTED, KINDS };

typedef struct TunedRule {
    SbPriorityRule rule;
    SbJobList figures; /* of its list, without the arrays */
} TunedRule;

typedef struct Chain {
    SbJobList list;
    double hottest;
    double length; /* of its cycle, in units */
    double done;
    double spent; /* in all its cycles */
} Chain;

struct SbShopSearch {
    SbWork *work;
    const SbShop *shop;
    SbShopScales scales;
    SbIncumbent *incumbent;
    SbRandom random;
    SbJobList best;

    TunedRule rules[KINDS];
    SbJobList dispatched;
    double annealed_from; /* the cost of the dispatched list that a chain last took */
    double dispatch_share;
    double *hints;      /* NULL before the first */
    bool has_new_hints; /* since the round began */

    Chain chains[MOST_CHAINS];
    int shares; /* in this round */
    int parts;
    double units;
    uint64_t seed;
};

/* The start of a task's message. Its lists follow. */
typedef struct Outcome {
    TunedRule rules[KINDS];
    int share;
} Outcome;

static const SbJobList UNTRIED = {.cost = INFINITY, .excess = INFINITY};

static bool keep_rule(TunedRule *tuned, SbPriorityRule rule, const SbJobList *list) {
    bool is_better = sb_list_beats(list, &tuned->figures);
    *tuned = is_better ? (TunedRule){rule, {.cost = list->cost, .excess = list->excess}} : *tuned;
    return is_better;
}

static void offer(SbShopSearch *search, const SbJobList *list, const char *method) {
    if (!sb_failed(search->work) && sb_list_beats(list, &search->best)) {
        sb_list_copy(search->shop, &search->best, list);
        search->incumbent->method = method;
        sb_incumbent_offer_cost(search->incumbent, list->excess == 0 ? list->cost : INFINITY);
    }
}

static void offer_dispatched(SbShopSearch *search, const SbJobList *list, const char *method) {
    if (!sb_failed(search->work) && sb_list_beats(list, &search->dispatched)) {
        sb_list_copy(search->shop, &search->dispatched, list);
        offer(search, list, method);
    }
}

void sb_shop_search_suggest(SbShopSearch *search, const SbPiece *hints, const char *method) {
    SbWork *work = search->work;
    const SbShop *shop = search->shop;
    SbJobList list = sb_list_new(work, shop);
    search->hints = search->hints != NULL ? search->hints : SB_NEW(work, double, shop->job_count);
    SbKeyed *by_start = SB_NEW(work, SbKeyed, shop->job_count);
    bool has_machines = true;
    for (int32_t job = 0; job < shop->job_count && !sb_failed(work); job++) {
        by_start[job] = (SbKeyed){sb_key_of(hints[job].start), job};
        list.machine[job] = hints[job].machine;
        has_machines = has_machines && hints[job].machine >= 0 &&
                       isfinite(sb_option_on(shop, job, hints[job].machine).time);
    }
    /* The rules add noise in units of time, so the order becomes times on one pooled machine. */
    double now = 0;
    for (int32_t k = sb_sort(work, by_start, (size_t)shop->job_count) ? 0 : shop->job_count;
         k < shop->job_count; k++) {
        search->hints[by_start[k].index] = now;
        now += (search->scales.shortest[by_start[k].index] + LEAST_STEP * search->scales.time) /
               shop->machine_count;
    }
    sb_release(work, by_start);
    if (has_machines && !sb_failed(work)) {
        sb_list_sort(work, shop, search->hints, list.job);
        sb_list_time(work, shop, &list);
        offer_dispatched(search, &list, method);
    }
    search->rules[HINTED].figures = UNTRIED;
    search->has_new_hints = true;
    sb_list_free(work, &list);
}

/* The pieces come by machine and start, so a job that pauses is met first at its start. */
static void take_start(SbShopSearch *search, SbJobList *list) {
    SbWork *work = search->work;
    for (size_t k = work->start_count; k-- > 0;) {
        list->start[work->start[k].job] = work->start[k].start;
        list->machine[work->start[k].job] = work->start[k].machine;
    }
    list->defers = false;
    sb_list_sort(work, search->shop, list->start, list->job);
    sb_list_time(work, search->shop, list);
    offer(search, list, "start");
}

SbShopSearch *sb_shop_search_new(SbIncumbent *incumbent, const SbShop *shop, uint64_t seed) {
    SbWork *work = incumbent->work;
    SbShopSearch *search = SB_NEW(work, SbShopSearch, 1);
    if (search == NULL) {
        return NULL;
    }
    *search =
        (SbShopSearch){work,
                       shop,
                       sb_shop_scales(work, shop),
                       incumbent,
                       sb_random(seed, 0),
                       sb_list_new(work, shop),
                       {{sb_first_rule(shop), UNTRIED}, {sb_first_hinted_rule(shop), UNTRIED}},
                       sb_list_new(work, shop),
                       INFINITY,
                       .dispatch_share = FIRST_DISPATCH_SHARE};
    SbJobList list = sb_list_new(work, shop);
    SbPriorityRule rules[] = {sb_first_rule(shop), sb_first_rule(shop), sb_far_rule(shop)};
    rules[1].source = SB_BY_DEADLINE;
    const bool is_of_use[] = {true, shop->has_deadlines,
                              sb_objective_of(shop->instance) == SB_MIN_TARDINESS};
    for (int k = 0; k < 3 && !sb_failed(work) && (k < 2 || !sb_time_is_up(work)); k++) {
        if (is_of_use[k]) {
            sb_follow_rule(work, shop, &search->scales, &rules[k], NULL, &search->random, &list);
            keep_rule(&search->rules[UNHINTED], rules[k], &list);
            offer_dispatched(search, &list, "priority rules");
        }
    }
    if (work->start_count > 0 && !sb_failed(work)) {
        take_start(search, &list);
    }
    sb_list_free(work, &list);
    return sb_failed(work) ? NULL : search;
}

const SbJobList *sb_shop_search_best(const SbShopSearch *search) {
    return &search->best;
}

/* A new dispatched list is taken if it has gained half of what annealing gained from the last. */
static void begin_cycle(SbShopSearch *search, Chain *chain, double units, double left) {
    const SbShop *shop = search->shop;
    const SbJobList *dispatched = &search->dispatched;
    bool is_promising = dispatched->excess <= search->best.excess &&
                        dispatched->cost < search->annealed_from &&
                        2 * dispatched->cost <= search->annealed_from + search->best.cost &&
                        isfinite(search->annealed_from);
    search->annealed_from =
        is_promising || isinf(search->annealed_from) ? dispatched->cost : search->annealed_from;
    sb_list_copy(shop, &chain->list, is_promising ? dispatched : &search->best);
    /* With setups, a late job may be worth keeping between two others. */
    chain->list.defers =
        shop->form == SB_LATE_WEIGHT &&
        !(shop->has_setups && sb_random_below(&search->random, 4) == 0 && !chain->list.defers);
    sb_list_time(search->work, shop, &chain->list);
    double jobs = shop->job_count;
    chain->length =
        sb_max(sb_min(CYCLE_GROWTH * chain->spent, CYCLE_UNITS_A_PAIR * jobs * jobs), units);
    chain->length =
        (1 + CYCLE_GROWTH) * chain->length > left && left < CYCLE_UNITS_A_PAIR * jobs * jobs
            ? left
            : chain->length;
    chain->done = 0;
    chain->hottest = sb_first_temperature(search->work, shop, &search->scales, &chain->list) *
                     sqrt(sb_min(chain->length / jobs / UNITS_A_JOB_FOR_HEAT + 10 / jobs, 1));
    double draw = sb_random_unit(&search->random);
    chain->hottest *=
        chain->length >= CYCLE_UNITS_A_PAIR * jobs * jobs ? 0.5 + 2.5 * draw * draw : 1;
}

static Chain *chain_of(SbShopSearch *search, int share) {
    return &search->chains[share / search->parts % MOST_CHAINS];
}

static SbPart part_of(const SbShopSearch *search, int share) {
    int64_t jobs = search->shop->job_count;
    int part = share % search->parts;
    return (SbPart){(int32_t)(jobs * part / search->parts),
                    (int32_t)(jobs * (part + 1) / search->parts)};
}

static int chain_count(const SbShopSearch *search) {
    int count = (search->shares + search->parts - 1) / search->parts;
    return count < MOST_CHAINS ? count : MOST_CHAINS;
}

void sb_shop_search_prepare(SbShopSearch *search, int shares, double units, double left) {
    SbWork *work = search->work;
    const SbShop *shop = search->shop;
    search->shares = shares;
    search->has_new_hints = false;
    search->parts =
        (int)sb_max(sb_min(shares, floor(shop->job_count / 2.0 / sb_window_size(shop))), 1);
    search->units = units * search->parts;
    search->seed = sb_random_bits(&search->random);
    for (Chain *chain = search->chains; chain < search->chains + chain_count(search); chain++) {
        if (chain->list.job == NULL) {
            chain->list = sb_list_new(work, shop);
        }
        if (sb_failed(work)) {
            return;
        }
        double own = sb_max(0.9 * left / chain_count(search) - search->units, search->units);
        if (chain->done >= chain->length) {
            begin_cycle(search, chain, search->units, own);
        } else if (chain->length - chain->done > own) {
            /* It cools faster from where it is. */
            double share = own / (chain->length - chain->done);
            chain->length *= share;
            chain->done *= share;
        }
        if (search->parts > 1) {
            sb_release(work, sb_arrange(work, shop, &search->random, (SbPart){0, shop->job_count},
                                        &chain->list));
        }
    }
}

static void tune_rules(const SbShopSearch *search, SbEffort *effort, SbRandom *random,
                       TunedRule *rules, SbJobList *trial, SbJobList *best) {
    SbWork *work = search->work;
    int kind = UNHINTED;
    SbPriorityRule old = rules[kind].rule;
    bool has_paid = false;
    SbEffort part = sb_effort_part(effort, search->dispatch_share);
    while (!part.is_over) {
        bool is_new = search->hints != NULL && isinf(rules[HINTED].figures.excess);
        if (!has_paid && search->hints != NULL) {
            bool leads = sb_list_beats(&rules[HINTED].figures, &rules[UNHINTED].figures);
            kind = is_new || leads != (sb_random_unit(random) < TRAILING_SHARE) ? HINTED : UNHINTED;
        }
        SbPriorityRule kept = rules[kind].rule;
        SbPriorityRule rule = is_new     ? kept
                              : has_paid ? sb_extended_rule(search->shop, old, kept)
                                         : sb_varied_rule(search->shop, kept, random);
        sb_spend(work, &part,
                 sb_follow_rule(work, search->shop, &search->scales, &rule, search->hints, random,
                                trial));
        has_paid = !sb_failed(work) && keep_rule(&rules[kind], rule, trial) && !is_new;
        old = kept;
        if (!sb_failed(work) && sb_list_beats(trial, best)) {
            sb_list_copy(search->shop, best, trial);
        }
    }
    sb_effort_join(work, effort, &part);
}

void sb_shop_search_run(SbShopSearch *search, int share, SbEffort *effort, SbMessage *message) {
    SbWork *work = search->work;
    const SbShop *shop = search->shop;
    const Chain *chain = chain_of(search, share);
    SbJobList lists[] = {sb_list_new(work, shop), sb_list_new(work, shop), sb_list_new(work, shop)};
    SbCooling cooling = {work,
                         effort,
                         sb_random(search->seed, (uint64_t)share),
                         chain->hottest,
                         chain->done / chain->length,
                         .to = sb_min((chain->done + search->units) / chain->length, 1)};
    Outcome outcome = {{search->rules[UNHINTED], search->rules[HINTED]}, share};
    if (!sb_failed(work)) {
        sb_list_copy(shop, &lists[0], &search->dispatched);
        tune_rules(search, effort, &cooling.random, outcome.rules, &lists[1], &lists[0]);
        sb_list_copy(shop, &lists[1], &chain->list);
        sb_list_copy(shop, &lists[2], &search->best);
        sb_sweep(shop, &search->scales, part_of(search, share), &cooling, &lists[1], &lists[2]);
    }
    sb_message_write(work, message, &outcome, sizeof outcome);
    for (int k = 0; k < 3; k++) {
        if (!sb_failed(work)) {
            sb_list_write(work, shop, &lists[k], message);
        }
        sb_list_free(work, &lists[k]);
    }
}

void sb_shop_search_merge(SbShopSearch *search, SbMessage *message) {
    const SbShop *shop = search->shop;
    const Outcome *outcome = sb_message_read(message, sizeof *outcome);
    SbJobList dispatched = sb_list_read(shop, message);
    SbJobList last = sb_list_read(shop, message);
    SbJobList best = sb_list_read(shop, message);
    for (int kind = 0; kind < (search->has_new_hints ? HINTED : KINDS); kind++) {
        keep_rule(&search->rules[kind], outcome->rules[kind].rule, &outcome->rules[kind].figures);
    }
    if (sb_list_beats(&dispatched, &search->dispatched)) {
        /* Dispatching keeps its share while it gains on the best list. */
        bool gains =
            search->dispatched.cost - dispatched.cost > 0.2 * (dispatched.cost - search->best.cost);
        search->dispatch_share *= gains ? 1.5 : 1;
        offer_dispatched(search, &dispatched, "priority rules");
    }
    offer(search, &best, "annealing");
    Chain *chain = chain_of(search, outcome->share);
    SbPart part = part_of(search, outcome->share);
    for (int32_t place = part.first; place < part.end; place++) {
        int32_t job = chain->list.job[place] = last.job[place];
        chain->list.machine[job] = last.machine[job];
    }
}

void sb_shop_search_conclude(SbShopSearch *search) {
    for (Chain *chain = search->chains;
         chain < search->chains + chain_count(search) && !sb_failed(search->work); chain++) {
        sb_list_time(search->work, search->shop, &chain->list);
        offer(search, &chain->list, "annealing");
        chain->done += search->units;
        chain->spent += search->units;
        /* A chain that a dispatched list has overtaken starts again. */
        bool is_overtaken = !sb_list_beats(&search->best, &search->dispatched) &&
                            search->dispatched.cost < search->annealed_from;
        chain->done = is_overtaken ? chain->length : chain->done;
    }
    bool is_idle = search->shop->job_count > sb_window_size(search->shop) &&
                   search->shop->has_precedence &&
                   search->best.cost > (1 - IDLE_GAIN) * search->dispatched.cost;
    search->dispatch_share =
        is_idle ? FIRST_DISPATCH_SHARE
                : sb_max(sb_min(search->dispatch_share * DISPATCH_DECAY, FIRST_DISPATCH_SHARE),
                         LEAST_DISPATCH_SHARE);
}
