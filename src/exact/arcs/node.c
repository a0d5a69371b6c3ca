#include "exact/arcs/node.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "exact/arcs/branching.h"
#include "exact/arcs/cuts.h"
#include "exact/arcs/solution.h"

/* A stage costs a few steps and room in the certificate, so it waits for the gap to fall this far.
 */
static const double STAGE_GAP = 0.6;
static const double LEAST_UNITS_TO_REDUCE = 5e4; /* of a pass; a smaller graph is cheap as it is */
static const double PASSING_ACCURACY = 0.03; /* a rebuilt graph changes the multipliers anyway */
static const double STALL_GAIN = 0.04;       /* of the gap, in a few steps */
/* Periods are cut when they lose this share of the gap, or when the graph stays this small. */
static const double LOSS_TO_REFINE = 0.2;
static const double FEW_PLACES = 2e4;
static const double ARCS_A_PLACE = 16; /* take as much memory */
static const double REBUILD_WORTH = 4; /* times its own duration must be left */
enum { UNITS_TO_LINK = 20, UNITS_TO_LINK_BY_CALENDAR = 60 }; /* for each arc that is tried */
/* Rounds of cuts go on while each closes this share of the gap, over the accuracy. */
static const double CUT_GAIN = 8;
enum { STAGE_PASSES = 4, REBUILD_PASSES = 10, PARTS = 4, STALL_STEPS = 6 };

