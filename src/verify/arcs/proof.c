#include "verify/arcs/proof.h"

#include <math.h>

#include "verify/proofs.h"

enum { MOST_PARTS = 16 };

static bool is_power_of_two(double value, double most) {
    return value >= 1 && value <= most && value == ldexp(1, ilogb(value));
}

/* Raises the bound, and returns the graph that is left. */
static SbArcGraph bound_and_reduce(SbArcProof *proof, SbSubproblem *subproblem,
                                   const SbArcGraph *graph, const int64_t *cost, double action) {
    SbWork *work = proof->work;
    SbLabels *labels = &proof->labels;
    if (!sb_set_prices(work, &proof->problem, subproblem->multipliers, labels) ||
        !sb_label_forwards(work, graph, cost, labels)) {
        sb_fail(work, SB_FAULT, "its multipliers are out of range");
        return (SbArcGraph){0};
    }
    int64_t slack = sb_slack(graph, labels, proof->cutoff);
    if (slack < 0) {
        subproblem->bound = proof->cutoff;
        return (SbArcGraph){0};
    }
    subproblem->bound = sb_max(subproblem->bound, (double)labels->value / proof->problem.scale);
    sb_label_backwards(graph, cost, labels);
    SbArcGraph rebuilt = {0};
    if (sb_is_whole_in(fabs(action), 1, MOST_PARTS)) {
        rebuilt =
            sb_graph_rebuild(work, graph, labels, proof->cutoff, (int32_t)fabs(action), action < 0);
    }
    return rebuilt.node_count > 0 ? rebuilt : sb_graph_reduce(work, graph, cost, labels, slack);
}

SbSubproblem sb_enter_root(SbArcProof *proof) {
    return (SbSubproblem){
        .graph = sb_graph_build(proof->work, &proof->problem, proof->first_period, proof->cutoff)};
}

SbSubproblem sb_enter_side(SbArcProof *proof, const SbSubproblem *parent, int side) {
    SbSubproblem child = {.bound = parent->bound, .multipliers = parent->multipliers};
    if (parent->graph.node_count > 0) {
        int64_t *cost = sb_costs_of_side(proof->work, &parent->graph, parent->branch, side);
        child.graph = bound_and_reduce(proof, &child, &parent->graph, cost, 0);
        sb_release(proof->work, cost);
    }
    return child;
}

void sb_apply_stage(SbArcProof *proof, SbSubproblem *subproblem, const double *stage) {
    SbArcGraph old = subproblem->graph;
    subproblem->multipliers = stage + 1;
    if (old.node_count > 0) {
        subproblem->graph = bound_and_reduce(proof, subproblem, &old, old.cost, stage[0]);
        sb_graph_free(proof->work, &old);
    }
}

SbSubproblem sb_enter_node(SbArcProof *proof, const SbSubproblem *parent, int side,
                           SbNodeValues node) {
    size_t size = sb_stage_size(&proof->problem);
    const double *branch = node.values;
    if (node.count < SB_BRANCH_VALUES + (parent == NULL ? size : 0) ||
        (node.count - SB_BRANCH_VALUES) % size != 0 ||
        !sb_is_whole_in(branch[SB_BRANCH_JOB], 0, proof->problem.job_count - 1) ||
        !sb_is_whole_in(branch[SB_BRANCH_THRESHOLD], 0, SB_ARCS_MOST_PERIODS)) {
        sb_fail(proof->work, SB_FAULT, "a node of its tree has the wrong shape");
        return (SbSubproblem){0};
    }
    SbSubproblem subproblem =
        parent != NULL ? sb_enter_side(proof, parent, side) : sb_enter_root(proof);
    subproblem.branch = (SbBranch){(int32_t)branch[SB_BRANCH_JOB], branch[SB_BRANCH_BY_WINDOW] != 0,
                                   (int32_t)branch[SB_BRANCH_THRESHOLD]};
    for (size_t at = SB_BRANCH_VALUES; at < node.count && !sb_failed(proof->work); at += size) {
        sb_apply_stage(proof, &subproblem, node.values + at);
    }
    return subproblem;
}

static double enter(void *context, const void *parent, int side, SbNodeValues node, void *state) {
    SbSubproblem *subproblem = state;
    *subproblem = sb_enter_node(context, parent, side, node);
    return ceil(subproblem->bound);
}

static void leave(void *context, void *state) {
    sb_graph_free(((SbArcProof *)context)->work, &((SbSubproblem *)state)->graph);
}

double sb_derive_arc_tree(SbWork *work, const double *values, size_t count, double coverage) {
    SbArcProof proof = {.work = work};
    if (count < SB_ARCS_HEAD || !is_power_of_two(values[SB_ARCS_PERIOD], SB_EXACT_LIMIT / 4) ||
        !is_power_of_two(values[SB_ARCS_SCALE], SB_ARCS_LARGEST_COST) ||
        !sb_is_whole_in(values[SB_ARCS_CUTOFF], 1, SB_ARCS_LARGEST_COST / values[SB_ARCS_SCALE]) ||
        !sb_arc_problem(work, coverage, values[SB_ARCS_SCALE], &proof.problem)) {
        return sb_fail(work, SB_FAULT, "it does not suit this instance");
    }
    proof.first_period = values[SB_ARCS_PERIOD];
    proof.cutoff = values[SB_ARCS_CUTOFF];
    SbTreeRules rules = {enter, leave, &proof, sizeof(SbSubproblem)};
    double bound = sb_tree_bound(
        work, &rules, (SbNodeValues){values + SB_ARCS_HEAD, count - SB_ARCS_HEAD}, proof.cutoff);
    sb_labels_free(work, &proof.labels);
    sb_release(work, proof.problem.windows);
    return bound;
}

const SbProofKind SB_ARC_PROOFS[] = {
    {SB_ARC_TREE_PROOF, SB_FROM_MULTIPLIERS, sb_derive_arc_tree, .takes_identical_machines = true},
    {.name = NULL}};
