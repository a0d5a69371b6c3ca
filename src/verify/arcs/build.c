#include "verify/arcs/build.h"

#include <math.h>

#include "verify/arcs/builder.h"

static void add_candidates(SbGraphBuilder *builder, int32_t number, double first, double last,
                           int64_t reach, int64_t room) {
    const SbWindow *window = &builder->graph.problem->windows[number];
    double period = builder->graph.period;
    int32_t end = (int32_t)floor(sb_max(sb_min(last, window->last_useful), -1) / period);
    for (int32_t start = (int32_t)(sb_max(first, window->release) / period);
         start <= end && builder->count <= SB_ARCS_MOST_PLACES; start++) {
        if (builder->graph.problem->shop != NULL) {
            SbSpan span = sb_span_of(&builder->graph, (SbPlace){number, start});
            double open = sb_first_start(window, span.first);
            if (open > sb_min(last, window->last_useful) || span.end > window->deadline ||
                sb_cost_of_end(window, span.end) >= builder->cutoff) {
                return;
            }
            start = (int32_t)(open / period);
        }
        if (builder->count == builder->capacity) {
            int32_t capacity = builder->count + builder->count / 2 + 64;
            SbCandidate *more =
                sb_resize(builder->work, builder->candidates, (size_t)capacity, sizeof *more);
            if (more == NULL) {
                return;
            }
            builder->candidates = more;
            builder->capacity = capacity;
        }
        builder->candidates[builder->count++] = (SbCandidate){{number, start}, -1, reach, room};
    }
}

/* All starts of the window that cost at most so much. */
static void add_window(SbGraphBuilder *builder, int32_t number, double cost) {
    const SbWindow *window = &builder->graph.problem->windows[number];
    double on_time = window->due - window->time;
    double spare = sb_max(cost - window->base, 0) + 1 + window->is_rounded;
    if (sb_is_timed(window, builder->graph.period) && window->release <= window->last_useful) {
        add_candidates(
            builder, number,
            window->early > 0 ? sb_min(on_time - spare / window->early, window->last_useful) : 0,
            window->late > 0 ? on_time + spare / window->late : INFINITY, -SB_NO_PATH, SB_NO_PATH);
    }
}

/* One class's candidates by start and by end, each with that period in its key's low half. */
typedef struct Sweep {
    const SbKeyed *starts;
    const SbKeyed *ends;
    int32_t count;
    int32_t source;
    int32_t idle;     /* the last idle node */
    int32_t attached; /* the ends that lead to it */
    int32_t recent;   /* the first end that may lead to a job straight away */
} Sweep;

static int64_t period_of(const SbKeyed *item) {
    return (int64_t)(item->key & UINT32_MAX);
}

static void add_idle_node(SbGraphBuilder *builder, Sweep *sweep, int64_t last_end) {
    const SbArcGraph *graph = &builder->graph;
    for (; sweep->attached < sweep->count && period_of(&sweep->ends[sweep->attached]) <= last_end;
         sweep->attached++) {
        const SbCandidate *tail = &builder->candidates[sweep->ends[sweep->attached].index];
        const SbWindow *window = &graph->problem->windows[tail->place.window];
        if (tail->node >= 0 &&
            (!graph->is_linked ||
             sb_may_precede_idle_time(graph->problem, window,
                                      graph->period * (tail->place.start + 1) - 1))) {
            sb_add_arc(builder, tail->node);
        }
    }
    if (sb_has_new_arcs(builder) || last_end == INT64_MAX) {
        if (!graph->is_linked || sweep->idle != sweep->source || graph->problem->least_end == 0) {
            sb_add_arc(builder, sweep->idle);
        }
        sweep->idle = sb_add_jobless_node(builder);
    }
}

/* A job that starts in period s ends in s + floor(time / period), or in the next. */
static void add_arcs_from_jobs(SbGraphBuilder *builder, Sweep *sweep, const SbCandidate *head) {
    const SbArcGraph *graph = &builder->graph;
    const SbWindow *next = &graph->problem->windows[head->place.window];
    double period = graph->period;
    while (sweep->recent < sweep->count &&
           period_of(&sweep->ends[sweep->recent]) < head->place.start - (period > 1)) {
        sweep->recent++;
    }
    for (int32_t k = sweep->recent;
         k < sweep->count && period_of(&sweep->ends[k]) <= head->place.start; k++) {
        const SbCandidate *tail = &builder->candidates[sweep->ends[k].index];
        const SbWindow *window = &graph->problem->windows[tail->place.window];
        double first =
            sb_max(period * tail->place.start, period * head->place.start - window->time);
        double last =
            sb_min(period * tail->place.start, period * head->place.start - window->time) + period -
            1;
        if (tail->node >= 0 && tail->reach <= head->room && first <= last &&
            sb_may_precede(window, next, first, last)) {
            sb_add_arc(builder, tail->node);
        }
    }
}

