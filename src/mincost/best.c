/* `best`: priority rules and the paper's schedules first, then rounds of doubling length that
 * alternate between annealing the schedule and raising the bound, until the two meet. */
#include "mincost/best.h"

#include "mincost/bound/exact.h"
#include "mincost/bound/path_ascent.h"
#include "mincost/bound/price_grid.h"
#include "mincost/named.h"
#include "mincost/papers/papers.h"
#include "mincost/search/anneal.h"
#include "mincost/search/dispatch.h"
#include "mincost/search/dynasearch.h"
#include "verify/mincost/paths.h"
#include "verify/mincost/subsets.h"

static const double BASE_UNITS = 1e9;
static const double UNITS_AN_OPTION = 2000;
static const double PAPERS_SHARE_OF_TIME = 0.4;
static const double EXACT_SHARE_OF_TIME = 0.8;
static const double UNITS_TO_BUILD_A_NODE = 15;
/* A shorter round gains more from prices. */
static const double UNITS_A_NODE_FOR_PATHS = 30;
/* Dynasearch's share of a search that also anneals. */
static const double REORDERING_ON_ONE = 0.4;
static const double REORDERING_ELSEWHERE = 0.15;
enum { TINY_JOBS = 10 };
/* With more jobs, rounding better prices gains more than searching does. */
enum { JOBS_FOR_ROUNDING = 2000 };
/* Where phi is out of the paper's reach, its schedule for this phi is extended. */
static const double STARTING_PHI = 0.45;

typedef struct Best {
    const SbCostModel *model;
    SbIncumbent incumbent;
    SbCostBound bound;
    SbEffort effort;
    SbRandom random;
    SbJobHint *hints;
    bool has_hints; /* from prices for a schedule that meets the goal */
    SbPriceMemory prices;
    bool prices_can_gain;
    SbPathAscent *paths;
    bool paths_can_gain;
    bool is_exact;
    bool lacked_memory;
} Best;

static Best best_new(SbWork *work, const SbCostModel *model, SbGoal goal, double effort,
                     double seed) {
    double units = BASE_UNITS + UNITS_AN_OPTION * model->option_count;
    double reserve = 0.01 * sb_lesser(work->request->time_limit, 3) + 8e-7 * model->job_count +
                     2e-8 * model->option_count;
    Best best = {.model = model,
                 .incumbent = sb_incumbent_new(work, model, goal),
                 .effort = sb_effort(work, effort, units, reserve),
                 .random = sb_random((uint64_t)seed, 0),
                 .hints = SB_ZEROED(work, SbJobHint, model->job_count),
                 .prices_can_gain = true,
                 .paths_can_gain = goal.phi == 1};
    best.bound = sb_cheapest_bound(work, sb_incumbent_coverage(&best.incumbent));
    return best;
}

/* The cost at which the search may stop. Under a budget only full coverage has one. */
static double floor_of(const Best *best) {
    const SbIncumbent *incumbent = &best->incumbent;
    bool may_cover_more =
        isnan(incumbent->goal.phi) && incumbent->schedule.weight < best->model->total_weight;
    return may_cover_more ? -1 : best->bound.value * (1 + 1e-12);
}

static bool is_settled(const SbWork *work, const Best *best) {
    return sb_failed(work) || best->is_exact || isinf(best->bound.value) ||
           (best->incumbent.meets_goal && best->incumbent.schedule.cost <= floor_of(best));
}

/* A phase of counted work, also under a time limit. */
static SbEffort phase_of(const Best *best, double units) {
    const SbEffort *whole = &best->effort;
    return (SbEffort){.allowed = sb_lesser(units, whole->allowed - whole->spent),
                      .deadline = whole->deadline,
                      .is_over = whole->is_over};
}

/* Returns the deadline to put back. */
static double shorten_deadline(SbWork *work, double share) {
    double deadline = work->deadline;
    double now = sb_now();
    work->deadline = now + share * (deadline - now);
    return deadline;
}

static bool has_entries(const SbCostModel *model) {
    for (int32_t k = 0; k < model->option_count; k++) {
        if (model->options[k].is_fixed && model->options[k].length > 0) {
            return true;
        }
    }
    return false;
}

