#include "exact/arcs/node.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "exact/arcs/branching.h"
#include "exact/arcs/cuts.h"

/* A stage costs a few steps and room in the certificate, so it waits for the gap to fall this far.
 */
static const double STAGE_GAP = 0.4;
static const double LEAST_UNITS_TO_REDUCE = 5e4; /* of a pass; a smaller graph is cheap as it is */
static const double PASSING_ACCURACY = 0.03; /* a rebuilt graph changes the multipliers anyway */
/* Periods are cut when they lose this share of the gap, or when the graph stays this small. */
static const double LOSS_TO_REFINE = 0.2;
static const double FEW_PLACES = 2e4;
/* Rounds of cuts go on while each closes this share of the gap, over the accuracy. */
static const double CUT_GAIN = 8;
enum { STAGE_PASSES = 4, REBUILD_PASSES = 10, PARTS = 4 };

bool sb_node_solver_open(SbNodeSolver *solver, SbWork *work, double coverage, double first_period,
                         double scale) {
    *solver = (SbNodeSolver){.proof = {.work = work, .first_period = first_period}};
    if (sb_arc_problem(work, coverage, scale, &solver->proof.problem)) {
        solver->ascent = sb_ascent_new(&solver->proof);
        solver->values = SB_ZEROED(work, double, SB_BRANCH_VALUES);
    }
    return solver->values != NULL && !sb_failed(work);
}

void sb_node_solver_close(SbNodeSolver *solver) {
    SbWork *work = solver->proof.work;
    if (work != NULL) {
        sb_ascent_free(&solver->ascent);
        sb_graph_free(work, &solver->subproblem.graph);
        sb_labels_free(work, &solver->proof.labels);
        sb_arc_problem_free(work, &solver->proof.problem);
        sb_release(work, solver->values);
    }
    *solver = (SbNodeSolver){0};
}

static bool is_open(const SbNodeSolver *solver) {
    return solver->subproblem.graph.node_count > 0 && !sb_failed(solver->proof.work);
}

void sb_node_begin(SbNodeSolver *solver, SbSubproblem subproblem, bool may_link,
                   double most_places) {
    sb_graph_free(solver->proof.work, &solver->subproblem.graph);
    solver->subproblem = subproblem;
    solver->count = SB_BRANCH_VALUES;
    memset(solver->values, 0, SB_BRANCH_VALUES * sizeof(double));
    solver->may_link = may_link;
    solver->may_refine = true;
    solver->most_places = most_places;
    solver->can_branch = false;
    solver->staged_gap = solver->cut_gap = INFINITY;
    if (is_open(solver)) {
        sb_ascent_start(&solver->ascent, &solver->subproblem.graph, subproblem.stage);
    }
}

static void add_stage(SbNodeSolver *solver, int action) {
    SbArcAscent *ascent = &solver->ascent;
    size_t size = sb_stage_size(&solver->proof.problem, ascent->stage);
    double *values =
        sb_resize(solver->proof.work, solver->values, solver->count + size, sizeof *values);
    if (values == NULL) {
        return;
    }
    solver->values = values;
    double *stage = memcpy(values + solver->count, ascent->stage, size * sizeof *values);
    stage[0] = action;
    sb_drop_idle_cuts(&solver->proof.problem, stage);
    solver->count += sb_stage_size(&solver->proof.problem, stage);
    solver->staged_gap = sb_ascent_gap(ascent);
    ascent->units += STAGE_PASSES * sb_pass_units(&solver->subproblem.graph);
    SbArcGraph old = solver->subproblem.graph;
    sb_apply_stage(&solver->proof, &solver->subproblem, stage);
    const SbArcGraph *graph = &solver->subproblem.graph;
    if (is_open(solver) && (graph->period < old.period || graph->is_linked != old.is_linked)) {
        ascent->units += REBUILD_PASSES * sb_pass_units(graph);
        sb_ascent_start(ascent, &solver->subproblem.graph, stage);
        solver->staged_gap = solver->cut_gap = INFINITY;
    } else {
        /* With a lower cutoff the action might succeed, and later stages would not fit. */
        stage[0] = 0;
        solver->may_refine = solver->may_refine && abs(action) <= 1;
        solver->may_link = solver->may_link && action != -1;
        sb_ascent_follow_stage(ascent);
    }
}

