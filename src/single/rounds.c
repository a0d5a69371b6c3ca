/* Task 0 raises the prices, task 1 searches with those of the round before, and all spend what is
 * left on the heuristics. Their orders are crossed, so that each keeps its local gains. */
#include "single/rounds.h"

#include "exact/single/search.h"
#include "single/heuristics/sequence.h"

/* Several beams, crossed, gain more than one wide one. Beyond a few, annealing gains more. */
static const double BEAM_SHARE = 0.85;
static const double MOST_BEAM_UNITS_A_JOB = 60000;
/* With fewer units, tasks gain more by annealing a stretch each than by all annealing the whole. */
static const double LEAST_UNITS_A_JOB_FOR_ALL = 3e4;
/* Of a task. A search that runs out proves nothing, so it aims short; a wider one costs less
 * for each state than the last. */
static const double FIRST_SEARCH_SHARE = 0.75;
static const double SEARCH_SHARE = 0.95;
static const double SETTLED_PRICES_SHARE = 0.3;
static const double MOST_TASK_UNITS = 6e10; /* enough for the widest search */

enum {
    MOST_BEAMS = 4,
    MOST_JOBS_FOR_AN_EARLY_SEARCH = 200,
    LEAST_WIDTH = 4,                /* a narrower search is not worth its tables */
    MOST_EQUAL_JOBS_TO_PRICE = 500, /* beyond, prices hardly ever beat SRPT's bound */
    SETTLED_SWEEPS = 300,           /* after which prices gain little */
    MOST_CELLS_A_JOB = 8,           /* and so do finer cells */
    FIRST_TASK_A_JOB = 40000,       /* units; with fewer, prices do not beat Z_LP */
    GROWTH = 3                      /* from round to round; the last takes all that is left */
};

static SbEffort part_of(const SbEffort *effort, double units) {
    double left = sb_effort_left(effort);
    return sb_effort_part(effort, units < left ? units / left : 1);
}

/* Beam searches if there is no preemption, then annealing. */
static void run_heuristics(const SbGroupRounds *rounds, int task, SbAttempt *own,
                           SbEffort *effort) {
    SbWork *work = own->incumbent.work;
    const SbGroup *group = &own->group;
    SbRandom random = sb_random(rounds->random.state, (uint64_t)task);
    double *cost = &own->incumbent.cost;
    double for_beams = BEAM_SHARE * sb_effort_left(effort);
    if (!group->is_preemptive && for_beams >= (double)SB_BEAM_LEAST_UNITS_A_JOB * group->count) {
        double most = MOST_BEAM_UNITS_A_JOB * group->count;
        int beams = (int)fmin(ceil(for_beams / most), MOST_BEAMS);
        double each = fmin(for_beams / beams, most);
        for (int k = 0; k < beams && !effort->is_over; k++) {
            SbEffort part = part_of(effort, each);
            *cost = sb_beam_search(work, group, own->order, *cost, &part, each, &random);
            sb_effort_join(work, effort, &part);
        }
    }
    bool splits = rounds->cells_a_job == 0 &&
                  sb_effort_left(effort) < LEAST_UNITS_A_JOB_FOR_ALL * group->count;
    int64_t jobs = group->count;
    SbStretchOfOrder stretch = {splits ? (int32_t)(jobs * task / rounds->count) : 0,
                                (int32_t)(splits ? jobs * (task + 1) / rounds->count : jobs)};
    SbEffort rest = sb_effort_part(effort, 1);
    *cost = sb_anneal(work, group, own->order, stretch, *cost, &rest, &random);
    sb_effort_join(work, effort, &rest);
}

void sb_run_search(SbAttempt *attempt, SbPart part, int32_t width, SbEffort *effort) {
    SbWork *work = attempt->incumbent.work;
    part.cutoff = attempt->incumbent.cost;
    part.width = width;
    SbSearchOutcome outcome = sb_search(work, &part, effort, attempt->order);
    if (outcome.found) {
        attempt->incumbent.cost = sb_sequence_value(work, part.group, attempt->order, NULL).cost;
    }
    attempt->is_solved = outcome.is_exhaustive;
    sb_attempt_offer_bound(attempt, outcome.bound, &part);
}

