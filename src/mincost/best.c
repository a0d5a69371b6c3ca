/* `best`: priority rules and the paper's schedules first, then rounds of doubling length that
 * alternate between annealing the schedule and raising the bound, until the two meet. */
#include "mincost/best.h"

#include <assert.h>

#include "exact/mincost/paths.h"
#include "exact/mincost/subsets.h"
#include "mincost/bounds/bounds.h"
#include "mincost/heuristics/heuristics.h"
#include "mincost/report.h"

/* What effort = 1 buys. */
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
/* The search's share of a round beside the paths, and once their label searches find most gains. */
static const double SEARCH_BESIDE_PATHS = 0.3;
static const double SEARCH_BESIDE_LABELS = 0.1;
/* The prices' share of a round, and while they can only seek a proof that no schedule exists. */
static const double PRICING = 0.5;
static const double PRICING_FOR_ROUNDING = 0.75;
static const double PRICING_FOR_OVERLOAD = 0.2;
/* Under a budget, their shares before and after the search. */
static const double PRICING_FOR_HINTS = 0.2;
static const double PRICING_FOR_BOUND = 0.3;
/* A bisection takes some ten probes, and each at least opens every window on every machine. */
static const double PAPERS_UNITS_A_WINDOW = 1200;
/* Under a time limit a round counts on a little less than is left, so that it ends in time. */
static const double SHARE_OF_CLOCK = 0.8;
static const double SHORTEST_ROUND = 1e6;
/* Above this, a short search often settles an instance sooner than the exact one. */
enum { TINY_JOBS = 10, ROUNDS_BEFORE_EXACT = 3 };
/* With more jobs, rounding better prices gains more than searching does. */
enum { JOBS_FOR_ROUNDING = 2000 };
/* Where phi is out of the paper's reach, its schedule for this phi is extended. */
static const double STARTING_PHI = 0.45;

typedef struct Best {
    const SbCostModel *model;
    SbCostIncumbent incumbent;

    SbEffort effort;
    SbRandom random;
    bool has_hints; /* from prices for a schedule that meets the goal */
    SbPriceTask prices;
    bool prices_can_gain;
    SbPathAscent *paths;
    bool paths_can_gain;
    bool is_exact;

} Best;

static Best best_new(SbWork *work, const SbCostModel *model, SbGoal goal, double effort,
                     double seed) {
    double units = BASE_UNITS + UNITS_AN_OPTION * model->option_count;
    double reserve = 0.01 * sb_min(work->request->time_limit, 3) + 8e-7 * model->job_count +
                     2e-8 * model->option_count;
    Best best = {.model = model,
                 .incumbent = sb_cost_incumbent(work, model, goal),
                 .effort = sb_effort(work, effort, units, reserve),
                 .random = sb_random((uint64_t)seed, 0),
                 .prices = {.hints = SB_ZEROED(work, SbJobHint, model->job_count)},
                 .prices_can_gain = true,
                 .paths_can_gain = goal.phi == 1};
    sb_offer_cheapest_bound(work, &best.incumbent);
    return best;
}

static bool is_settled(const Best *best) {
    return best->is_exact || sb_incumbent_is_final(&best->incumbent.bounds);
}

