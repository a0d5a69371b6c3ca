#include "verify/arcs/graph.h"

#include <math.h>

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

static double idle_nodes(const SbArcProblem *problem) {
    return (double)problem->class_count * (problem->horizon + 3);
}

double sb_graph_size(const SbArcProblem *problem) {
    double size = idle_nodes(problem) + problem->job_count;
    for (const SbWindow *window = problem->windows;
         window < problem->windows + problem->window_count; window++) {
        size += window->length == 0 ? 1 : sb_max(window->last_useful - window->first + 1, 0);
    }
    return size;
}

typedef struct Builder {
    SbArcGraph graph;
    int32_t arc_count;
    int32_t *idle;      /* the last idle node up to each period */
    int32_t *first_job; /* the nodes of the jobs that end in each period */
    int32_t *job_count;
} Builder;

static Builder builder_new(SbWork *work, const SbArcProblem *problem, int64_t nodes, int64_t arcs) {
    int64_t periods = problem->horizon + 2;
    int32_t *block = SB_NEW(work, int32_t, 3 * periods);
    Builder builder = {.graph = sb_graph_new(work, problem, nodes, arcs), .idle = block};
    if (block != NULL) {
        builder.first_job = block + periods;
        builder.job_count = block + 2 * periods;
    }
    return builder;
}

/* The node gets the arcs that were added since the last one. */
static int32_t add_node(Builder *builder, int32_t row, SbPlace place, int64_t cost) {
    SbArcGraph *graph = &builder->graph;
    int32_t node = graph->node_count++;
    graph->row[node] = row;
    graph->place[node] = place;
    graph->cost[node] = cost;
    graph->first_arc[node + 1] = builder->arc_count;
    return node;
}

static int32_t add_idle_node(Builder *builder) {
    return add_node(builder, 2 * builder->graph.problem->job_count, (SbPlace){-1, 0}, 0);
}

static void add_arc(Builder *builder, int32_t tail) {
    builder->graph.tail[builder->arc_count++] = tail;
}

static void build_class(Builder *builder, const int32_t *windows, int32_t count, double cutoff) {
    const SbArcProblem *problem = builder->graph.problem;
    builder->idle[0] = add_idle_node(builder);
    for (int32_t end = 1; end <= problem->horizon + 1; end++) {
        int32_t first_job = builder->graph.node_count;
        for (int32_t k = 0; k < count; k++) {
            const SbWindow *window = &problem->windows[windows[k]];
            int32_t start = end - window->length;
            double cost = start >= window->first && start <= window->last_useful
                              ? sb_period_cost(problem, window, start)
                              : cutoff;
            if (cost < cutoff) {
                add_arc(builder, builder->idle[start]);
                add_node(builder, window->job, (SbPlace){windows[k], end},
                         (int64_t)(cost * problem->scale));
            }
        }
        add_arc(builder, builder->idle[end - 1]);
        for (int32_t node = first_job; node < builder->graph.node_count; node++) {
            add_arc(builder, node);
        }
        builder->idle[end] = add_idle_node(builder);
    }
}

static void add_places_without_machine(Builder *builder, double cutoff) {
    const SbArcProblem *problem = builder->graph.problem;
    for (int32_t k = 0; k < problem->window_count; k++) {
        const SbWindow *window = &problem->windows[k];
        double cost = sb_cost_of_start(window, sb_best_start(window, 0, INFINITY));
        if (window->length == 0 && cost < cutoff) {
            add_node(builder, window->job, (SbPlace){k, 0}, (int64_t)(cost * problem->scale));
        }
    }
    for (int32_t job = 0; job < problem->job_count; job++) {
        if (problem->weight[job] <= problem->allowance) {
            add_node(builder, problem->job_count + job, (SbPlace){-1, SB_LEFT_OUT}, 0);
        }
    }
}

SbArcGraph sb_graph_build(SbWork *work, const SbArcProblem *problem, double cutoff) {
    double size = sb_graph_size(problem);
    if (size > SB_ARCS_MOST_NODES) {
        sb_fail(work, SB_FAULT, "its graph is too large");
        return (SbArcGraph){0};
    }
    Builder builder = builder_new(work, problem, (int64_t)size, 2 * (int64_t)size);
    int32_t *windows = SB_NEW(work, int32_t, problem->window_count);
    for (int32_t machine = 0; machine < problem->class_count && !sb_failed(work); machine++) {
        int32_t count = 0;
        for (int32_t k = 0; k < problem->window_count; k++) {
            windows[count] = k;
            count += problem->windows[k].machine == machine && problem->windows[k].length > 0;
        }
        build_class(&builder, windows, count, cutoff);
        builder.graph.first_node[machine + 1] = builder.graph.node_count;
    }
    if (!sb_failed(work)) {
        add_places_without_machine(&builder, cutoff);
    }
    sb_release(work, windows);
    sb_release(work, builder.idle);
    return builder.graph;
}

/* ---- Linking. Each rule names the move that improves a schedule which breaks it. ---- */

/* Else it could start a period sooner. */
static bool may_follow_idle_time(const SbArcProblem *problem, const SbWindow *window,
                                 int32_t start) {
    return start == window->first ||
           sb_period_cost(problem, window, start - 1) > sb_period_cost(problem, window, start);
}