static bool add_class(SbGraphBuilder *builder, Sweep sweep) {
    const SbArcGraph *graph = &builder->graph;
    sweep.source = sweep.idle = sb_add_jobless_node(builder);
    for (int32_t k = 0; k < sweep.count && builder->arc_count <= SB_ARCS_MOST_ARCS; k++) {
        SbCandidate *head = &builder->candidates[sweep.starts[k].index];
        const SbWindow *window = &graph->problem->windows[head->place.window];
        double cost = sb_period_cost(window, graph->period, head->place.start);
        /* In a linked graph idle time lasts at least a tick. */
        add_idle_node(builder, &sweep,
                      period_of(&sweep.starts[k]) - (graph->is_linked && graph->period == 1));
        if (cost < builder->cutoff &&
            (!graph->is_linked ||
             sb_may_follow_idle_time(window, graph->period * head->place.start))) {
            sb_add_arc(builder, sweep.idle);
        }
        if (cost < builder->cutoff && graph->is_linked) {
            add_arcs_from_jobs(builder, &sweep, head);
        }
        head->node =
            sb_has_new_arcs(builder) ? sb_add_node(builder, window->job, head->place, cost) : -1;
    }
    add_idle_node(builder, &sweep, INT64_MAX);
    return builder->arc_count <= SB_ARCS_MOST_ARCS;
}

/* A shop's class, linked or of one job, in which every job may be the last. */
static bool add_shop_class(SbGraphBuilder *builder, const SbKeyed *starts, int32_t count,
                           bool is_alone) {
    const SbArcGraph *graph = &builder->graph;
    int32_t source = is_alone ? sb_add_jobless_node(builder) : graph->node_count;
    for (int32_t k = 0; k < count && is_alone; k++) {
        SbPlace place = builder->candidates[starts[k].index].place;
        const SbWindow *window = &graph->problem->windows[place.window];
        sb_add_arc(builder, source);
        sb_add_node(builder, window->job, place,
                    sb_period_cost(window, graph->period, place.start));
    }
    bool fits = is_alone || sb_link_class(builder, starts, count);
    for (int32_t node = source; node < graph->node_count; node++) {
        if (node == source || graph->place[node].window >= 0) {
            sb_add_arc(builder, node);
        }
    }
    sb_add_jobless_node(builder);
    return fits;
}

/* Until a shop is linked, a job takes the machine from its least setup on. */
static SbKeyed *sorted_candidates(SbGraphBuilder *builder, bool by_end) {
    SbKeyed *items = SB_NEW(builder->work, SbKeyed, builder->count);
    for (int32_t k = 0; items != NULL && k < builder->count; k++) {
        SbPlace place = builder->candidates[k].place;
        const SbWindow *window = &builder->graph.problem->windows[place.window];
        double period = builder->graph.period;
        double time = period * place.start + (by_end ? window->time : 0);
        if (builder->graph.problem->shop != NULL && !builder->graph.is_linked) {
            SbSpan span = sb_span_of(&builder->graph, place);
            time = by_end ? span.end : sb_max(span.last - window->setup, 0);
        }
        items[k] = (SbKeyed){((uint64_t)window->machine << 32U) + (uint64_t)(time / period), k};
    }
    sb_sort(builder->work, items, (size_t)builder->count);
    return items;
}

