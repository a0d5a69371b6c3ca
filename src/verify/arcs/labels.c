#include "verify/arcs/labels.h"

#include <math.h>

#include "verify/tree.h"

__extension__ typedef __int128 Wide;

bool sb_set_prices(SbWork *work, const SbArcProblem *problem, const double *multipliers,
                   SbLabels *labels) {
    int32_t jobs = problem->job_count;
    if (labels->price == NULL) {
        labels->price = SB_ZEROED(work, int64_t, 2 * jobs + 2);
    }
    double for_weight = multipliers[jobs];
    bool fit = labels->price != NULL &&
               sb_is_whole_in(for_weight, 0, SB_ARCS_LARGEST_COST / sb_max(problem->allowance, 1));
    for (int32_t job = 0; fit && job < jobs; job++) {
        fit = sb_is_whole_in(multipliers[job], -SB_ARCS_LARGEST_COST, SB_ARCS_LARGEST_COST);
        if (fit) {
            labels->price[job] = (int64_t)multipliers[job];
            labels->price[jobs + job] =
                labels->price[job] -
                (int64_t)(for_weight * (problem->allowance < 0
                                            ? 0
                                            : sb_min(problem->weight[job], problem->allowance)));
        }
    }
    if (fit) {
        labels->price[2 * jobs + 1] = (int64_t)(for_weight * sb_max(problem->allowance, 0));
    }
    return fit;
}

static int64_t least(int64_t a, int64_t b) {
    return a < b ? a : b;
}

static bool has_room(SbWork *work, SbLabels *labels, int32_t nodes) {
    if (nodes > labels->capacity) {
        sb_release(work, labels->reach);
        labels->reach = SB_NEW(work, int64_t, 2 * (int64_t)nodes);
        labels->capacity = labels->reach != NULL ? nodes : 0;
        labels->remain = labels->reach != NULL ? labels->reach + nodes : NULL;
    }
    return !sb_failed(work);
}

/* A label that has passed through SB_NO_PATH stays above half of it, and a true one below. */
bool sb_label_forwards(SbWork *work, const SbArcGraph *graph, const int64_t *cost,
                       SbLabels *labels) {
    const SbArcProblem *problem = graph->problem;
    if (sb_failed(work) || !has_room(work, labels, graph->node_count)) {
        return false;
    }
    const int64_t *price = labels->price;
    int64_t *reach = labels->reach;
    Wide value = -price[2 * problem->job_count + 1];
    bool has_paths = true;
    for (int32_t job = 0; job < problem->job_count; job++) {
        value += price[job];
    }
    for (int32_t machine = 0; machine < problem->class_count; machine++) {
        int32_t sink = sb_sink(graph, machine);
        reach[graph->first_node[machine]] = 0;
        for (int32_t node = graph->first_node[machine] + 1; node <= sink; node++) {
            int64_t before = SB_NO_PATH;
            for (int32_t arc = graph->first_arc[node]; arc < graph->first_arc[node + 1]; arc++) {
                before = least(before, reach[graph->tail[arc]]);
            }
            reach[node] = before + cost[node] - price[graph->row[node]];
        }
        value += (Wide)sb_class_size(problem, machine) * reach[sink];
        has_paths = has_paths && reach[sink] < SB_NO_PATH / 2;
    }
    for (int32_t node = graph->first_node[problem->class_count]; node < graph->node_count; node++) {
        reach[node] = cost[node] - price[graph->row[node]];
        value += least(reach[node], 0);
    }
    /* Clamped from below, the value is still less than any cost. */
    labels->value = !has_paths || value > SB_NO_PATH ? SB_NO_PATH
                    : value < -SB_NO_PATH / 8        ? -SB_NO_PATH / 8
                                                     : (int64_t)value;
    return value >= -SB_NO_PATH / 8 || !has_paths;
}

void sb_label_backwards(const SbArcGraph *graph, const int64_t *cost, SbLabels *labels) {
    int64_t *remain = labels->remain;
    for (int32_t node = 0; node < graph->node_count; node++) {
        remain[node] = SB_NO_PATH;
    }
    for (int32_t machine = 0; machine < graph->problem->class_count; machine++) {
        remain[sb_sink(graph, machine)] = 0;
        for (int32_t node = sb_sink(graph, machine); node > graph->first_node[machine]; node--) {
            int64_t after = remain[node] + cost[node] - labels->price[graph->row[node]];
            for (int32_t arc = graph->first_arc[node]; arc < graph->first_arc[node + 1]; arc++) {
                remain[graph->tail[arc]] = least(remain[graph->tail[arc]], after);
            }
        }
    }
}