/* Offers the paper's schedules, and returns the one with the best guarantee: not found if the
 * paper's algorithms did not finish, or do not reach phi. */
static SbOutcome start_from_papers(SbWork *work, Best *best, double effort, int32_t *hopeless_job) {
    const SbCostModel *model = best->model;
    SbGoal goal = best->incumbent.goal;
    bool is_in_reach = !(goal.phi >= 0.5);
    SbOutcome strongest = {.guarantee = INFINITY};
    if (sb_failed(work) || sb_time_is_up(work) ||
        (!is_in_reach && (is_settled(work, best) || !has_entries(model)))) {
        return strongest;
    }
    double deadline = shorten_deadline(work, PAPERS_SHARE_OF_TIME);
    SbPapers papers = sb_papers_new(work, model, SB_MINCOST_DEFAULT_EPSILON);
    SbOutcome outcome = {.schedule = sb_slots_new(work, model)};
    if (!sb_failed(work) && isinf(deadline)) {
        double units = sb_greater(effort, 1) * (BASE_UNITS + UNITS_AN_OPTION * model->option_count);
        sb_prober_allow(papers.prober, goal.phi < 0.5 ? units : units / 4);
    }
    SbPaperAlgorithm *const algorithms[] = {is_in_reach ? sb_trim : sb_bisect, sb_enumerate};
    for (int k = 0; k < (is_in_reach ? 2 : 1) && !sb_failed(work); k++) {
        SbGoal asked = is_in_reach ? goal : (SbGoal){STARTING_PHI, NAN};
        sb_pursue_goal(work, &papers, algorithms[k], asked, &outcome);
        if (sb_failed(work)) {
            break;
        }
        if (goal.phi < 0.5 && outcome.guarantee < strongest.guarantee &&
            !isinf(strongest.relaxation)) {
            strongest = outcome;
            *hopeless_job = papers.hopeless_job;
        }
        sb_offer_slots(work, &best->incumbent, &outcome.schedule);
        if (!isnan(goal.phi) && outcome.schedule.weight < sb_weight_for(model, goal.phi)) {
            SbEffort phase = {.allowed = BASE_UNITS / 4, .deadline = INFINITY};
            sb_mincost_extend(work, &best->incumbent, &outcome.schedule, &phase);
        }
    }
    work->deadline = deadline;
    if (work->failure.code == SB_OUT_OF_TIME) {
        sb_recover(work);
    }
    sb_prober_free(work, papers.prober);
    sb_release(work, outcome.schedule.slots);
    return strongest;
}

static void extend_incumbent(SbWork *work, Best *best) {
    SbSlots schedule = sb_slots_new(work, best->model);
    if (!sb_failed(work)) {
        sb_slots_copy(&schedule, &best->incumbent.schedule);
        SbEffort phase = {.allowed = BASE_UNITS / 4, .deadline = best->effort.deadline};
        sb_mincost_extend(work, &best->incumbent, &schedule, &phase);
    }
    sb_release(work, schedule.slots);
}

typedef void Method(SbWork *work, SbIncumbent *incumbent, double floor, SbRandom *random,
                    SbEffort *effort);

static void search_by(SbWork *work, Best *best, Method *method, double units) {
    SbEffort phase = phase_of(best, units);
    if (!is_settled(work, best) && !phase.is_over && phase.allowed > 0) {
        method(work, &best->incumbent, floor_of(best), &best->random, &phase);
        sb_effort_join(work, &best->effort, &phase);
    }
}

static void search(SbWork *work, Best *best, double units) {
    const SbCostModel *model = best->model;
    double reordering = model->machine_count == 1 && best->incumbent.goal.phi == 1
                            ? REORDERING_ON_ONE
                            : REORDERING_ELSEWHERE;
    if (!model->has_windows || !best->incumbent.meets_goal) {
        reordering = 0;
    } else if (sb_order_is_all(&best->incumbent)) {
        reordering = 1;
    }
    search_by(work, best, sb_mincost_anneal, (1 - reordering) * units);
    search_by(work, best, sb_dynasearch, reordering * units);
}