void sb_node_record(SbNodeSolver *solver) {
    if (is_open(solver) && sb_ascent_gap(&solver->ascent) < solver->staged_gap) {
        add_stage(solver, 0);
    }
}

static bool spend(SbNodeSolver *solver, SbEffort *effort) {
    double units = solver->ascent.units + solver->ascent.bundle.units;
    solver->ascent.units = solver->ascent.bundle.units = 0;
    return sb_spend(solver->proof.work, effort, units);
}

static bool can_link(const SbNodeSolver *solver) {
    const SbArcGraph *graph = &solver->subproblem.graph;
    return solver->may_link && !graph->is_linked && graph->period <= graph->problem->shortest;
}

/* For a graph that has just been reduced. */
static int next_action(SbNodeSolver *solver) {
    const SbArcGraph *graph = &solver->subproblem.graph;
    int parts = (int)sb_min(graph->period, PARTS);
    double places = (double)parts * graph->node_count;
    /* Only links see the setups. */
    if (graph->problem->shop != NULL && graph->problem->shop->has_setups && can_link(solver)) {
        return -1;
    }
    if (solver->may_refine && parts > 1 && places <= solver->most_places &&
        (places <= FEW_PLACES || graph->period > graph->problem->shortest ||
         sb_loss_by_periods(&solver->ascent, graph->period) >
             LOSS_TO_REFINE * sb_ascent_gap(&solver->ascent))) {
        return graph->is_linked ? -parts : parts;
    }
    return can_link(solver) ? -1 : 0;
}

bool sb_node_solve(SbNodeSolver *solver, double accuracy, SbEffort *effort) {
    SbArcAscent *ascent = &solver->ascent;
    const SbArcGraph *graph = &solver->subproblem.graph;
    double first_gap = sb_min(sb_ascent_gap(ascent), solver->staged_gap);
    while (is_open(solver)) {
        if (!spend(solver, effort)) {
            return false;
        }
        if (sb_ascend(ascent, graph,
                      can_link(solver) || graph->period > 1 ? sb_max(accuracy, PASSING_ACCURACY)
                                                            : accuracy)) {
            if (sb_ascent_gap(ascent) < STAGE_GAP * sb_min(first_gap, solver->staged_gap) &&
                sb_pass_units(graph) > LEAST_UNITS_TO_REDUCE) {
                add_stage(solver, 0);
            }
            continue;
        }
        double gap = sb_ascent_gap(ascent);
        if (ascent->most_cuts > 0 && gap >= 0 &&
            gap < (1 - CUT_GAIN * accuracy) * solver->cut_gap && sb_separate_cuts(ascent, graph)) {
            solver->cut_gap = gap;
            sb_node_record(solver);
            if (is_open(solver)) {
                sb_ascent_resume(ascent, graph);
            }
            continue;
        }
        sb_node_record(solver);
        int action = is_open(solver) ? next_action(solver) : 0;
        if (action == 0) {
            break;
        }
        add_stage(solver, action);
        first_gap = sb_ascent_gap(ascent);
    }
    spend(solver, effort);
    return true;
}

void sb_node_choose_branch(SbNodeSolver *solver, SbEffort *effort) {
    SbBranch branch;
    solver->can_branch =
        is_open(solver) && sb_choose_branch(&solver->ascent, &solver->subproblem.graph, &branch);
    if (solver->can_branch) {
        solver->values[SB_BRANCH_JOB] = branch.job;
        solver->values[SB_BRANCH_BY_WINDOW] = branch.is_by_window;
        solver->values[SB_BRANCH_THRESHOLD] = branch.threshold;
    }
    spend(solver, effort);
}