/* Before a task's attempt. */
typedef struct Measures {
    double sweeps; /* from 1, if the task has sent prices */
    double units_a_width;
} Measures;

/* Its bound starts from 0, so that the prices are sent even if a search has proved more. */
static Measures raise_prices(SbGroupRounds *rounds, SbAttempt *own, SbEffort *effort) {
    SbWork *work = own->incumbent.work;
    SbMultipliers *method = &rounds->method;
    if (method->group == NULL &&
        !sb_multipliers_open(work, method, &rounds->attempt->group, rounds->cells_a_job)) {
        return (Measures){0};
    }
    SbEffort part = sb_effort_part(effort, rounds->prices_have_settled ? SETTLED_PRICES_SHARE : 1);
    sb_multipliers_run(work, method, &part, own->incumbent.cost);
    sb_effort_join(work, effort, &part);
    own->incumbent.bound = 0;
    sb_attempt_offer_bound(own, method->bound,
                           &(SbPart){&own->group, &method->best, .cap = method->best_cap});
    return (Measures){.sweeps = (double)method->sweeps + 1};
}

static Measures search(const SbGroupRounds *rounds, SbAttempt *own, SbEffort *effort) {
    SbPrices prices;
    SbPart part = sb_read_part(own->incumbent.work, &own->group, rounds->part, &prices);
    double before = sb_effort_left(effort);
    if (part.prices != NULL) {
        sb_run_search(own, part, rounds->width, effort);
        sb_release(own->incumbent.work, prices.edge);
    }
    double units = effort->is_over ? 2 * before : before - sb_effort_left(effort);
    return (Measures){.units_a_width = fmax(units, 1) / rounds->width};
}

static void run_task(void *context, int task, SbEffort *effort, SbMessage *message) {
    SbGroupRounds *rounds = context;
    const SbAttempt *common = rounds->attempt;
    SbWork *work = common->incumbent.work;
    SbAttempt own = {
        common->group,
        SB_NEW(work, int32_t, common->group.count),
        {.work = work, .cost = common->incumbent.cost, .bound = common->incumbent.bound},
        false};
    if (own.order == NULL) {
        return;
    }
    memcpy(own.order, common->order, (size_t)own.group.count * sizeof *own.order);
    Measures measures = {0};
    if (task == 0 && rounds->cells_a_job > 0 && !rounds->only_searches) {
        measures = raise_prices(rounds, &own, effort);
    } else if (task == !rounds->only_searches && rounds->width > 0) {
        measures = search(rounds, &own, effort);
    }
    if (!sb_attempt_is_final(&own) && !effort->is_over) {
        run_heuristics(rounds, task, &own, effort);
    }
    sb_message_write(work, message, &measures, sizeof measures);
    sb_attempt_send(&own, message);
    SB_RELEASE(work, own.order, own.incumbent.values);
}

static void merge_task(void *context, int task, SbMessage *message) {
    (void)task;
    SbGroupRounds *rounds = context;
    SbAttempt *common = rounds->attempt;
    SbIncumbent *best = &common->incumbent;
    const Measures *measures = sb_message_read(message, sizeof *measures);
    SbAttempt found = sb_attempt_receive(best->work, message);
    if (!sb_failed(best->work)) {
        sb_incumbent_offer_bound(best, found.incumbent.bound, found.incumbent.certificate);
        common->is_solved = common->is_solved || found.is_solved;
        bool is_better = found.incumbent.cost < best->cost;
        int32_t *base = is_better ? found.order : common->order;
        best->cost = sb_cross_orders(best->work, &common->group, base,
                                     sb_min(found.incumbent.cost, best->cost),
                                     is_better ? common->order : found.order);
        memmove(common->order, base, (size_t)common->group.count * sizeof *base);
    }
    if (measures->sweeps > 0 && found.incumbent.values != NULL) {
        sb_release(best->work, rounds->part);
        rounds->part = found.incumbent.values;
        found.incumbent.values = NULL;
        rounds->prices_have_settled = measures->sweeps >= SETTLED_SWEEPS;
    }
    if (measures->units_a_width > 0) {
        rounds->units_a_width = measures->units_a_width;
    }
    SB_RELEASE(best->work, found.order, found.incumbent.values);
}