static void raise_prices(SbWork *work, Best *best, double units, bool dispatches) {
    SbIncumbent *incumbent = &best->incumbent;
    SbEffort phase = phase_of(best, units);
    if (is_settled(work, best) || phase.is_over ||
        !sb_slots_sort(work, best->model, &incumbent->schedule)) {
        return;
    }
    SbPricing pricing = {
        .demand = sb_demand_to_prove(work, best->model, sb_incumbent_coverage(incumbent)),
        .schedule = &incumbent->schedule,
        .seeks_overload = !incumbent->meets_goal,
        .hints = best->hints,
        .kept = &best->prices};
    SbPriceGain gain = sb_raise_prices(work, best->model, &pricing, &phase, &best->bound);
    best->prices_can_gain =
        gain != SB_PRICES_ARE_FINAL || pricing.seeks_overload || isnan(incumbent->goal.phi);
    best->has_hints = !pricing.seeks_overload;
    sb_effort_join(work, &best->effort, &phase);
    if (dispatches && gain != SB_PRICES_NEED_MORE && !is_settled(work, best) &&
        !sb_time_is_up(work)) {
        sb_dispatch_by_hints(work, incumbent, best->hints);
    }
}

static void climb_paths(SbWork *work, Best *best, double units) {
    if (is_settled(work, best) || best->effort.is_over) {
        return;
    }
    SbEffort phase = phase_of(best, units);
    if (best->paths == NULL) {
        best->paths = sb_path_ascent_new(work, &best->incumbent, best->hints);
        phase.spent += UNITS_TO_BUILD_A_NODE * sb_paths_size(best->model);
    }
    double left = best->effort.allowed - best->effort.spent;
    best->paths_can_gain =
        best->paths != NULL &&
        sb_climb_paths(work, best->paths, &best->incumbent, &phase, left, &best->bound);
    sb_effort_join(work, &best->effort, &phase);
}

static void solve_exactly(SbWork *work, Best *best) {
    if (!is_settled(work, best)) {
        double deadline = shorten_deadline(work, EXACT_SHARE_OF_TIME);
        best->is_exact = sb_mincost_solve_exactly(work, &best->incumbent, &best->bound);
        work->deadline = deadline;
    }
}

static void run_round(SbWork *work, Best *best, double units) {
    double nodes = best->paths_can_gain ? sb_paths_size(best->model) : INFINITY;
    if (best->has_hints && units >= UNITS_A_NODE_FOR_PATHS * nodes) {
        /* Once the graph stands, its own searches find most improvements. */
        double share = best->paths == NULL || !sb_order_is_all(&best->incumbent) ? 0.3 : 0.1;
        search(work, best, share * units);
        climb_paths(work, best, (1 - share) * units);
    } else if (isnan(best->incumbent.goal.phi)) {
        /* The bound comes last, since it is for the coverage that the search reaches. */
        raise_prices(work, best, units / 5, true);
        search(work, best, units / 2);
        raise_prices(work, best, units * 0.3, false);
    } else if (best->prices_can_gain) {
        double share = best->model->job_count > JOBS_FOR_ROUNDING ? 0.75 : 0.5;
        share = best->incumbent.meets_goal ? share : 0.2;
        double spent = best->effort.spent;
        raise_prices(work, best, share * units, true);
        search(work, best, units - sb_lesser(best->effort.spent - spent, share * units));
    } else {
        search(work, best, units);
    }
}

/* Under a time limit, a little less than the time left would allow at a nanosecond each. */
static double units_left(const SbEffort *effort) {
    return isfinite(effort->allowed) ? effort->allowed - effort->spent
                                     : sb_greater(8e8 * (effort->deadline - sb_now()), 1e6);
}

