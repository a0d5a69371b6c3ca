#include "mincost/named.h"

#include "mincost/best.h"
#include "mincost/bound/price_ascent.h"
#include "mincost/papers/papers.h"

/* The paper bounds C* alone. A short ascent bounds the schedules that cover as little as ours. */
static SbCostBound bound_coverage(SbWork *work, const SbCostModel *model, double coverage,
                                  SbSlots *schedule) {
    double options = model->option_count;
    double units = sb_lesser(400 * options * model->job_count, 4e6 + 200 * options);
    SbEffort effort = {.allowed = units, .deadline = INFINITY};
    SbDemand demand = sb_demand_to_prove(work, model, coverage);
    SbCostBound bound = sb_cheapest_bound(work, coverage);
    if (bound.value < schedule->cost && sb_slots_sort(work, model, schedule)) {
        sb_raise_prices(work, model, &(SbPricing){.demand = demand, .schedule = schedule}, &effort,
                        &bound);
    }
    return bound;
}

static void solve(SbWork *work, SbPaperAlgorithm *algorithm, const double *values,
                  SbResult *result) {
    const SbCostModel *model = sb_cost_model(work);
    if (sb_must_stop(work)) {
        return;
    }
    SbGoal goal = {values[SB_MINCOST_PHI], values[SB_MINCOST_BUDGET]};
    SbPapers papers = sb_papers_new(work, model, values[SB_MINCOST_EPSILON]);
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
        double coverage = isnan(goal.phi) ? sb_slots_coverage(model, &outcome.schedule) : goal.phi;
        SbCostBound bound = bound_coverage(work, model, coverage, &outcome.schedule);
        sb_report_slots(work, model, &outcome.schedule, bound, result);
    }
    sb_report_guarantee(work, papers.hopeless_job, &outcome, result);
}

void sb_solve_bisect(SbWork *work, const double *values, SbResult *result) {
    solve(work, sb_bisect, values, result);
}

void sb_solve_trim(SbWork *work, const double *values, SbResult *result) {
    solve(work, sb_trim, values, result);
}

void sb_solve_enumerate(SbWork *work, const double *values, SbResult *result) {
    solve(work, sb_enumerate, values, result);
}