void sb_run_heuristics(SbGroupRounds *rounds, SbEffort *effort, double units) {
    SbWork *work = rounds->attempt->incumbent.work;
    rounds->count = rounds->only_searches ? 1 : rounds->is_alone ? 2 : sb_task_count(work, effort);
    sb_random_bits(&rounds->random);
    if (!rounds->is_alone) {
        sb_run_round(work, effort, &(SbRound){rounds->count, units, run_task, merge_task, rounds});
        return;
    }
    for (int task = 0; task < rounds->count && !sb_attempt_is_final(rounds->attempt); task++) {
        SbMessage message = {0};
        SbEffort part = part_of(effort, units);
        run_task(rounds, task, &part, &message);
        sb_effort_join(work, effort, &part);
        if (!sb_failed(work)) {
            merge_task(rounds, task, &message);
        }
        sb_release(work, message.bytes);
    }
    sb_spend(work, effort, 100.0 * rounds->attempt->group.count);
}

bool sb_run_group_round(SbGroupRounds *rounds, SbEffort *effort) {
    const SbGroup *group = &rounds->attempt->group;
    const SbWork *work = rounds->attempt->incumbent.work;
    double jobs = group->count;
    double slowness = group->is_preemptive ? 2 : 1;
    /* What one task could still have: under a time limit, members run theirs side by side. */
    double left = sb_effort_left(effort) / (rounds->is_alone ? 2 : sb_task_count(work, effort));
    left *= rounds->is_alone || isfinite(effort->allowed) ? 1 : work->team.size;
    bool is_first = rounds->units == 0;
    if (is_first) {
        rounds->units = FIRST_TASK_A_JOB * slowness * jobs;
        rounds->units_a_width = slowness * jobs * (300 + 8 * jobs);
        bool has_prices = left >= rounds->units &&
                          (jobs <= MOST_EQUAL_JOBS_TO_PRICE || !sb_weights_are_equal(group));
        rounds->cells_a_job = has_prices ? fmin(MOST_CELLS_A_JOB, 2 + left / rounds->units / 4) : 0;
    }
    /* A search needs the prices of a round before it. */
    bool needs_two = is_first && rounds->cells_a_job > 0 && jobs <= MOST_JOBS_FOR_AN_EARLY_SEARCH;
    bool is_last = left < GROWTH * rounds->units && !needs_two;
    double units = is_last ? left : fmin(rounds->units, left / 2);
    /* Where the result need not be that of a team, the last search gets the time of both tasks. */
    rounds->only_searches = is_last && rounds->prices_have_settled &&
                            rounds->widest + 1 <= sb_widest_search(group->count) &&
                            (rounds->is_alone || (work->team.size == 1 && isinf(effort->allowed)));
    units *= rounds->only_searches ? 2 : 1;
    double share = rounds->widest > 0 ? SEARCH_SHARE : FIRST_SEARCH_SHARE;
    double width = fmin(share * units / rounds->units_a_width, sb_widest_search(group->count));
    /* A narrow search is good only for its schedule, which the beam search finds faster. */
    bool searches = rounds->part != NULL && width >= LEAST_WIDTH && width >= rounds->widest + 1 &&
                    (group->is_preemptive || width >= jobs / 10);
    rounds->width = searches ? (int32_t)width : 0;
    rounds->widest = searches ? rounds->width : rounds->widest;
    sb_run_heuristics(rounds, effort, units);
    rounds->units = fmin(GROWTH * units, fmax(units, MOST_TASK_UNITS));
    return !is_last && !effort->is_over && !sb_attempt_is_final(rounds->attempt);
}

void sb_group_rounds_release(SbGroupRounds *rounds) {
    sb_multipliers_release(rounds->attempt->incumbent.work, &rounds->method);
    sb_release(rounds->attempt->incumbent.work, rounds->part);
}