bool sb_node_solver_open(SbNodeSolver *solver, SbWork *work, double coverage, double first_period,
                         double scale, double unit) {
    *solver = (SbNodeSolver){.proof = {.work = work, .first_period = first_period}};
    if (sb_arc_problem(work, coverage, scale, unit, &solver->proof.problem)) {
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

static void begin_graph(SbNodeSolver *solver, const double *stage) {
    sb_ascent_start(&solver->ascent, &solver->subproblem.graph, stage);
    solver->first_gap = solver->recent_gap = sb_ascent_gap(&solver->ascent);
    solver->staged_gap = solver->cut_gap = INFINITY;
    solver->steps = 0;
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
    solver->can_branch = solver->is_last_graph = false;
    if (is_open(solver)) {
        begin_graph(solver, subproblem.stage);
    }
}

static double link_units(const SbArcGraph *graph, double arcs) {
    const SbShop *shop = graph->problem->shop;
    return arcs * (shop != NULL && shop->has_calendars ? UNITS_TO_LINK_BY_CALENDAR : UNITS_TO_LINK);
}

/* Puts the best multipliers after the values. NULL if the run has failed. */
static double *write_stage(SbNodeSolver *solver, int action) {
    SbArcAscent *ascent = &solver->ascent;
    size_t size = sb_stage_size(&solver->proof.problem, ascent->stage);
    double *values =
        sb_resize(solver->proof.work, solver->values, solver->count + size, sizeof *values);
    if (values == NULL) {
        return NULL;
    }
    solver->values = values;
    double *stage = memcpy(values + solver->count, ascent->stage, size * sizeof *values);
    stage[0] = action;
    sb_drop_idle_cuts(&solver->proof.problem, stage);
    return stage;
}

static void add_stage(SbNodeSolver *solver, int action) {
    SbArcAscent *ascent = &solver->ascent;
    double *stage = write_stage(solver, action);
    if (stage == NULL) {
        return;
    }
    solver->count += sb_stage_size(&solver->proof.problem, stage);
    solver->staged_gap = sb_ascent_gap(ascent);
    ascent->units += STAGE_PASSES * sb_pass_units(&solver->subproblem.graph);
    SbArcGraph old = solver->subproblem.graph;
    sb_apply_stage(&solver->proof, &solver->subproblem, stage);
    const SbArcGraph *graph = &solver->subproblem.graph;
    if (is_open(solver) && (graph->period < old.period || graph->is_linked != old.is_linked)) {
        ascent->units += REBUILD_PASSES * sb_pass_units(graph) +
                         (graph->is_linked && graph->problem->shop != NULL
                              ? link_units(graph, 2.0 * sb_arc_count(graph))
                              : 0);
        begin_graph(solver, stage);
    } else {
        /* With a lower cutoff the action might succeed, and later stages would not fit. */
        stage[0] = 0;
        solver->may_refine = solver->may_refine && abs(action) <= 1;
        solver->may_link = solver->may_link && action != -1;
        sb_ascent_follow_stage(ascent);
    }
}

static bool has_gained(const SbNodeSolver *solver) {
    return is_open(solver) && sb_ascent_gap(&solver->ascent) < solver->staged_gap;
}

static void record(SbNodeSolver *solver) {
    if (has_gained(solver)) {
        add_stage(solver, 0);
    }
}

size_t sb_node_report(SbNodeSolver *solver, double *bound) {
    const double *stage = has_gained(solver) ? write_stage(solver, 0) : NULL;
    *bound = sb_max(solver->subproblem.bound,
                    stage != NULL ? sb_min(solver->ascent.value, solver->proof.cutoff) : 0);
    return solver->count + (stage != NULL ? sb_stage_size(&solver->proof.problem, stage) : 0);
}

static bool spend(SbNodeSolver *solver, SbEffort *effort) {
    double units = solver->ascent.units + solver->ascent.bundle.units;
    solver->ascent.units = solver->ascent.bundle.units = 0;
    return sb_spend(solver->proof.work, effort, units);
}

/* Building a linked graph cannot be interrupted. */
static bool can_afford(const SbNodeSolver *solver, double arcs) {
    double seconds = solver->proof.work->deadline - sb_now();
    return (solver->proof.problem.shop == NULL || arcs <= ARCS_A_PLACE * solver->most_places) &&
           REBUILD_WORTH * link_units(&solver->subproblem.graph, arcs) <
               seconds * SB_UNITS_A_SECOND;
}

/* With each period cut into parts. The jobs of other families share their arcs. */
static bool can_link(const SbNodeSolver *solver, int parts) {
    const SbArcGraph *graph = &solver->subproblem.graph;
    const SbShop *shop = graph->problem->shop;
    double jobs = graph->problem->job_count;
    double families =
        shop != NULL && shop->has_setups ? sb_max(shop->instance->family_count, 1) : 1;
    return solver->may_link && !graph->is_linked &&
           graph->period / parts <= graph->problem->shortest &&
           can_afford(solver, (double)parts * graph->node_count * (families + jobs / families) / 2);
}

/* For a graph that has just been reduced. */
static int next_action(SbNodeSolver *solver) {
    const SbArcGraph *graph = &solver->subproblem.graph;
    const SbShop *shop = graph->problem->shop;
    int parts = (int)sb_min(graph->period, PARTS);
    double places = (double)parts * graph->node_count;
    /* Only links see the setups, and their rules keep a large graph from growing further. */
    for (int cut = 1; shop != NULL && shop->has_setups && cut <= parts; cut *= 2) {
        if ((cut == 1 || solver->may_refine) && can_link(solver, cut)) {
            return -cut;
        }
    }
    if (can_link(solver, 1) && places > FEW_PLACES && graph->period > PARTS) {
        return -1;
    }
    if (solver->may_refine && parts > 1 && places <= solver->most_places &&
        can_afford(solver, (double)parts * sb_arc_count(graph)) &&
        (places <= FEW_PLACES || graph->period > graph->problem->shortest ||
         sb_loss_by_periods(&solver->ascent, graph->period) >
             LOSS_TO_REFINE * sb_ascent_gap(&solver->ascent))) {
        return graph->is_linked ? -parts : parts;
    }
    return can_link(solver, 1) ? -1 : 0;
}

/* The last steps gained little, against both the gap and the gain on this graph. */
static bool has_stalled(SbNodeSolver *solver) {
    if (++solver->steps % (STALL_STEPS + solver->ascent.bundle.row_count / 10) != 0) {
        return false;
    }
    double gap = sb_ascent_gap(&solver->ascent);
    double gain = solver->recent_gap - gap;
    solver->recent_gap = gap;
    return gain > 0 && gain < STALL_GAIN * sb_min(gap, 2 * (solver->first_gap - gap));
}

static bool add_cuts(SbNodeSolver *solver, double accuracy) {
    SbArcAscent *ascent = &solver->ascent;
    double gap = sb_ascent_gap(ascent);
    if (ascent->most_cuts == 0 || gap < 0 || gap >= (1 - CUT_GAIN * accuracy) * solver->cut_gap ||
        !sb_separate_cuts(ascent, &solver->subproblem.graph)) {
        return false;
    }
    solver->cut_gap = gap;
    record(solver);
    if (is_open(solver)) {
        sb_ascent_resume(ascent, &solver->subproblem.graph);
    }
    return true;
}

bool sb_node_solve(SbNodeSolver *solver, double accuracy, SbEffort *effort) {
    SbArcAscent *ascent = &solver->ascent;
    const SbArcGraph *graph = &solver->subproblem.graph;
    while (is_open(solver)) {
        if (!spend(solver, effort)) {
            return false;
        }
        bool is_passing = !solver->is_last_graph && (can_link(solver, 1) || graph->period > 1);
        if (!(is_passing && has_stalled(solver)) &&
            sb_ascend(ascent, graph, is_passing ? sb_max(accuracy, PASSING_ACCURACY) : accuracy)) {
            if (sb_ascent_gap(ascent) < STAGE_GAP * sb_min(solver->first_gap, solver->staged_gap) &&
                sb_pass_units(graph) > LEAST_UNITS_TO_REDUCE) {
                add_stage(solver, 0);
            }
            continue;
        }
        if (add_cuts(solver, accuracy)) {
            continue;
        }
        record(solver);
        int action = is_open(solver) ? next_action(solver) : 0;
        solver->is_last_graph = action == 0;
        if (action != 0) {
            add_stage(solver, action);
        } else if (!is_passing) {
            break;
        }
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
