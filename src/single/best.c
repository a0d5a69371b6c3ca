/* `best` for 1 | r_j | sum w_j C_j and 1 | r_j, pmtn | sum w_j C_j: what runs when.
 *
 * Starts from the cheapest of the papers' schedules and never gets dearer, so the guarantee of
 * `best-alpha` carries over. After a short run of the primal heuristics the schedule is cut into
 * groups that do not meet. Each group's gap is narrowed in rounds: by more heuristics, by
 * Lagrangian prices on machine time, and by a dynamic program that those prices guide and prune.
 *
 * The start takes O(n log^2 n); the effort or the time limit sets the rest. */
#include "exact/single/search.h"
#include "single/algorithms.h"
#include "single/bounds/decomposition.h"
#include "single/bounds/multipliers.h"
#include "single/heuristics/sequence.h"
#include "single/heuristics/start.h"

/* What effort = 1 buys. */
static const double UNITS = 1e9;
static const double UNITS_A_JOB = 2e3;
/* Before the cut: enough for one narrow beam, or with preemption a short annealing. */
static const double FIRST_UNITS_A_JOB = 12e3;
static const double FIRST_UNITS_A_JOB_PMTN = 3e3;
/* Several beams, crossed, gain more than one wide one. Beyond a few, annealing gains more. */
static const double BEAM_SHARE = 0.85;
static const double MOST_BEAM_UNITS_A_JOB = 60000;

enum {
    MOST_BEAMS = 4,
    LEAST_JOBS_FOR_HEURISTICS = 30, /* fewer go straight to the search */
    ALWAYS_EXACT_JOBS = 15,         /* whose states all fit into the widest search */
    PLAIN_SEARCH_JOBS = 40,         /* beyond, a search without prices hardly ever ends */
    PLAIN_SEARCH_WIDTH = 150,       /* so that one which does not end costs little */
    LEAST_WIDTH = 4,                /* a narrower search is not worth its tables */
    MOST_EQUAL_JOBS_TO_PRICE = 500, /* beyond, prices hardly ever beat SRPT's bound */
    SETTLED_SWEEPS = 300,           /* after which prices gain little */
    MOST_CELLS_A_JOB = 8,           /* and so do finer cells */
    FIRST_ROUND_A_JOB = 80000,      /* units; with fewer, prices do not beat Z_LP */
    GROWTH = 3                      /* from round to round; the last takes all that is left */
};

/* Of a round, before the prices have settled and after. The heuristics get the rest. */
static const struct Shares {
    double prices;
    double search;
    double prices_without_search;
} SHARES[] = {{0.4, 0.5, 0.6}, {0.08, 0.85, 0.3}};

static SbEffort part_of(const SbEffort *effort, double units) {
    double left = sb_effort_left(effort);
    return sb_effort_part(effort, units < left ? units / left : 1);
}

/* Beam searches if there is no preemption, then annealing. */
static void run_heuristics(SbWork *work, SbAttempt *attempt, SbEffort *effort, double units,
                           SbRandom *random) {
    const SbGroup *group = &attempt->group;
    double *cost = &attempt->incumbent.cost;
    double for_beams = BEAM_SHARE * units;
    if (!group->is_preemptive && for_beams >= (double)SB_BEAM_LEAST_UNITS_A_JOB * group->count) {
        double most = MOST_BEAM_UNITS_A_JOB * group->count;
        int beams = (int)fmin(ceil(for_beams / most), MOST_BEAMS);
        double each = fmin(for_beams / beams, most);
        for (int k = 0; k < beams && !effort->is_over; k++) {
            SbEffort part = part_of(effort, each);
            *cost = sb_beam_search(work, group, attempt->order, *cost, &part, each, random);
            sb_effort_join(work, effort, &part);
            units -= each;
        }
    }
    SbEffort part = part_of(effort, units);
    *cost = sb_anneal(work, group, attempt->order, *cost, &part, units, random);
    sb_effort_join(work, effort, &part);
}