static int32_t copy_node(const SbArcGraph *from, int32_t node, int32_t arc_count, SbArcGraph *to) {
    int32_t copy = to->node_count++;
    to->cost[copy] = from->cost[node];
    to->row[copy] = from->row[node];
    to->place[copy] = from->place[node];
    to->first_arc[copy + 1] = arc_count;
    return copy;
}

static void reduce_class(const SbArcGraph *graph, const int64_t *cost, const SbLabels *labels,
                         int32_t machine, int64_t slack, int32_t *number, SbArcGraph *reduced) {
    int32_t source = graph->first_node[machine];
    int32_t sink = sb_sink(graph, machine);
    int64_t limit = labels->reach[sink] + slack;
    number[source] = copy_node(graph, source, sb_arc_count(reduced), reduced);
    for (int32_t node = source + 1; node <= sink; node++) {
        if (labels->reach[node] + labels->remain[node] > limit) {
            continue;
        }
        int64_t room = limit - labels->remain[node] - cost[node] + labels->price[graph->row[node]];
        int32_t first = sb_arc_count(reduced);
        int32_t count = first;
        for (int32_t arc = graph->first_arc[node]; arc < graph->first_arc[node + 1]; arc++) {
            int32_t tail = graph->tail[arc];
            if (labels->reach[tail] <= room) {
                reduced->tail[count++] = number[tail];
            }
        }
        /* Idle time with one way into it needs no node. */
        bool is_passed = count == first + 1 && graph->place[node].window < 0 && node != sink;
        number[node] = is_passed ? reduced->tail[first] : copy_node(graph, node, count, reduced);
    }
    reduced->first_node[machine + 1] = reduced->node_count;
}

static void *shrunk(SbWork *work, void *array, int32_t count, size_t size) {
    void *smaller = sb_resize(work, array, (size_t)count + 1, size);
    return smaller != NULL ? smaller : array;
}

SbArcGraph sb_graph_reduce(SbWork *work, const SbArcGraph *graph, const int64_t *cost,
                           const SbLabels *labels, int64_t slack) {
    int32_t classes = graph->problem->class_count;
    SbArcGraph reduced =
        sb_graph_new(work, graph->problem, graph->node_count + 1, sb_arc_count(graph) + 1);
    int32_t *number = SB_NEW(work, int32_t, graph->node_count);
    if (sb_failed(work)) {
        sb_release(work, number);
        sb_graph_free(work, &reduced);
        return reduced;
    }
    reduced.period = graph->period;
    reduced.is_linked = graph->is_linked;
    for (int32_t machine = 0; machine < classes; machine++) {
        reduce_class(graph, cost, labels, machine, slack, number, &reduced);
    }
    for (int32_t node = graph->first_node[classes]; node < graph->node_count; node++) {
        if (labels->reach[node] <= slack) {
            copy_node(graph, node, sb_arc_count(&reduced), &reduced);
        }
    }
    sb_release(work, number);
    reduced.tail = shrunk(work, reduced.tail, sb_arc_count(&reduced), sizeof *reduced.tail);
    reduced.cost = shrunk(work, reduced.cost, reduced.node_count, sizeof *reduced.cost);
    reduced.row = shrunk(work, reduced.row, reduced.node_count, sizeof *reduced.row);
    reduced.place = shrunk(work, reduced.place, reduced.node_count, sizeof *reduced.place);
    reduced.first_arc =
        shrunk(work, reduced.first_arc, reduced.node_count, sizeof *reduced.first_arc);
    return reduced;
}

int64_t *sb_costs_of_side(SbWork *work, const SbArcGraph *graph, SbBranch branch, int side) {
    int64_t *cost = SB_NEW(work, int64_t, graph->node_count);
    int32_t left_out = graph->problem->job_count + branch.job;
    for (int32_t node = 0; cost != NULL && node < graph->node_count; node++) {
        bool is_its = graph->row[node] == branch.job || graph->row[node] == left_out;
        cost[node] = is_its && sb_side_of(branch, graph->place[node]) != side ? SB_NO_PATH
                                                                              : graph->cost[node];
    }
    return cost;
}

void sb_labels_free(SbWork *work, SbLabels *labels) {
    sb_release(work, labels->price);
    sb_release(work, labels->reach);
    *labels = (SbLabels){0};
}
