/* The kind "arc-tree": a branch-and-bound tree (verify/tree.h) over the path relaxation.
 *
 * Its values are a cutoff, the first period and the scale, and then the tree. A node holds the
 * branch that its children split, and then stages: an action, a multiplier for each job and one for
 * the weight left out. Each stage gives a bound, and removes what cannot beat the cutoff. An action
 * k other than 0 also cuts each period into |k| parts, and links the graph if k is negative. A
 * lower cutoff leaves smaller graphs, so a tree stays valid as the incumbent improves.
 *
 * "general-arc-tree" is the same for a shop, whose unit of cost follows the scale. With precedence
 * or orders, each stage goes on with a count of cuts and their values. */
#ifndef SB_VERIFY_ARCS_PROOF_H
#define SB_VERIFY_ARCS_PROOF_H

#include "verify/arcs/labels.h"
#include "verify/arcs/precedence.h"
#include "verify/arcs/shop.h"
#include "verify/tree.h"

#define SB_ARC_TREE_PROOF "arc-tree"
#define SB_SHOP_ARC_TREE_PROOF "general-arc-tree"
#define SB_ARCS_LARGEST_UNIT 0x1p200 /* and the inverse of the least */
enum { SB_ARCS_CUTOFF, SB_ARCS_PERIOD, SB_ARCS_SCALE, SB_ARCS_UNIT };
enum { SB_BRANCH_JOB, SB_BRANCH_BY_WINDOW, SB_BRANCH_THRESHOLD, SB_BRANCH_VALUES };

/* Of the work's problem. Only a shop has a unit, and only the others have a coverage. */
static inline bool sb_arc_problem(SbWork *work, double coverage, double scale, double unit,
                                  SbArcProblem *problem) {
    return work->problem == SB_GENERAL ? sb_shop_arc_problem(work, scale, unit, problem)
                                       : sb_plain_arc_problem(work, coverage, scale, problem);
}

static inline size_t sb_head_size(const SbWork *work) {
    return SB_ARCS_UNIT + (work->problem == SB_GENERAL);
}

/* Where a stage has its count of cuts. */
static inline size_t sb_cuts_offset(const SbArcProblem *problem) {
    return (size_t)problem->job_count + 2;
}

static inline size_t sb_stage_size(const SbArcProblem *problem, const double *stage) {
    size_t size = sb_cuts_offset(problem);
    return problem->precedence_count == 0 ? size : size + 1 + SB_CUT_VALUES * (size_t)stage[size];
}

/* What is known at a node of the tree. */
typedef struct SbSubproblem {
    SbArcGraph graph; /* without nodes once the bound has reached the cutoff */
    double bound;
    SbBranch branch;
    const double *stage; /* the last */
} SbSubproblem;

typedef struct SbArcProof {
    SbWork *work;
    SbArcProblem problem;
    SbLabels labels;
    double first_period;
    double cutoff;
} SbArcProof;

/* Labels forwards by the stage's multipliers, after adding those of its cuts to the costs. False if
 * they are out of range, or if the run has failed. */
bool sb_label_stage(SbArcProof *proof, const SbArcGraph *graph, const double *stage, int64_t *cost);

SbSubproblem sb_enter_root(SbArcProof *proof);

/* The side of the parent's branch, reduced by the parent's multipliers. */
SbSubproblem sb_enter_side(SbArcProof *proof, const SbSubproblem *parent, int side);

/* If the action is impossible, the stage only reduces. */
void sb_apply_stage(SbArcProof *proof, SbSubproblem *subproblem, const double *stage);

/* A node of the tree with all its stages; the parent is NULL at the root. */
SbSubproblem sb_enter_node(SbArcProof *proof, const SbSubproblem *parent, int side,
                           SbNodeValues node);

/* In the work's units. INFINITY if no schedule of a shop costs so much. */
double sb_arc_bound(const SbWork *work, const SbArcProblem *problem, double bound);

double sb_derive_arc_tree(SbWork *work, const double *values, size_t count, double coverage);

#endif
