/* What build.c and links.c share while they build a graph. */
#ifndef SB_VERIFY_ARCS_BUILDER_H
#define SB_VERIFY_ARCS_BUILDER_H

#include "toolkit/sort.h"
#include "verify/arcs/graph.h"

/* A place for the new graph. The old labels bound what a path costs up to its end, and after its
 * predecessor's. */
typedef struct SbCandidate {
    SbPlace place;
    int32_t node; /* -1 if no arc leads to it */
    int64_t reach;
    int64_t room; /* for the reach of a predecessor */
} SbCandidate;

typedef struct SbGraphBuilder {
    SbWork *work;
    SbArcGraph graph;
    double cutoff;
    SbCandidate *candidates;
    int32_t count;
    int32_t capacity;
    int32_t arc_count;
    int32_t arc_capacity;
} SbGraphBuilder;

/* The node gets the arcs that were added since the last one. */
static inline int32_t sb_add_node(SbGraphBuilder *builder, int32_t row, SbPlace place,
                                  double cost) {
    SbArcGraph *graph = &builder->graph;
    int32_t node = graph->node_count++;
    graph->row[node] = row;
    graph->place[node] = place;
    graph->cost[node] = (int64_t)(cost * graph->problem->scale);
    graph->first_arc[node + 1] = builder->arc_count;
    return node;
}

static inline int32_t sb_add_jobless_node(SbGraphBuilder *builder) {
    return sb_add_node(builder, 2 * builder->graph.problem->job_count, (SbPlace){-1, 0}, 0);
}

static inline void sb_add_arc(SbGraphBuilder *builder, int32_t tail) {
    if (builder->arc_count == builder->arc_capacity) {
        int32_t *more = sb_resize(builder->work, builder->graph.tail,
                                  (size_t)builder->arc_count / 2 * 3, sizeof *more);
        if (more == NULL) {
            return;
        }
        builder->graph.tail = more;
        builder->arc_capacity = builder->arc_count / 2 * 3;
    }
    builder->graph.tail[builder->arc_count++] = tail;
}

static inline bool sb_has_new_arcs(const SbGraphBuilder *builder) {
    return builder->arc_count > sb_arc_count(&builder->graph);
}

/* Adds a shop's class, linked, from its candidates by start. False if it has too many arcs. */
bool sb_link_class(SbGraphBuilder *builder, const SbKeyed *starts, int32_t count);

#endif
