#include "exact/arcs/node.h"

#include <math.h>
#include <string.h>

#include "exact/arcs/branching.h"

/* A stage costs a few steps and room in the certificate, so it waits for the gap to fall this far.
 */
static const double STAGE_GAP = 0.4;
static const double LEAST_UNITS_TO_REDUCE = 5e4; /* of a pass; a smaller graph is cheap as it is */
static const double LINK_ACCURACY = 0.03; /* the linked graph changes the multipliers anyway */
enum { STAGE_PASSES = 4, LINK_PASSES = 10 };

bool sb_node_solver_open(SbNodeSolver *solver, SbWork *work, double coverage, double period,
                         double scale, double cutoff) {
    *solver = (SbNodeSolver){.proof = {.work = work, .cutoff = cutoff}};
    if (sb_arc_problem(work, coverage, period, scale, &solver->proof.problem)) {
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
        sb_release(work, solver->proof.problem.windows);
        sb_release(work, solver->values);
    }
    *solver = (SbNodeSolver){0};
}

static bool is_open(const SbNodeSolver *solver) {
    return solver->subproblem.graph.node_count > 0 && !sb_failed(solver->proof.work);
}

void sb_node_begin(SbNodeSolver *solver, SbSubproblem subproblem, bool may_link) {
    sb_graph_free(solver->proof.work, &solver->subproblem.graph);
    solver->subproblem = subproblem;
    solver->count = SB_BRANCH_VALUES;
    memset(solver->values, 0, SB_BRANCH_VALUES * sizeof(double));
    solver->may_link = may_link && !subproblem.graph.is_linked;
    solver->can_branch = false;
    solver->staged_gap = INFINITY;
    if (is_open(solver)) {
        sb_ascent_start(&solver->ascent, &solver->subproblem.graph, subproblem.multipliers);
    }
}

static void add_stage(SbNodeSolver *solver, bool links) {
    SbArcAscent *ascent = &solver->ascent;
    size_t size = sb_stage_size(&solver->proof.problem);
    double *values =
        sb_resize(solver->proof.work, solver->values, solver->count + size, sizeof *values);
    if (values == NULL) {
        return;
    }
    solver->values = values;
    double *stage = memcpy(values + solver->count, ascent->stage, size * sizeof *values);
    stage[0] = links;
    solver->count += size;
    solver->staged_gap = sb_ascent_gap(ascent);
    ascent->units += STAGE_PASSES * sb_pass_units(&solver->subproblem.graph);
    sb_apply_stage(&solver->proof, &solver->subproblem, stage);
    if (links && solver->subproblem.graph.is_linked) {
        ascent->units += LINK_PASSES * sb_pass_units(&solver->subproblem.graph);
        sb_ascent_start(ascent, &solver->subproblem.graph, stage + 1);
        solver->staged_gap = INFINITY;
    } else {
        sb_ascent_follow_stage(ascent);
    }
}

void sb_node_record(SbNodeSolver *solver) {
    if (is_open(solver) && sb_ascent_gap(&solver->ascent) < solver->staged_gap) {
        add_stage(solver, false);
    }
}

static bool spend(SbNodeSolver *solver, SbEffort *effort) {
    double units = solver->ascent.units + solver->ascent.bundle.units;
    solver->ascent.units = solver->ascent.bundle.units = 0;
    return sb_spend(solver->proof.work, effort, units);
}

bool sb_node_solve(SbNodeSolver *solver, double accuracy, SbEffort *effort) {
    SbArcAscent *ascent = &solver->ascent;
    double first_gap = sb_min(sb_ascent_gap(ascent), solver->staged_gap);
    while (is_open(solver)) {
        if (!spend(solver, effort)) {
            return false;
        }
        if (sb_ascend(ascent, &solver->subproblem.graph,
                      solver->may_link ? sb_max(accuracy, LINK_ACCURACY) : accuracy)) {
            if (sb_ascent_gap(ascent) < STAGE_GAP * sb_min(first_gap, solver->staged_gap) &&
                sb_pass_units(&solver->subproblem.graph) > LEAST_UNITS_TO_REDUCE) {
                add_stage(solver, false);
            }
        } else if (solver->may_link) {
            solver->may_link = false;
            add_stage(solver, true);
            first_gap = sb_ascent_gap(ascent);
        } else {
            sb_node_record(solver);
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
        solver->values[SB_BRANCH_BY_CLASS] = branch.is_by_class;
        solver->values[SB_BRANCH_THRESHOLD] = branch.threshold;
    }
    spend(solver, effort);
}
