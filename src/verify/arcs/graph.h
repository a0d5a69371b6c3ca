/* The path relaxation: each machine is a path through time, which may run a job any number of
 * times, and multipliers price the rule that each job runs once. It starts time-indexed, and once
 * linked is the arc-time-indexed formulation of Pessoa, Uchoa, Poggi de Aragao and Rodrigues
 * (2010).
 *
 * Time is cut into periods. A job's node stands for all its starts in one period, and has their
 * least cost. Each graph holds the paths of the problem's chosen schedule, unless that reaches the
 * cutoff.
 *
 * All costs and labels are 64-bit integers, in units of 1 / scale. */
#ifndef SB_VERIFY_ARCS_GRAPH_H
#define SB_VERIFY_ARCS_GRAPH_H

#include "verify/arcs/problem.h"

/* The first two keep every sum along a path within 64 bits. */
#define SB_ARCS_LARGEST_COST 0x1p37 /* and multiplier, after scaling */
enum {
    SB_ARCS_MOST_PLACES = 1 << 21,
    SB_ARCS_MOST_PERIODS = 1 << 30,
    SB_ARCS_MOST_ARCS = 1 << 23,
    SB_ARCS_MOST_SHOP_ARCS = 1 << 25,
    SB_LEFT_OUT = INT32_MAX
};

#define SB_NO_PATH ((int64_t)1 << 61U)

/* What a node stands for. A job that is left out has the window -1, and the start SB_LEFT_OUT. One
 * that is shorter than a period needs no machine, and has the start 0. */
typedef struct SbPlace {
    int32_t window;
    int32_t start; /* a period */
} SbPlace;

/* Each class has a range of nodes in topological order, from its source to its sink. After these
 * come the places that need no machine, without arcs. */
typedef struct SbArcGraph {
    const SbArcProblem *problem;
    int32_t node_count;
    int32_t *first_node; /* of each class, and of those last places */
    int64_t *cost;
    int32_t *row; /* the job; n + the job if it is left out; 2 n for idle time */
    SbPlace *place;
    int32_t *first_arc;
    int32_t *tail; /* of the arcs into each node */
    double period; /* in ticks; a power of two */
    bool is_linked;
} SbArcGraph;

/* The shortest paths for some multipliers. The arrays have room for the largest graph. */
typedef struct SbLabels {
    int64_t *price;  /* by row */
    int64_t *reach;  /* from the source, the node's own cost included */
    int64_t *remain; /* from there to the sink */
    int64_t value;   /* the Lagrangian bound */
    int32_t capacity;
} SbLabels;

static inline int32_t sb_arc_count(const SbArcGraph *graph) {
    return graph->first_arc[graph->node_count];
}

static inline int32_t sb_sink(const SbArcGraph *graph, int32_t machine) {
    return graph->first_node[machine + 1] - 1;
}

/* The bound rules out every schedule that costs less than the cutoff. */
static inline int64_t sb_slack(const SbArcGraph *graph, const SbLabels *labels, double cutoff) {
    return (int64_t)((cutoff - 1) * graph->problem->scale) - labels->value;
}

SbArcGraph sb_graph_new(SbWork *work, const SbArcProblem *problem, int64_t nodes, int64_t arcs);
void sb_graph_free(SbWork *work, SbArcGraph *graph);

static inline double sb_period_cost(const SbWindow *window, double period, int32_t start) {
    return sb_least_cost(window, period * start, period * start + period - 1);
}

/* Of a job's place in a shop. One that needs no machine stands for all its starts. */
static inline SbSpan sb_span_of(const SbArcGraph *graph, SbPlace place) {
    const SbWindow *window = &graph->problem->windows[place.window];
    double first = sb_max(graph->period * place.start, window->release);
    double last =
        sb_is_timed(window, graph->period) ? graph->period * (place.start + 1) - 1 : INFINITY;
    return (SbSpan){first, sb_min(last, window->last_useful), sb_end_from(window, first)};
}

#endif
