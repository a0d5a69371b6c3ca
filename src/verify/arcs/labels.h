/* The Lagrangian bound of a graph, and what it rules out. */
#ifndef SB_VERIFY_ARCS_LABELS_H
#define SB_VERIFY_ARCS_LABELS_H

#include "verify/arcs/graph.h"

/* Splits a job's places. Side 0 has those that start by the threshold, or else those of the window
 * with that number; side 1 has the rest. */
typedef struct SbBranch {
    int32_t job;
    bool is_by_window;
    int32_t threshold;
} SbBranch;

static inline int sb_side_of(SbBranch branch, SbPlace place) {
    return branch.is_by_window ? place.window != branch.threshold : place.start > branch.threshold;
}

/* Sets the prices from a whole multiplier for each job, and one for the weight left out. False
 * unless they are within SB_ARCS_LARGEST_COST, or if the run has failed. */
bool sb_set_prices(SbWork *work, const SbArcProblem *problem, const double *multipliers,
                   SbLabels *labels);

/* Finds `reach` and the value. The costs are the graph's, or a copy in which some are SB_NO_PATH.
 */
bool sb_label_forwards(SbWork *work, const SbArcGraph *graph, const int64_t *cost,
                       SbLabels *labels);
void sb_label_backwards(const SbArcGraph *graph, const int64_t *cost, SbLabels *labels);

/* The graph without the nodes and arcs whose reduced cost exceeds the slack, by both labels. */
SbArcGraph sb_graph_reduce(SbWork *work, const SbArcGraph *graph, const int64_t *cost,
                           const SbLabels *labels, int64_t slack);

/* A copy of the costs that admits only one side of the branch. */
int64_t *sb_costs_of_side(SbWork *work, const SbArcGraph *graph, SbBranch branch, int side);

void sb_labels_free(SbWork *work, SbLabels *labels);

#endif
