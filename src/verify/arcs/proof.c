#include "verify/arcs/proof.h"

#include <math.h>

#include "verify/arcs/build.h"
#include "verify/general/whole_shop.h"
#include "verify/proofs.h"

enum { MOST_PARTS = 16 };

static bool is_power_of_two(double value, double most) {
    return value >= 1 && value <= most && value == ldexp(1, ilogb(value));
}

bool sb_label_stage(SbArcProof *proof, const SbArcGraph *graph, const double *stage,
                    int64_t *cost) {
    const SbArcProblem *problem = &proof->problem;
    return sb_set_prices(proof->work, problem, stage + 1, &proof->labels) &&
           (problem->precedence_count == 0 ||
            sb_price_cuts(graph, stage + sb_cuts_offset(problem), cost)) &&
           sb_label_forwards(proof->work, graph, cost, &proof->labels);
}

/* Raises the bound, and returns the graph that is left. Only precedence changes the costs. */
static SbArcGraph bound_and_reduce(SbArcProof *proof, SbSubproblem *subproblem,
                                   const SbArcGraph *graph, int64_t *cost, double action) {
    SbWork *work = proof->work;
    SbLabels *labels = &proof->labels;
    if (proof->problem.precedence_count > 0 && !sb_failed(work)) {
        sb_propagate(graph, cost);
    }
    if (!sb_label_stage(proof, graph, subproblem->stage, cost)) {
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
        rebuilt = sb_graph_rebuild(work, graph, cost, labels, proof->cutoff, (int32_t)fabs(action),
                                   action < 0);
    }
    return rebuilt.node_count > 0 ? rebuilt : sb_graph_reduce(work, graph, cost, labels, slack);
}

SbSubproblem sb_enter_root(SbArcProof *proof) {
    return (SbSubproblem){
        .graph = sb_graph_build(proof->work, &proof->problem, proof->first_period, proof->cutoff)};
}

SbSubproblem sb_enter_side(SbArcProof *proof, const SbSubproblem *parent, int side) {
    SbSubproblem child = {.bound = parent->bound, .stage = parent->stage};
    if (parent->graph.node_count > 0) {
        int64_t *cost = sb_costs_of_side(proof->work, &parent->graph, parent->branch, side);
        child.graph = bound_and_reduce(proof, &child, &parent->graph, cost, 0);
        sb_release(proof->work, cost);
    }
    return child;
}

void sb_apply_stage(SbArcProof *proof, SbSubproblem *subproblem, const double *stage) {
    SbArcGraph old = subproblem->graph;
    subproblem->stage = stage;
    if (old.node_count > 0) {
        int64_t *cost = sb_costs_of_side(proof->work, &old, (SbBranch){.job = INT32_MIN}, 0);
        subproblem->graph = bound_and_reduce(proof, subproblem, &old, cost, stage[0]);
        sb_release(proof->work, cost);
        sb_graph_free(proof->work, &old);
    }
}

static bool has_whole_stages(const SbArcProblem *problem, SbNodeValues node) {
    size_t at = SB_BRANCH_VALUES;
    for (; at < node.count; at += sb_stage_size(problem, node.values + at)) {
        size_t cuts = at + sb_cuts_offset(problem);
        if (problem->precedence_count > 0 &&
            (cuts >= node.count || !sb_is_whole_in(node.values[cuts], 0, SB_MOST_CUTS))) {
            return false;
        }
    }
    return at == node.count;
}

SbSubproblem sb_enter_node(SbArcProof *proof, const SbSubproblem *parent, int side,
                           SbNodeValues node) {
    const double *branch = node.values;
    if (!has_whole_stages(&proof->problem, node) ||
        (parent == NULL && node.count == SB_BRANCH_VALUES) ||
        !sb_is_whole_in(branch[SB_BRANCH_JOB], 0, proof->problem.job_count - 1) ||
        !sb_is_whole_in(branch[SB_BRANCH_THRESHOLD], 0, SB_ARCS_MOST_PERIODS)) {
        sb_fail(proof->work, SB_FAULT, "a node of its tree has the wrong shape");
        return (SbSubproblem){0};
    }
    SbSubproblem subproblem =
        parent != NULL ? sb_enter_side(proof, parent, side) : sb_enter_root(proof);
    subproblem.branch = (SbBranch){(int32_t)branch[SB_BRANCH_JOB], branch[SB_BRANCH_BY_WINDOW] != 0,
                                   (int32_t)branch[SB_BRANCH_THRESHOLD]};
    for (size_t at = SB_BRANCH_VALUES; at < node.count && !sb_failed(proof->work);
         at += sb_stage_size(&proof->problem, node.values + at)) {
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

double sb_arc_bound(const SbWork *work, const SbArcProblem *problem, double bound) {
    return problem->shop == NULL ? bound
           : bound > problem->largest_cost
               ? INFINITY
               : sb_summed_bound(work, problem->shop, bound / problem->unit);
}

double sb_derive_arc_tree(SbWork *work, const double *values, size_t count, double coverage) {
    SbArcProof proof = {.work = work};
    size_t head = sb_head_size(work);
    double unit = head > SB_ARCS_UNIT && count >= head ? values[SB_ARCS_UNIT] : 1;
    if (count < head ||
        !is_power_of_two(unit * SB_ARCS_LARGEST_UNIT,
                         SB_ARCS_LARGEST_UNIT * SB_ARCS_LARGEST_UNIT) ||
        !is_power_of_two(values[SB_ARCS_PERIOD], SB_EXACT_LIMIT / 4) ||
        !is_power_of_two(values[SB_ARCS_SCALE], SB_ARCS_LARGEST_COST) ||
        !sb_is_whole_in(values[SB_ARCS_CUTOFF], 1, SB_ARCS_LARGEST_COST / values[SB_ARCS_SCALE]) ||
        !sb_arc_problem(work, coverage, values[SB_ARCS_SCALE], unit, &proof.problem)) {
        return sb_fail(work, SB_FAULT, "it does not suit this instance");
    }
    proof.first_period = values[SB_ARCS_PERIOD];
    proof.cutoff = values[SB_ARCS_CUTOFF];
    SbTreeRules rules = {enter, leave, &proof, sizeof(SbSubproblem)};
    double bound =
        sb_tree_bound(work, &rules, (SbNodeValues){values + head, count - head}, proof.cutoff);
    sb_labels_free(work, &proof.labels);
    sb_arc_problem_free(work, &proof.problem);
    return sb_arc_bound(work, &proof.problem, bound);
}

const SbProofKind SB_ARC_PROOFS[] = {
    {SB_ARC_TREE_PROOF, SB_FROM_MULTIPLIERS, sb_derive_arc_tree, .takes_identical_machines = true},
    {SB_SHOP_ARC_TREE_PROOF, SB_FROM_MULTIPLIERS, sb_derive_arc_tree, true, true},
    {.name = NULL}};