/* `part` has the prices, if any. */
static void run_search(SbWork *work, SbAttempt *attempt, SbPart part, int32_t width,
                       SbEffort *effort) {
    part.cutoff = attempt->incumbent.cost;
    part.width = width;
    SbSearchOutcome outcome = sb_search(work, &part, effort, attempt->order);
    if (outcome.found) {
        attempt->incumbent.cost = sb_sequence_value(work, part.group, attempt->order, NULL).cost;
    }
    attempt->is_solved = outcome.is_exhaustive;
    sb_attempt_offer_bound(attempt, outcome.bound, &part);
}

typedef struct Rounds {
    SbMultipliers method;
    double units_a_width; /* of a search: a guess, and then as last measured */
    int32_t widest;       /* search so far */
} Rounds;

static void run_round(SbWork *work, SbAttempt *attempt, Rounds *rounds, SbEffort *effort,
                      double units, SbRandom *random) {
    int32_t jobs = attempt->group.count;
    SbMultipliers *method = &rounds->method;
    const struct Shares *share = &SHARES[method->sweeps >= SETTLED_SWEEPS];
    int32_t width =
        (int32_t)fmin(share->search * units / rounds->units_a_width, sb_widest_search(jobs));
    /* A narrow search is good only for its schedule, which the beam search finds faster. */
    bool searches = width >= LEAST_WIDTH && width > rounds->widest &&
                    (attempt->group.is_preemptive || width >= jobs / 10);
    double for_prices = (searches ? share->prices : share->prices_without_search) * units;
    double for_search = searches ? share->search * units : 0;
    run_heuristics(work, attempt, effort, units - for_prices - for_search, random);
    SbPart priced = {.group = &attempt->group, .prices = &method->best, .cap = method->best_cap};
    if (!sb_attempt_is_final(attempt)) {
        SbEffort part = part_of(effort, for_prices);
        sb_multipliers_run(work, method, &part, attempt->incumbent.cost);
        sb_effort_join(work, effort, &part);
        sb_attempt_offer_bound(attempt, method->bound, &priced);
    }
    if (searches && method->bound > 0 && !sb_attempt_is_final(attempt)) {
        double before = sb_effort_left(effort);
        run_search(work, attempt, priced, width, effort);
        rounds->units_a_width = fmax(before - sb_effort_left(effort), 1) / width;
        rounds->widest = width;
    }
}

static void run_rounds(SbWork *work, SbAttempt *attempt, SbEffort *effort, SbRandom *random) {
    const SbGroup *group = &attempt->group;
    double jobs = group->count;
    double slowness = group->is_preemptive ? 2 : 1;
    double units = FIRST_ROUND_A_JOB * slowness * jobs;
    bool has_prices = sb_effort_left(effort) >= units &&
                      (jobs <= MOST_EQUAL_JOBS_TO_PRICE || !sb_weights_are_equal(group));
    Rounds rounds = {.units_a_width = slowness * jobs * (300 + 8 * jobs)};
    if (has_prices) {
        double cells_a_job = fmin(MOST_CELLS_A_JOB, 2 + sb_effort_left(effort) / units / 4);
        sb_multipliers_open(work, &rounds.method, group, cells_a_job);
    }
    while (!sb_attempt_is_final(attempt) && sb_spend(work, effort, jobs)) {
        double left = sb_effort_left(effort);
        units = left < GROWTH * units ? left : units;
        if (has_prices) {
            run_round(work, attempt, &rounds, effort, units, random);
        } else {
            run_heuristics(work, attempt, effort, units, random);
        }
        units *= GROWTH;
    }
    sb_multipliers_release(work, &rounds.method);
}

/* The search without prices is quick, and enough for small groups. It runs again for as long as the
 * group grows. */
static void run_plain_searches(SbWork *work, SbDecomposition *groups, int32_t head,
                               SbEffort *effort) {
    for (bool has_grown = true; has_grown && sb_is_open(work, groups, head) && !effort->is_over;) {
        SbAttempt attempt = sb_attempt_begin(work, groups, head);
        int32_t jobs = attempt.group.count;
        if (jobs <= PLAIN_SEARCH_JOBS && !sb_failed(work)) {
            run_search(work, &attempt, (SbPart){.group = &attempt.group},
                       jobs <= ALWAYS_EXACT_JOBS ? SB_SEARCH_MOST_WIDTH : PLAIN_SEARCH_WIDTH,
                       effort);
        }
        has_grown = sb_attempt_end(work, groups, head, &attempt, effort);
    }
}

