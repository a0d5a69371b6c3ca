/* From a goal to an outcome. A budget is met by bisection on phi. The cost of the paper's schedules
 * need not rise with phi, so that gives the best of the points tried and no proved maximum. */
#include "mincost/papers/papers.h"

#include "mincost/papers/bisection.h"

static const double FINEST_TOLERANCE = 1e-4;

typedef struct Search {
    SbPapers alone;
    SbPaperAlgorithm *algorithm;
    SbGoal goal;
    SbOutcome *outcome;
} Search;

/* The reading's value is the coverage, or NaN if the schedule is too dear or missing. */
static SbReading test_phi(SbWork *work, void *context, double phi) {
    const Search *search = context;
    const SbCostModel *model = search->alone.model;
    SbOutcome *outcome = search->outcome;
    search->algorithm(work, &search->alone, phi, outcome);
    if (outcome->is_found && sb_meets_goal(work, model, search->goal, &outcome->schedule)) {
        return (SbReading){sb_slots_coverage(model, &outcome->schedule), 1};
    }
    return (SbReading){NAN, -1};
}

static void fit_budget(SbWork *work, const SbPapers *papers, SbPaperAlgorithm *algorithm,
                       double budget, SbOutcome *outcome) {
    const SbCostModel *model = papers->model;
    Search search = {*papers, algorithm, {NAN, budget}, outcome};
    search.alone.in_team = false;
    search.alone.traced = NULL;
    double lightest = INFINITY;
    for (int32_t job = 0; job < model->job_count; job++) {
        lightest = model->weight[job] > 0 ? sb_min(lightest, model->weight[job]) : lightest;
    }
    SbBisection bisection = {.low = 0,
                             .high = 0.5,
                             .tolerance = sb_max(papers->epsilon, FINEST_TOLERANCE),
                             .floor = sb_max(sb_min(lightest / model->total_weight, 1) / 4, 1e-9),
                             .test = test_phi,
                             .context = &search,
                             .in_team = papers->in_team,
                             .traced = papers->traced};
    if (sb_run_bisection(work, &bisection)) {
        search.alone.in_team = papers->in_team;
        algorithm(work, &search.alone, bisection.best_low.at, outcome);
    }
}

void sb_pursue_goal(SbWork *work, const SbPapers *papers, SbPaperAlgorithm *algorithm, SbGoal goal,
                    SbOutcome *outcome) {
    if (isnan(goal.phi)) {
        fit_budget(work, papers, algorithm, goal.budget, outcome);
    } else {
        algorithm(work, papers, goal.phi, outcome);
    }
}
