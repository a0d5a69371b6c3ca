/* Solves the relaxation at one node of the tree, and records the stages that prove its bound. */
#ifndef SB_EXACT_ARCS_NODE_H
#define SB_EXACT_ARCS_NODE_H

#include "exact/arcs/ascent.h"
#include "toolkit/effort.h"

/* Must stay where it is once it is open, since its parts point to each other. */
typedef struct SbNodeSolver {
    SbArcProof proof;
    SbArcAscent ascent;
    SbSubproblem subproblem;
    double *values; /* the node's, as in a certificate */
    size_t count;
    double recent_gap; /* some steps ago */
    int steps;
    double first_gap;   /* of this graph */
    double staged_gap;  /* at the last stage */
    double most_places; /* of a refined graph */
    double cut_gap;     /* when cuts were last added */
    bool is_last_graph; /* it was not worth rebuilding */
    bool may_link;
    bool may_refine;
    bool can_branch;
} SbNodeSolver;

/* False if the relaxation does not suit the instance, or the run has failed. */
bool sb_node_solver_open(SbNodeSolver *solver, SbWork *work, double coverage, double first_period,
                         double scale, double unit);
void sb_node_solver_close(SbNodeSolver *solver);

/* Takes over the subproblem, and begins at its multipliers. */
void sb_node_begin(SbNodeSolver *solver, SbSubproblem subproblem, bool may_link,
                   double most_places);

/* Ascends, refines and links until the relaxation is solved to this share of its gap. Returns false
 * if the effort ends first. */
bool sb_node_solve(SbNodeSolver *solver, double accuracy, SbEffort *effort);

/* The count of the values that prove the best bound so far. Their last stage may be provisional. */
size_t sb_node_report(SbNodeSolver *solver, double *bound);

/* Sets can_branch, and the branch among the values. */
void sb_node_choose_branch(SbNodeSolver *solver, SbEffort *effort);

#endif
