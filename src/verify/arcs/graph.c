#include "verify/arcs/graph.h"

SbArcGraph sb_graph_new(SbWork *work, const SbArcProblem *problem, int64_t nodes, int64_t arcs) {
    return (SbArcGraph){.problem = problem,
                        .first_node = SB_ZEROED(work, int32_t, problem->class_count + 1),
                        .cost = SB_NEW(work, int64_t, nodes),
                        .row = SB_NEW(work, int32_t, nodes),
                        .place = SB_NEW(work, SbPlace, nodes),
                        .first_arc = SB_ZEROED(work, int32_t, nodes + 1),
                        .tail = SB_NEW(work, int32_t, arcs)};
}

void sb_graph_free(SbWork *work, SbArcGraph *graph) {
    const void *arrays[] = {graph->first_node, graph->cost,      graph->row,
                            graph->place,      graph->first_arc, graph->tail};
    for (size_t k = 0; k < sizeof arrays / sizeof arrays[0]; k++) {
        sb_release(work, arrays[k]);
    }
    *graph = (SbArcGraph){0};
}