/* Else it could start a period later, or take a job from another machine. */
static bool may_precede_idle_time(const SbArcProblem *problem, SbPlace place) {
    const SbWindow *window = &problem->windows[place.window];
    int32_t start = place.end - window->length;
    return place.end >= problem->least_end &&
           (start == window->last ||
            sb_period_cost(problem, window, start + 1) >= sb_period_cost(problem, window, start));
}

/* Else the two could be swapped. `cost` is theirs as they stand. */
static bool may_precede(const SbArcProblem *problem, const SbWindow *first, const SbWindow *second,
                        int32_t between, double cost) {
    int32_t start = between - first->length;
    if (first->job == second->job || start < second->first ||
        start + second->length > first->last) {
        return first->job != second->job;
    }
    double swapped = sb_period_cost(problem, second, start) +
                     sb_period_cost(problem, first, start + second->length);
    bool is_in_rank =
        first->rank != second->rank ? first->rank < second->rank : first->job < second->job;
    return cost < swapped || (cost == swapped && is_in_rank);
}

typedef struct Linker {
    Builder builder;
    const SbArcGraph *old;
    const SbLabels *labels;
    int64_t *reach; /* of the new nodes of jobs, from the old labels */
    int64_t limit;  /* of the length of a path in this class */
    int64_t most_arcs;
} Linker;

static void link_job(Linker *linker, int32_t old_node) {
    Builder *builder = &linker->builder;
    const SbArcGraph *graph = &builder->graph;
    const SbArcProblem *problem = graph->problem;
    SbPlace place = linker->old->place[old_node];
    const SbWindow *window = &problem->windows[place.window];
    int32_t start = place.end - window->length;
    int64_t cost = linker->old->cost[old_node];
    int64_t room = linker->limit - linker->labels->remain[old_node] - cost +
                   linker->labels->price[window->job];
    if (may_follow_idle_time(problem, window, start)) {
        add_arc(builder, builder->idle[start]);
    }
    for (int32_t tail = builder->first_job[start], end = tail + builder->job_count[start];
         tail < end; tail++) {
        if (linker->reach[tail] <= room &&
            may_precede(problem, &problem->windows[graph->place[tail].window], window, start,
                        (double)(cost + graph->cost[tail]) / problem->scale)) {
            add_arc(builder, tail);
        }
    }
    if (builder->arc_count > graph->first_arc[graph->node_count]) {
        linker->reach[add_node(builder, window->job, place, cost)] =
            linker->labels->reach[old_node];
    }
}

/* Here the idle node of a period means that the machine was idle just before it. */
static bool link_class(Linker *linker, int32_t machine) {
    Builder *builder = &linker->builder;
    const SbArcGraph *old = linker->old;
    const SbArcProblem *problem = old->problem;
    int32_t old_node = old->first_node[machine];
    builder->idle[0] = add_idle_node(builder);
    builder->first_job[0] = builder->job_count[0] = 0;
    for (int32_t end = 1; end <= problem->horizon + 1; end++) {
        if (end > 1 || problem->least_end == 0) {
            add_arc(builder, builder->idle[end - 1]);
        }
        for (int32_t k = 0, tail = builder->first_job[end - 1]; k < builder->job_count[end - 1];
             k++, tail++) {
            if (may_precede_idle_time(problem, builder->graph.place[tail])) {
                add_arc(builder, tail);
            }
        }
        builder->idle[end] = add_idle_node(builder);
        builder->first_job[end] = builder->graph.node_count;
        for (; old_node < sb_sink(old, machine) && old->place[old_node].end <= end; old_node++) {
            if (builder->arc_count > linker->most_arcs) {
                return false;
            }
            if (old->place[old_node].window >= 0 &&
                linker->labels->reach[old_node] + linker->labels->remain[old_node] <=
                    linker->limit) {
                link_job(linker, old_node);
            }
        }
        builder->job_count[end] = builder->graph.node_count - builder->first_job[end];
    }
    return true;
}

SbArcGraph sb_graph_link(SbWork *work, const SbArcGraph *graph, const SbLabels *labels,
                         int64_t slack) {
    const SbArcProblem *problem = graph->problem;
    int64_t nodes = graph->node_count + (int64_t)idle_nodes(problem);
    int64_t most = (int64_t)sb_min((double)nodes * (problem->window_count + 2), SB_ARCS_MOST_ARCS);
    /* Between two looks at the count come the arcs of one job's node, and of idle nodes. */
    int64_t arcs = most + problem->window_count + 2 * nodes;
    Linker linker = {builder_new(work, problem, nodes, arcs),
                     graph,
                     labels,
                     SB_NEW(work, int64_t, nodes),
                     0,
                     most};
    SbArcGraph *linked = &linker.builder.graph;
    bool fits = !sb_failed(work);
    for (int32_t machine = 0; fits && machine < problem->class_count; machine++) {
        linker.limit = labels->reach[sb_sink(graph, machine)] + slack;
        fits = link_class(&linker, machine);
        linked->first_node[machine + 1] = linked->node_count;
    }
    for (int32_t node = graph->first_node[problem->class_count]; fits && node < graph->node_count;
         node++) {
        add_node(&linker.builder, graph->row[node], graph->place[node], graph->cost[node]);
    }
    sb_release(work, linker.reach);
    sb_release(work, linker.builder.idle);
    if (!fits) {
        sb_graph_free(work, linked);
    }
    linked->is_linked = fits;
    return *linked;
}