/* A phase of counted work, also under a time limit. */
static SbEffort phase_of(const Best *best, double units) {
    const SbEffort *whole = &best->effort;
    return (SbEffort){.allowed = sb_min(units, whole->allowed - whole->spent),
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
static SbOutcome start_from_papers(SbWork *work, Best *best, double effort) {
    const SbCostModel *model = best->model;
    SbGoal goal = best->incumbent.goal;
    bool is_in_reach = !(goal.phi >= 0.5);
    SbOutcome strongest = {.guarantee = INFINITY};
    double units = sb_max(effort, 1) * (BASE_UNITS + UNITS_AN_OPTION * model->option_count);
    double windows = (double)model->option_count * model->class_size;
    if (sb_failed(work) || sb_time_is_up(work) || PAPERS_UNITS_A_WINDOW * windows > units ||
        (!is_in_reach && (is_settled(best) || !has_entries(model)))) {
        return strongest;
    }
    double deadline = shorten_deadline(work, PAPERS_SHARE_OF_TIME);
    SbPapers papers = sb_papers_new(work, model, SB_MINCOST_DEFAULT_EPSILON);
    SbOutcome outcome = {.schedule = sb_slots_new(work, model)};
    if (!sb_failed(work) && isinf(deadline)) {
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

typedef void Method(SbWork *work, SbCostIncumbent *incumbent, SbRandom *random, SbEffort *effort);

static void search_by(SbWork *work, Best *best, Method *method, double units) {
    SbEffort phase = phase_of(best, units);
    if (!is_settled(best) && !phase.is_over && phase.allowed > 0) {
        method(work, &best->incumbent, &best->random, &phase);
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
    SbCostIncumbent *incumbent = &best->incumbent;
    SbEffort phase = phase_of(best, units);
    if (is_settled(best) || phase.is_over) {
        return;
    }
    int version = best->prices.hint_version;
    sb_raise_prices(work, incumbent, &best->prices, &phase);
    best->has_hints = incumbent->meets_goal && best->prices.hint_version > 0;
    best->prices_can_gain = !best->prices.is_final || isnan(incumbent->goal.phi);
    sb_effort_join(work, &best->effort, &phase);
    if (dispatches && best->prices.hint_version > version && !is_settled(best) &&
        !sb_time_is_up(work)) {
        sb_dispatch_by_hints(work, incumbent, best->prices.hints);
    }
}

static void ascend_paths(SbWork *work, Best *best, double units) {
    if (is_settled(best) || best->effort.is_over) {
        return;
    }
    SbEffort phase = phase_of(best, units);
    if (best->paths == NULL) {
        best->paths = sb_path_ascent_new(work, &best->incumbent, best->prices.hints);
        phase.spent += UNITS_TO_BUILD_A_NODE * sb_paths_size(best->model);
    }
    double left = best->effort.allowed - best->effort.spent;
    best->paths_can_gain =
        best->paths != NULL && sb_ascend_paths(work, best->paths, &best->incumbent, &phase, left);
    sb_effort_join(work, &best->effort, &phase);
}

static void solve_exactly(SbWork *work, Best *best) {
    if (!is_settled(best)) {
        double deadline = shorten_deadline(work, EXACT_SHARE_OF_TIME);
        best->is_exact = sb_mincost_solve_exactly(work, &best->incumbent);
        work->deadline = deadline;
    }
}

static void run_round(SbWork *work, Best *best, double units) {
    double nodes = best->paths_can_gain ? sb_paths_size(best->model) : INFINITY;
    if (best->has_hints && units >= UNITS_A_NODE_FOR_PATHS * nodes) {

        double share = best->paths == NULL || !sb_order_is_all(&best->incumbent)
                           ? SEARCH_BESIDE_PATHS
                           : SEARCH_BESIDE_LABELS;
        search(work, best, share * units);
        ascend_paths(work, best, (1 - share) * units);
    } else if (isnan(best->incumbent.goal.phi)) {
        /* The bound comes last, since it is for the coverage that the search reaches. */
        raise_prices(work, best, PRICING_FOR_HINTS * units, true);
        search(work, best, (1 - PRICING_FOR_HINTS - PRICING_FOR_BOUND) * units);
        raise_prices(work, best, PRICING_FOR_BOUND * units, false);
    } else if (best->prices_can_gain) {
        double share = best->model->job_count > JOBS_FOR_ROUNDING ? PRICING_FOR_ROUNDING : PRICING;
        share = best->incumbent.meets_goal ? share : PRICING_FOR_OVERLOAD;
        double spent = best->effort.spent;
        raise_prices(work, best, share * units, true);
        search(work, best, units - sb_min(best->effort.spent - spent, share * units));
    } else {
        search(work, best, units);
    }
}

static void improve(SbWork *work, Best *best, SbResult *result) {
    const SbCostModel *model = best->model;
    if (sb_failed(work)) {
        return;
    }
    bool is_small = sb_subsets_suit(model) && !best->effort.is_over;
    double units = 2e4 * model->job_count + 2e3 * model->option_count;

    for (int round = 0; is_small && model->job_count > TINY_JOBS && round < ROUNDS_BEFORE_EXACT;
         round++) {
        run_round(work, best, units);
    }
    if (is_small) {
        solve_exactly(work, best);
    }
    while (!is_settled(best) && sb_spend(work, &best->effort, 0)) {
        /* The last round takes all that is left, so that its cooling is complete. */
        double left = sb_effort_left(&best->effort);
        left =
            isfinite(best->effort.allowed) ? left : sb_max(SHARE_OF_CLOCK * left, SHORTEST_ROUND);
        run_round(work, best, left < 3 * units ? left : units);
        units *= 2;
    }
    sb_path_ascent_free(work, best->paths);
    sb_price_task_free(work, &best->prices);
    if (work->failure.code == SB_NO_MEMORY && best->incumbent.meets_goal) {
        sb_recover(work);
        sb_remark(result, "the search ended early, for lack of memory");
    }
}

void sb_mincost_rescue(SbWork *work, const SbCostModel *model, SbGoal goal, SbResult *result) {
    double deadline = work->deadline;
    work->deadline = INFINITY; /* a named algorithm does not use up its time limit */
    Best best = best_new(work, model, goal, 1, 1);
    work->deadline = deadline;
    sb_dispatch_by_rules(work, &best.incumbent, BASE_UNITS);
    improve(work, &best, result);
    sb_report_incumbent(work, &best.incumbent, result);
}

void sb_solve_mincost_best(SbWork *work, const double *values, SbResult *result) {
    (void)values;
    const SbCostModel *model = sb_cost_model(work);
    if (model == NULL) {
        return;
    }
    SbGoal goal = {sb_parameter(work, "phi"), sb_parameter(work, "budget")};
    assert(isnan(goal.phi) != isnan(goal.budget));
    double effort = sb_parameter(work, "effort");
    Best best = best_new(work, model, goal, effort, sb_parameter(work, "seed"));
    if (!is_settled(&best)) {
        double units = isinf(work->deadline) ? BASE_UNITS : sb_effort_left(&best.effort) / 5;
        sb_dispatch_by_rules(work, &best.incumbent, effort > 0 ? units : BASE_UNITS);
    }

    SbOutcome outcome = start_from_papers(work, &best, effort);
    if (!is_settled(&best) && !best.incumbent.meets_goal && !sb_time_is_up(work)) {
        extend_incumbent(work, &best);
    }
    improve(work, &best, result);
    if (!sb_failed(work) && isnan(goal.phi)) {
        sb_offer_cheapest_bound(work, &best.incumbent);
    }
    sb_report_incumbent(work, &best.incumbent, result);
    if (result->status != SB_INFEASIBLE && isfinite(outcome.guarantee)) {
        sb_report_guarantee(work, model, &outcome, result);
    }
}