/* Leaves room for the places without a machine. */
static bool assemble(SbGraphBuilder *builder) {
    SbWork *work = builder->work;
    SbArcGraph shape = builder->graph;
    const SbArcProblem *problem = shape.problem;
    int64_t count = builder->count;
    const SbShop *shop = problem->shop;
    int64_t nodes = (shop != NULL && shape.is_linked ? 3 : 2) * (count + problem->class_count) +
                    problem->window_count + problem->job_count;
    bool fits = count <= SB_ARCS_MOST_PLACES;
    if (fits) {
        SbKeyed *starts = sorted_candidates(builder, false);
        SbKeyed *ends = sorted_candidates(builder, true);
        builder->arc_capacity = (int32_t)(3 * count + problem->class_count + 4);
        builder->graph = sb_graph_new(work, problem, nodes, builder->arc_capacity);
        builder->graph.period = shape.period;
        builder->graph.is_linked = shape.is_linked;
        for (int32_t machine = 0, first = 0, end = 0;
             machine < problem->class_count && fits && !sb_failed(work); machine++, first = end) {
            while (end < count && starts[end].key >> 32U == (uint64_t)machine) {
                end++;
            }
            bool is_alone = shop != NULL && machine >= shop->class_count;
            fits = is_alone || (shop != NULL && shape.is_linked)
                       ? add_shop_class(builder, starts + first, end - first, is_alone)
                       : add_class(builder, (Sweep){.starts = starts + first,
                                                    .ends = ends + first,
                                                    .count = end - first});
            builder->graph.first_node[machine + 1] = builder->graph.node_count;
        }
        SB_RELEASE(work, starts, ends);
    }
    sb_release(work, builder->candidates);
    if (!fits || sb_failed(work)) {
        sb_graph_free(work, &builder->graph);
    }
    return builder->graph.node_count > 0;
}

static bool suits(const SbArcProblem *problem, double period) {
    return period >= 1 && period == floor(period) &&
           problem->horizon / period < SB_ARCS_MOST_PERIODS;
}

SbArcGraph sb_graph_build(SbWork *work, const SbArcProblem *problem, double period, double cutoff) {
    SbGraphBuilder builder = {work, {.problem = problem, .period = period}, .cutoff = cutoff};
    for (int32_t k = 0; k < problem->window_count && suits(problem, period); k++) {
        add_window(&builder, k, cutoff);
    }
    if (!suits(problem, period) || !assemble(&builder)) {
        return (SbArcGraph){0};
    }
    for (int32_t k = 0; k < problem->window_count; k++) {
        double cost = sb_least_cost(&problem->windows[k], 0, INFINITY);
        if (!sb_is_timed(&problem->windows[k], period) && cost < cutoff) {
            sb_add_node(&builder, problem->windows[k].job, (SbPlace){k, 0}, cost);
        }
    }
    for (int32_t job = 0; job < problem->job_count; job++) {
        if (problem->allowance >= 0 && problem->weight[job] <= problem->allowance) {
            sb_add_node(&builder, problem->job_count + job, (SbPlace){-1, SB_LEFT_OUT}, 0);
        }
    }
    return builder.graph;
}

SbArcGraph sb_graph_rebuild(SbWork *work, const SbArcGraph *graph, const int64_t *cost,
                            const SbLabels *labels, double cutoff, int32_t parts, bool links) {
    const SbArcProblem *problem = graph->problem;
    double period = graph->period / parts;
    if (!suits(problem, period) || (links && period > problem->shortest)) {
        return (SbArcGraph){0};
    }
    SbGraphBuilder builder = {
        work, {.problem = problem, .period = period, .is_linked = links}, .cutoff = cutoff};
    int64_t slack = sb_slack(graph, labels, cutoff);
    for (int32_t machine = 0, node = 0; machine < problem->class_count; machine++) {
        for (int64_t limit = labels->reach[sb_sink(graph, machine)] + slack;
             node <= sb_sink(graph, machine); node++) {
            SbPlace place = graph->place[node];
            if (place.window >= 0 && labels->reach[node] + labels->remain[node] <= limit) {
                add_candidates(&builder, place.window, graph->period * place.start,
                               graph->period * (place.start + 1) - 1, labels->reach[node],
                               limit - labels->remain[node] - cost[node] +
                                   labels->price[graph->row[node]]);
            }
        }
    }
    int32_t first_without_machine = graph->first_node[problem->class_count];
    for (int32_t node = first_without_machine; node < graph->node_count; node++) {
        if (graph->place[node].window >= 0 && labels->reach[node] <= slack) {
            add_window(&builder, graph->place[node].window,
                       (double)(graph->cost[node] - labels->reach[node] + slack) / problem->scale);
        }
    }
    bool fits = assemble(&builder);
    for (int32_t node = first_without_machine; fits && node < graph->node_count; node++) {
        SbPlace place = graph->place[node];
        if ((place.window < 0 || !sb_is_timed(&problem->windows[place.window], period)) &&
            labels->reach[node] <= slack) {
            sb_add_node(&builder, graph->row[node], place,
                        (double)graph->cost[node] / problem->scale);
        }
    }
    return builder.graph;
}