static void improve(SbWork *work, Best *best) {
    const SbCostModel *model = best->model;
    if (sb_failed(work)) {
        return;
    }
    bool is_small = sb_subsets_suit(model) && !best->effort.is_over;
    double units = 2e4 * model->job_count + 2e3 * model->option_count;
    /* Above a few jobs, a short search often settles it sooner than the exact one. */
    for (int round = 0; is_small && model->job_count > TINY_JOBS && round < 3; round++) {
        run_round(work, best, units);
    }
    if (is_small) {
        solve_exactly(work, best);
    }
    while (!is_settled(work, best) && sb_spend(work, &best->effort, 0)) {
        /* The last round takes all that is left, so that its cooling is complete. */
        double left = units_left(&best->effort);
        run_round(work, best, left < 3 * units ? left : units);
        units *= 2;
    }
    sb_path_ascent_free(work, best->paths);
    sb_prices_free(work, &best->prices.prices);
    if (work->failure.code == SB_NO_MEMORY && best->incumbent.meets_goal) {
        sb_recover(work);
        best->lacked_memory = true;
    }
}

static void report(SbWork *work, Best *best, SbResult *result) {
    const SbCostModel *model = best->model;
    const SbIncumbent *incumbent = &best->incumbent;
    bool wants_all = incumbent->goal.phi == 1;
    if (sb_failed(work)) {
        return;
    }
    if (incumbent->meets_goal) {
        sb_report_slots(work, model, &incumbent->schedule, best->bound, result);
        if (best->lacked_memory) {
            sb_remark(result, "the search ended early, for lack of memory");
        }
    } else if (isinf(best->bound.value)) {
        result->status = SB_INFEASIBLE;
        result->certificate = best->bound.certificate;
        int32_t job = 0;
        while (job < model->job_count && model->first_option[job] < model->first_option[job + 1]) {
            job++;
        }
        if (wants_all && job < model->job_count) {
            sb_remark(result,
                      "no complete schedule exists, since job '%s' has no entry that it can use: "
                      "try a phi below 1",
                      SB_JOB_ID(work->instance, job));
        } else if (wants_all) {
            sb_remark(result, "no complete schedule exists: try a phi below 1");
        } else {
            sb_remark(result, "no complete schedule exists, and none covers phi = %.15g",
                      incumbent->goal.phi);
        }
    } else if (!sb_must_stop(work)) {
        sb_fail(work, SB_OUT_OF_TIME,
                "found neither a schedule for phi = %.15g nor a proof that there is none; the best "
                "holds %d jobs and covers %.15g: lower phi, or give `best` more effort or time",
                incumbent->goal.phi, incumbent->schedule.count,
                sb_slots_coverage(model, &incumbent->schedule));
    }
}

void sb_mincost_rescue(SbWork *work, const SbCostModel *model, SbGoal goal, SbResult *result) {
    double deadline = work->deadline;
    work->deadline = INFINITY; /* a named algorithm does not use up its time limit */
    Best best = best_new(work, model, goal, 1, 1);
    work->deadline = deadline;
    sb_dispatch_by_rules(work, &best.incumbent, BASE_UNITS);
    improve(work, &best);
    report(work, &best, result);
}

void sb_solve_mincost_best(SbWork *work, const double *values, SbResult *result) {
    const SbCostModel *model = sb_cost_model(work);
    if (model == NULL) {
        return;
    }
    SbGoal goal = {values[SB_MINCOST_PHI], values[SB_MINCOST_BUDGET]};
    double effort = values[SB_MINCOST_EFFORT];
    Best best = best_new(work, model, goal, effort, values[SB_MINCOST_SEARCH_SEED]);
    if (!is_settled(work, &best)) {
        double units = isinf(work->deadline) ? BASE_UNITS : units_left(&best.effort) / 4;
        sb_dispatch_by_rules(work, &best.incumbent, effort > 0 ? units : BASE_UNITS);
    }
    int32_t hopeless_job = -1;
    SbOutcome outcome = start_from_papers(work, &best, effort, &hopeless_job);
    if (!is_settled(work, &best) && !best.incumbent.meets_goal && !sb_time_is_up(work)) {
        extend_incumbent(work, &best);
    }
    improve(work, &best);
    if (!sb_failed(work) && isnan(goal.phi)) {
        double coverage = sb_incumbent_coverage(&best.incumbent);
        sb_raise_bound(work, &best.bound, sb_cheapest_bound(work, coverage));
    }
    report(work, &best, result);
    if (result->status != SB_INFEASIBLE && isfinite(outcome.guarantee)) {
        sb_report_guarantee(work, hopeless_job, &outcome, result);
    }
}
