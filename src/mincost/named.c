#include "mincost/named.h"

#include "mincost/best.h"
#include "mincost/bounds/bounds.h"
#include "mincost/report.h"

/* The paper bounds C* alone. A short ascent bounds the schedules that cover as little as ours. */
static void report_with_bound(SbWork *work, const SbCostModel *model, SbGoal goal, SbSlots schedule,
                              SbResult *result) {
    SbCostIncumbent incumbent = {sb_incumbent(work), model, goal, schedule, true};
    double options = model->option_count;
    double units = sb_min(1e6 + 2000 * options * model->job_count, 1e7 + 1000 * options);
    SbEffort effort = {.allowed = units, .deadline = INFINITY};
    sb_offer_cheapest_bound(work, &incumbent);
    if (incumbent.bounds.bound < schedule.cost) {
        SbPriceTask task = {0};
        sb_raise_prices(work, &incumbent, &task, &effort);
        sb_price_task_free(work, &task);
    }
    sb_report_incumbent(work, &incumbent, result);
}

static void solve(SbWork *work, SbPaperAlgorithm *algorithm, SbResult *result) {
    const SbCostModel *model = sb_cost_model(work);
    if (sb_must_stop(work)) {
        return;
    }
    SbGoal goal = {sb_parameter(work, "phi"), sb_parameter(work, "budget")};
    SbPapers papers = sb_papers_new(work, model, sb_parameter(work, "epsilon"));
    papers.in_team = true;
    papers.traced = work->request->wants_trace ? result : NULL;
    SbOutcome outcome = {.schedule = sb_slots_new(work, model)};
    if (sb_must_stop(work)) {
        return;
    }
    sb_pursue_goal(work, &papers, algorithm, goal, &outcome);
    sb_prober_free(work, papers.prober);
    if (!sb_team_leave(work) || sb_failed(work)) {
        return;
    }
    if (!outcome.is_found) {
        sb_mincost_rescue(work, model, goal, result);
        if (result->status == SB_INFEASIBLE) {
            return;
        }
    } else {
        report_with_bound(work, model, goal, outcome.schedule, result);
    }
    sb_report_guarantee(work, model, &outcome, result);
}

void sb_solve_bisect(SbWork *work, const double *values, SbResult *result) {
    (void)values;
    solve(work, sb_bisect, result);
}

void sb_solve_trim(SbWork *work, const double *values, SbResult *result) {
    (void)values;
    solve(work, sb_trim, result);
}

void sb_solve_enumerate(SbWork *work, const double *values, SbResult *result) {
    (void)values;
    solve(work, sb_enumerate, result);
}
