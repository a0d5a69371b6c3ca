/* Builds the graphs of the path relaxation. */
#ifndef SB_VERIFY_ARCS_BUILD_H
#define SB_VERIFY_ARCS_BUILD_H

#include "verify/arcs/graph.h"

/* The time-indexed graph of the places that cost less than the cutoff. Like the next, it has no
 * nodes if it would be too large. */
SbArcGraph sb_graph_build(SbWork *work, const SbArcProblem *problem, double period, double cutoff);

/* The graph of what can beat the cutoff by both directions' labels, with each period cut into
 * `parts`. It can be linked only if no job is shorter than a period. */
SbArcGraph sb_graph_rebuild(SbWork *work, const SbArcGraph *graph, const int64_t *cost,
                            const SbLabels *labels, double cutoff, int32_t parts, bool links);

#endif
