/* `best`: priority rules and the paper's schedules first, then the rounds of rounds.h. */
#include "mincost/best.h"

#include <assert.h>

#include "mincost/bounds/bounds.h"
#include "mincost/heuristics/dispatch.h"
#include "mincost/heuristics/timing.h"
#include "mincost/report.h"
#include "mincost/rounds.h"
#include "toolkit/tasks.h"

/* What effort = 1 buys. */
static const double BASE_UNITS = 1e9;
static const double UNITS_AN_OPTION = 2000;
/* What effort = 0 buys where the rules give no schedule. */
static const double UNITS_FOR_ANY_SCHEDULE = 2.5e8;
static const double RULES_SHARE_OF_TIME = 0.2;
static const double PAPERS_SHARE_OF_TIME = 0.4;
/* A bisection takes some ten probes, and each at least opens every window on every machine. */
static const double PAPERS_UNITS_A_WINDOW = 1200;
/* Where phi is out of the paper's reach, its schedule for this phi is extended. */
static const double STARTING_PHI = 0.45;

static double units_for(const SbCostModel *model) {
    return BASE_UNITS + UNITS_AN_OPTION * model->option_count;
}

static SbCostRun run_new(SbWork *work, const SbCostModel *model, SbGoal goal, double effort,
                         double seed) {
    double reserve = 0.01 * sb_min(work->request->time_limit, 3) + 8e-7 * model->job_count +
                     2e-8 * model->option_count;
    SbCostRun run = {.work = work,
                     .incumbent = sb_cost_incumbent(work, model, goal),
                     .effort = sb_effort(work, effort, units_for(model), reserve),
                     .seed = (uint64_t)seed};
    sb_offer_cheapest_bound(work, &run.incumbent);
    return run;
}

static void dispatch(SbWork *work, SbCostIncumbent *own, const void *context, void *note) {
    (void)context;
    (void)note;
    bool by_clock = isfinite(work->deadline) && sb_parameter(work, "effort") > 0;
    sb_dispatch_by_rules(work, own,
                         by_clock
                             ? RULES_SHARE_OF_TIME * SB_UNITS_A_SECOND * (work->deadline - sb_now())
                             : BASE_UNITS);
}

/* Offers the paper's schedules, and notes the SbOutcome with the best guarantee, if one finished.
 */
static void start_from_papers(SbWork *work, SbCostIncumbent *own, const void *context, void *note) {
    (void)context;
    SbOutcome *strongest = note;
    const SbCostModel *model = own->model;
    SbGoal goal = own->goal;
    bool is_in_reach = !(goal.phi >= 0.5);
    double units = sb_max(sb_parameter(work, "effort"), 1) * units_for(model);
    if (PAPERS_UNITS_A_WINDOW * model->option_count * model->class_size > units) {
        return;
    }
    double deadline = work->deadline;
    double now = sb_now();
    work->deadline = now + PAPERS_SHARE_OF_TIME * (deadline - now);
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
        if (goal.phi < 0.5 && outcome.guarantee < strongest->guarantee &&
            !isinf(strongest->relaxation)) {
            *strongest = outcome;
        }
        sb_offer_slots(work, own, &outcome.schedule);
    }
    work->deadline = deadline;
    if (work->failure.code == SB_OUT_OF_TIME) {
        sb_recover(work);
    }
    sb_prober_free(work, papers.prober);
    sb_release(work, outcome.schedule.slots);
}

static void take_start(SbWork *work, SbCostIncumbent *incumbent) {
    SbSlots start = sb_slots_new(work, incumbent->model);
    incumbent->bounds.method = "start";
    if (!sb_failed(work) &&
        sb_slots_from_pieces(work, incumbent->model, work->start, work->start_count, &start) &&
        sb_time_schedule(work, incumbent->model, &start)) {
        sb_cut_and_offer(work, incumbent, &start);
    }
    sb_release(work, start.slots);
}

/* A lack of memory fails only a run that has no schedule. */
static void improve(SbCostRun *run, SbResult *result) {
    SbWork *work = run->work;
    if (!sb_failed(work)) {
        if (!run->incumbent.meets_goal && run->effort.allowed == 0) {
            run->effort =
                (SbEffort){.allowed = UNITS_FOR_ANY_SCHEDULE, .deadline = run->effort.deadline};
            run->takes_any = true;
        }
        sb_effort_agree(work, &run->effort);
        sb_run_cost_rounds(run);
    }
    if (run->shortage.code == SB_OK || (sb_failed(work) && work->failure.code != SB_NO_MEMORY)) {
        return;
    }
    sb_recover(work);
    if (run->incumbent.meets_goal) {
        sb_remark(result, "a part of the search ended early, for lack of memory");
    } else {
        sb_fail(work, SB_NO_MEMORY, "%s", run->shortage.message);
    }
}

void sb_mincost_rescue(SbWork *work, const SbCostModel *model, SbGoal goal, SbResult *result) {
    double deadline = work->deadline;
    work->deadline = INFINITY; /* a named algorithm does not use up its time limit */
    SbCostRun run = run_new(work, model, goal, 1, 1);
    work->deadline = deadline;
    sb_dispatch_by_rules(work, &run.incumbent, BASE_UNITS);
    improve(&run, result);
    sb_report_incumbent(work, &run.incumbent, result);
}

static void deliver(void *context, SbResult *result) {
    const SbCostRun *run = context;
    sb_report_incumbent(run->work, &run->incumbent, result);
}

void sb_solve_mincost_best(SbWork *work, const double *values, SbResult *result) {
    (void)values;
    const SbCostModel *model = sb_cost_model(work);
    if (model == NULL) {
        return;
    }
    SbGoal goal = {sb_parameter(work, "phi"), sb_parameter(work, "budget")};
    assert(isnan(goal.phi) != isnan(goal.budget));
    SbCostRun run =
        run_new(work, model, goal, sb_parameter(work, "effort"), sb_parameter(work, "seed"));
    const SbIncumbent *bounds = &run.incumbent.bounds;
    sb_incumbent_attach(&run.incumbent.bounds, deliver, &run);
    if (work->start_count > 0) {
        take_start(work, &run.incumbent);
    }
    if (!sb_incumbent_is_final(bounds)) {
        sb_run_lone_step(&run, &run.incumbent,
                         (SbLoneStep){.run = dispatch, .method = "priority rules"});
    }
    SbOutcome outcome = {.guarantee = INFINITY};
    if (!sb_failed(work) &&
        (!(goal.phi >= 0.5) || (!sb_incumbent_is_final(bounds) && sb_has_entries(model)))) {
        /* The guarantee is due even if the schedule is already good enough. */
        bool is_ending = work->is_ending;
        work->is_ending = work->is_interrupted;
        sb_run_lone_step(
            &run, &run.incumbent,
            (SbLoneStep){start_from_papers, "two phases", NULL, &outcome, sizeof outcome});
        work->is_ending = work->is_ending || is_ending;
    }
    improve(&run, result);
    if (!sb_failed(work) && isnan(goal.phi)) {
        sb_offer_cheapest_bound(work, &run.incumbent);
    }
    if (run.incumbent.meets_goal) {
        sb_deliver(work, result);
    } else {
        sb_report_incumbent(work, &run.incumbent, result);
    }
    if (result->status != SB_INFEASIBLE && isfinite(outcome.guarantee)) {
        sb_report_guarantee(work, model, &outcome, result);
    }
}