/* Small groups go first, so that what they leave of their shares goes to the large ones. Returns
 * whether any group was open. */
static bool visit_open_groups(SbWork *work, SbDecomposition *groups, SbEffort *effort,
                              SbRandom *random) {
    SbKeyed *by_size = SB_NEW(work, SbKeyed, groups->blocks);
    int32_t count = 0;
    double jobs_left = 0;
    for (int32_t head = 0; by_size != NULL && head < groups->blocks; head++) {
        if (sb_is_open(work, groups, head)) {
            by_size[count] = (SbKeyed){(uint64_t)sb_group_at(groups, head).count, head};
            jobs_left += (double)by_size[count++].key;
        }
    }
    sb_sort(work, by_size, count);
    for (int32_t k = 0; k < count && sb_spend(work, effort, 100) && !sb_failed(work); k++) {
        int32_t head = (int32_t)by_size[k].index;
        if (sb_is_open(work, groups, head)) {
            SbEffort share = sb_effort_part(effort, (double)by_size[k].key / jobs_left);
            SbAttempt attempt = sb_attempt_begin(work, groups, head);
            run_rounds(work, &attempt, &share, random);
            bool has_grown = sb_attempt_end(work, groups, head, &attempt, &share);
            sb_effort_join(work, effort, &share);
            if (has_grown) {
                run_plain_searches(work, groups, head, effort);
            }
        }
        jobs_left -= (double)by_size[k].key;
    }
    sb_release(work, by_size);
    return count > 0;
}

static void improve(SbWork *work, SbDecomposition *groups, double bound, SbEffort *effort) {
    SbRandom random = sb_random((uint64_t)sb_parameter(work, "seed"), 0);
    const SbGroup *all = &groups->all;
    double cost = sb_sequence_value(work, all, groups->order, NULL).cost;
    if (all->is_preemptive) {
        cost = sb_cross_with_srpt(work, all, groups->order, cost);
    }
    SbAttempt whole = {*all, groups->order, {.work = work, .cost = cost, .bound = bound}, false};
    if (all->count >= LEAST_JOBS_FOR_HEURISTICS && !sb_attempt_is_final(&whole) &&
        !(all->is_preemptive && sb_weights_are_equal(all))) {
        double units =
            (all->is_preemptive ? FIRST_UNITS_A_JOB_PMTN : FIRST_UNITS_A_JOB) * all->count;
        run_heuristics(work, &whole, effort, fmin(units, sb_effort_left(effort) / 2), &random);
    }
    sb_decompose(work, groups);
    for (int32_t head = 0; head < groups->blocks && !sb_failed(work); head++) {
        run_plain_searches(work, groups, head, effort);
    }
    while (sb_spend(work, effort, 10.0 * groups->blocks) && !sb_failed(work) &&
           visit_open_groups(work, groups, effort, &random)) {
    }
}

void sb_solve_single_best(SbWork *work, const double *values, SbResult *result) {
    (void)values;
    SbStart start;
    if (!sb_team_leave(work) || !sb_best_start(work, &start, result)) {
        return;
    }
    double cost = (double)(start.cost + start.jobs->instant_cost);
    if (sb_parameter(work, "effort") > 0 && !sb_proves_optimal(work, result->lower_bound, cost)) {
        double deadline = work->deadline;
        work->deadline -= start.reserve;
        SbEffort effort = sb_effort(work, sb_parameter(work, "effort"),
                                    UNITS + UNITS_A_JOB * start.jobs->count, 0);
        SbDecomposition groups = {0};
        groups.order = sb_start_as_group(work, &start, &groups.all);
        if (groups.order != NULL) {
            improve(work, &groups, (double)(result->lower_bound - start.jobs->instant_cost),
                    &effort);
        }
        work->deadline = INFINITY;
        if (sb_best_goes_on(work, result) && groups.order != NULL) {
            sb_start_offer_group(work, &start, &groups.all, groups.order);
            sb_report_decomposition(work, &groups, result);
        }
        sb_best_goes_on(work, result);
        work->deadline = deadline;
    }
    sb_report_timetable(work, start.jobs, start.timetable, result);
}
