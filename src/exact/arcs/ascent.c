#include "exact/arcs/ascent.h"

#include <math.h>
#include <string.h>

/* A class's multiplier is the sum of those along a path, so it must be free to follow them. */
static const double CLASS_SCALE = 100;
static const double LEAST_SIZE = 0.05; /* of a job, against the mean time */
/* With more of a job missing or in excess, a small promise only shows a short step. This has to be
 * small: a slight shortage of every job adds up to an overloaded machine. */
static const double LARGEST_RESIDUAL = 0.005;
/* The step grows after a gain of this share of the promise, and shrinks after several null steps.
 */
static const double GOOD_GAIN = 0.3;
static const double GROWTH = 2;
static const double SHRINKAGE = 0.88;
enum {
    PATIENCE = 3,
    MOST_GROWTHS = 20, /* for one step */
    MOST_NULL_STEPS_A_ROW = 10,
    MOST_DETOURS = 30, /* each costs far less than labelling */
    IDLE_NODES_A_DETOUR = 8,
    COLUMNS_A_ROW = 3,
    CUTS_A_PRECEDENCE = 5
};
/* Sifting: a linked graph this large is labelled only once its core has few columns left to give.
 */
static const double LEAST_UNITS_TO_SIFT = 1e6;
static const double LARGEST_CORE_SLACK = 0.125; /* of the gap; else it is a step's promise */
static const double CORE_GAIN = 0.6;            /* of the promise, at which the core is done */
enum { CORE_STEPS = 10, CORE_LIFE = 3 };        /* the latter in steps that gain */
/* The master is solved to this share of a negligible gain. */
static const double MASTER_ACCURACY = 0.1;

static int32_t class_row(const SbArcProblem *problem, int32_t machine) {
    return problem->job_count + 1 + machine;
}

static int32_t cut_row(const SbArcProblem *problem, int32_t cut) {
    return class_row(problem, problem->class_count) + cut;
}

/* A job's multiplier is mostly the price of its time, so a long job takes long steps. */
static void set_scales(SbArcAscent *ascent) {
    const SbArcProblem *problem = &ascent->proof->problem;
    SbBundle *bundle = &ascent->bundle;
    int32_t jobs = problem->job_count;
    double time = 1;
    for (const SbWindow *window = problem->windows;
         window < problem->windows + problem->window_count; window++) {
        double *scale = &bundle->scale[window->job];
        if (window->time > 0 || problem->shop == NULL) {
            *scale = sb_min(window->time + window->setup, *scale > 0 ? *scale : INFINITY);
        }
        time += window->time / problem->window_count;
    }
    double mean = 0;
    for (int32_t job = 0; job < jobs; job++) {
        double size = problem->shop != NULL && job >= problem->shop->job_count
                          ? 1
                          : bundle->scale[job] / time + LEAST_SIZE;
        bundle->scale[job] = size * size;
        mean += size * size / jobs;
        ascent->mean_weight += problem->allowance >= 0 ? problem->weight[job] / jobs : 0;
    }
    ascent->mean_weight = sb_max(ascent->mean_weight, 1);
    for (int32_t row = 0; row < cut_row(problem, 0); row++) {
        bundle->scale[row] = row < jobs    ? bundle->scale[row] / mean
                             : row == jobs ? 1
                                           : CLASS_SCALE * jobs;
        bundle->b[row] = row < jobs    ? 1
                         : row == jobs ? sb_max(problem->allowance, 0) / ascent->mean_weight
                                       : sb_class_size(problem, row - jobs - 1);
    }
    for (int32_t cut = 0; cut < ascent->most_cuts; cut++) {
        bundle->scale[cut_row(problem, cut)] = 1;
    }
}

SbArcAscent sb_ascent_new(SbArcProof *proof) {
    SbWork *work = proof->work;
    const SbArcProblem *problem = &proof->problem;
    int32_t cuts = (int32_t)sb_min(CUTS_A_PRECEDENCE * problem->precedence_count, SB_MOST_CUTS);
    int32_t rows = cut_row(problem, cuts);
    size_t size = sb_cuts_offset(problem) + 1 + (size_t)cuts * SB_CUT_VALUES;
    int32_t without_machine = problem->allowance >= 0 ? problem->job_count + 1 : 0;
    for (int32_t k = 0; k < problem->window_count; k++) {
        without_machine += problem->windows[k].time < proof->first_period;
    }
    SbArcAscent ascent = {
        .proof = proof,
        .bundle = sb_bundle_new(work, rows, COLUMNS_A_ROW * rows + MOST_DETOURS + without_machine),
        .stage = SB_ZEROED(work, double, size),
        .trial = SB_ZEROED(work, double, size),
        .most_cuts = cuts};
    if (!sb_failed(work)) {
        set_scales(&ascent);
    }
    return ascent;
}

void sb_ascent_free(SbArcAscent *ascent) {
    if (ascent->proof != NULL) {
        SbWork *work = ascent->proof->work;
        sb_bundle_free(&ascent->bundle);
        sb_graph_free(work, &ascent->core);
        SB_RELEASE(work, ascent->stage, ascent->trial, ascent->path, ascent->nodes, ascent->cost);
    }
    *ascent = (SbArcAscent){0};
}

static SbCoefficient entry_of(const SbArcGraph *graph, int32_t node) {
    return (SbCoefficient){graph->row[node] % graph->problem->job_count,
                           1,
                           {graph->place[node].window, graph->place[node].start}};
}

/* The column of the path's first entries, and what they give in the cuts. */
static void add_column(SbArcAscent *ascent, const SbArcGraph *graph, double cost, int32_t count,
                       bool is_permanent) {
    const SbArcProblem *problem = graph->problem;
    int32_t cuts = sb_cut_count(problem, ascent->trial);
    double sums[SB_MOST_CUTS];
    memset(sums, 0, (size_t)cuts * sizeof *sums);
    for (const SbCoefficient *entry = ascent->path;
         cuts > 0 && entry < ascent->path + count && entry->row < problem->job_count; entry++) {
        SbSpan span = sb_span_of(graph, sb_place_of(entry));
        for (int32_t k = 0; k < cuts; k++) {
            const double *cut = sb_cut_of(problem, ascent->trial, k);
            SbPrecedence arc = problem->precedences[(int32_t)cut[SB_CUT_PRECEDENCE]];
            if (arc.after == entry->row || arc.before == entry->row) {
                double time = (arc.after == entry->row ? span.last : span.end) - cut[SB_CUT_FROM];
                double share = sb_min(sb_max(time / (cut[SB_CUT_TO] - cut[SB_CUT_FROM]), 0), 1);
                sums[k] += arc.after == entry->row ? share : -share;
            }
        }
        ascent->units += 10 + 2 * cuts;
    }
    for (int32_t k = 0; k < cuts; k++) {
        ascent->path[count] = (SbCoefficient){cut_row(problem, k), (float)sums[k], {-1, 0}};
        count += sums[k] != 0;
    }
    sb_bundle_add(&ascent->bundle, cost, ascent->path, count, is_permanent);
}

/* The node before on a shortest path, or -1. A node's arc from idle time is often its last. */
static int32_t best_tail(SbArcAscent *ascent, const SbArcGraph *graph, int32_t node) {
    const SbLabels *labels = &ascent->proof->labels;
    const int64_t *cost = ascent->cost != NULL ? ascent->cost : graph->cost;
    int64_t label = labels->reach[node] - cost[node] + labels->price[graph->row[node]];
    int32_t arc = graph->first_arc[node + 1] - 1;
    while (arc >= graph->first_arc[node] && labels->reach[graph->tail[arc]] != label) {
        arc--;
    }
    ascent->units += 20 + graph->first_arc[node + 1] - arc;
    return arc >= graph->first_arc[node] ? graph->tail[arc] : -1;
}

/* The tail with the least label other than `except`, or -1. */
static int32_t second_tail(SbArcAscent *ascent, const SbArcGraph *graph, int32_t node,
                           int32_t except) {
    const int64_t *reach = ascent->proof->labels.reach;
    int32_t best = -1;
    int64_t least = SB_NO_PATH / 2;
    for (int32_t arc = graph->first_arc[node]; arc < graph->first_arc[node + 1]; arc++) {
        int32_t tail = graph->tail[arc];
        bool is_better = reach[tail] < least && tail != except;
        best = is_better ? tail : best;
        least = is_better ? reach[tail] : least;
    }
    ascent->units += 25 + 2 * (graph->first_arc[node + 1] - graph->first_arc[node]);
    return best;
}

/* The column of the shortest path's last `kept` nodes, and the shortest way into `from`. */
static void add_path(SbArcAscent *ascent, const SbArcGraph *graph, int32_t machine, int32_t kept,
                     int32_t from) {
    int32_t count = 0;
    int64_t cost = 0;
    for (int32_t k = 0, node = kept > 0 ? ascent->nodes[0] : from; node >= 0;) {
        if (graph->place[node].window >= 0) {
            ascent->path[count++] = entry_of(graph, node);
            cost += graph->cost[node];
        }
        k++;
        node = k < kept ? ascent->nodes[k] : k == kept ? from : best_tail(ascent, graph, node);
    }
    ascent->path[count++] = (SbCoefficient){class_row(graph->problem, machine), 1, {-1, 0}};
    add_column(ascent, graph, (double)cost / graph->problem->scale, count, false);
}

/* Adds the shortest path, and the best of those that leave it once and are shorter than the limit.
 */
static void add_paths(SbArcAscent *ascent, const SbArcGraph *graph, int32_t machine, double limit) {
    const int64_t *reach = ascent->proof->labels.reach;
    int32_t sink = sb_sink(graph, machine);
    int32_t length = 0;
    for (int32_t node = sink; node >= 0; node = best_tail(ascent, graph, node)) {
        ascent->nodes[length++] = node;
    }
    add_path(ascent, graph, machine, length, -1);
    struct Detour {
        int64_t extra;
        int32_t kept;
        int32_t from;
    } best[MOST_DETOURS + 1];
    int count = 0;
    for (int32_t k = 0; k + 1 < length; k++) {
        /* Within a long idle time, one detour is much like the next. */
        bool is_idle = graph->place[ascent->nodes[k]].window < 0 &&
                       graph->place[ascent->nodes[k + 1]].window < 0;
        if (is_idle && k % IDLE_NODES_A_DETOUR != 0) {
            continue;
        }
        int32_t from = second_tail(ascent, graph, ascent->nodes[k], ascent->nodes[k + 1]);
        int64_t extra = from < 0 ? SB_NO_PATH : reach[from] - reach[ascent->nodes[k + 1]];
        if (from >= 0 && (double)(reach[sink] + extra) < limit) {
            int place = count;
            for (; place > 0 && best[place - 1].extra > extra; place--) {
                best[place] = best[place - 1];
            }
            best[place] = (struct Detour){extra, k + 1, from};
            count += count < MOST_DETOURS;
        }
    }
    for (int k = 0; k < count; k++) {
        add_path(ascent, graph, machine, best[k].kept, best[k].from);
    }
}

/* The bound of the trial multipliers. */
static double evaluate(SbArcAscent *ascent, const SbArcGraph *graph, bool is_first) {
    SbArcProof *proof = ascent->proof;
    const SbArcProblem *problem = graph->problem;
    SbLabels *labels = &proof->labels;
    ascent->units += sb_pass_units(graph);
    int64_t *cost = graph->cost;
    if (ascent->cost != NULL) {
        cost = memcpy(ascent->cost, cost, (size_t)graph->node_count * sizeof *cost);
        ascent->units += 10.0 * graph->node_count;
    }
    if (sb_failed(proof->work) || !sb_label_stage(proof, graph, ascent->trial, cost)) {
        return -INFINITY;
    }
    for (int32_t machine = 0; machine < problem->class_count && labels->value < SB_NO_PATH;
         machine++) {
        add_paths(ascent, graph, machine,
                  is_first ? INFINITY
                           : ascent->bundle.trial[class_row(problem, machine)] * problem->scale);
    }
    return (double)labels->value / problem->scale;
}

static void move_centre(SbArcAscent *ascent, const SbArcGraph *graph, double value) {
    const SbArcProblem *problem = graph->problem;
    int32_t jobs = problem->job_count;
    double *centre = ascent->bundle.centre;
    ascent->value = value;
    memcpy(ascent->stage, ascent->trial, sb_stage_size(problem, ascent->trial) * sizeof(double));
    for (int32_t k = 0; k < sb_cut_count(problem, ascent->stage); k++) {
        centre[cut_row(problem, k)] =
            sb_cut_of(problem, ascent->stage, k)[SB_CUT_MULTIPLIER] / problem->scale;
    }
    for (int32_t row = 0; row <= jobs; row++) {
        centre[row] =
            ascent->stage[1 + row] / problem->scale * (row < jobs ? 1 : -ascent->mean_weight);
    }
    for (int32_t machine = 0; machine < problem->class_count; machine++) {
        centre[class_row(problem, machine)] =
            (double)ascent->proof->labels.reach[sb_sink(graph, machine)] / problem->scale;
    }
}

/* Adds the columns that are no paths, and moves to the trial multipliers. */
static void begin(SbArcAscent *ascent, const SbArcGraph *graph) {
    const SbArcProblem *problem = graph->problem;
    SbBundle *bundle = &ascent->bundle;
    int32_t jobs = problem->job_count;
    for (int32_t node = graph->first_node[problem->class_count]; node < graph->node_count; node++) {
        bool is_left_out = graph->row[node] >= jobs;
        ascent->path[0] = entry_of(graph, node);
        double weight = is_left_out ? problem->weight[ascent->path[0].row] : 0;
        ascent->path[1] = (SbCoefficient){jobs, (float)(weight / ascent->mean_weight), {-1, 0}};
        add_column(ascent, graph, (double)graph->cost[node] / problem->scale, 1 + is_left_out,
                   true);
    }
    if (problem->allowance >= 0) {
        sb_bundle_add(bundle, 0, &(SbCoefficient){jobs, 1, {-1, 0}}, 1, true);
    }
    for (int32_t row = cut_row(problem, 0); row < bundle->row_count; row++) {
        sb_bundle_add(bundle, 0, &(SbCoefficient){row, -1, {-1, 0}}, 1, true);
    }
    double value = evaluate(ascent, graph, true);
    if (!sb_failed(ascent->proof->work)) {
        move_centre(ascent, graph, value);
    }
    ascent->null_steps = 0;
    bundle->step = sb_max(sb_ascent_gap(ascent), 1) / jobs;
}

static void clear(SbArcAscent *ascent, const double *stage) {
    const SbArcProblem *problem = &ascent->proof->problem;
    memmove(ascent->trial, stage, sb_stage_size(problem, stage) * sizeof(double));
    sb_bundle_clear(&ascent->bundle);
    sb_graph_free(ascent->proof->work, &ascent->core);
    ascent->bundle.row_count = cut_row(problem, sb_cut_count(problem, stage));
}

void sb_ascent_start(SbArcAscent *ascent, const SbArcGraph *graph, const double *stage) {
    SbWork *work = ascent->proof->work;
    clear(ascent, stage);
    double most_jobs = sb_min(graph->node_count, graph->problem->horizon / graph->period + 1);
    SB_RELEASE(work, ascent->path, ascent->nodes, ascent->cost);
    ascent->path = SB_NEW(work, SbCoefficient, most_jobs + 2 + ascent->most_cuts);
    ascent->nodes = SB_NEW(work, int32_t, graph->node_count);
    ascent->cost = ascent->most_cuts > 0 ? SB_NEW(work, int64_t, graph->node_count) : NULL;
    if (!sb_failed(work)) {
        begin(ascent, graph);
    }
}

void sb_ascent_resume(SbArcAscent *ascent, const SbArcGraph *graph) {
    const SbArcProblem *problem = graph->problem;
    int32_t first[SB_ARCS_MOST_ROWS];
    int32_t last[SB_ARCS_MOST_ROWS];
    for (int32_t job = 0; job < problem->job_count; job++) {
        first[job] = INT32_MAX;
        last[job] = -1;
    }
    for (int32_t node = 0; node < graph->node_count; node++) {
        int32_t job = graph->row[node];
        if (graph->place[node].window >= 0) {
            first[job] = (int32_t)sb_min(first[job], graph->place[node].start);
            last[job] = (int32_t)sb_max(last[job], graph->place[node].start);
        }
    }
    int32_t old_count = ascent->bundle.column_count;
    clear(ascent, ascent->stage);
    /* A column moves to its own place or an earlier one. */
    for (int32_t k = 0; k < old_count; k++) {
        const SbColumn *column = &ascent->bundle.columns[k];
        bool is_kept = !column->is_barred && !column->is_permanent;
        int32_t count = 0;
        for (; is_kept && count < column->count && column->entries[count].row < cut_row(problem, 0);
             count++) {
            SbCoefficient entry = ascent->path[count] = column->entries[count];
            int32_t start = sb_place_of(&entry).start;
            is_kept = entry.row >= problem->job_count ||
                      (start >= first[entry.row] && start <= last[entry.row]);
        }
        if (is_kept) {
            add_column(ascent, graph, column->cost, count, false);
        }
    }
    begin(ascent, graph);
}

/* A cut that is all but tight may still have a large multiplier to lose. */
static bool is_solved(const SbArcAscent *ascent, double negligible) {
    const SbBundle *bundle = &ascent->bundle;
    double largest = 0;
    double loss = 0;
    for (int32_t row = 0; row < bundle->row_count; row++) {
        largest = sb_max(fabs(bundle->residual[row]), largest);
        if (row >= cut_row(&ascent->proof->problem, 0)) {
            loss -= bundle->residual[row] * bundle->centre[row];
        }
    }
    return largest < LARGEST_RESIDUAL && loss < negligible;
}

static void round_trial(SbArcAscent *ascent) {
    const SbArcProblem *problem = &ascent->proof->problem;
    const double *trial = ascent->bundle.trial;
    int32_t jobs = problem->job_count;
    for (int32_t job = 0; job < jobs; job++) {
        ascent->trial[1 + job] =
            sb_min(sb_max(nearbyint(trial[job] * problem->scale), -SB_ARCS_LARGEST_COST),
                   SB_ARCS_LARGEST_COST);
    }
    for (int32_t k = 0; k < sb_cut_count(problem, ascent->trial); k++) {
        sb_cut_of(problem, ascent->trial, k)[SB_CUT_MULTIPLIER] =
            sb_max(nearbyint(trial[cut_row(problem, k)] * problem->scale), 0);
    }
    ascent->trial[1 + jobs] =
        sb_min(sb_max(nearbyint(-trial[jobs] * problem->scale / ascent->mean_weight), 0),
               floor(SB_ARCS_LARGEST_COST / sb_max(problem->allowance, 1)));
}

/* By the labels of the last step. */
static void renew_core(SbArcAscent *ascent, const SbArcGraph *graph, double promised) {
    SbArcProof *proof = ascent->proof;
    if (graph->is_linked && sb_pass_units(graph) > LEAST_UNITS_TO_SIFT &&
        (++ascent->core_age >= CORE_LIFE || ascent->core.node_count == 0)) {
        const int64_t *cost = ascent->cost != NULL ? ascent->cost : graph->cost;
        double slack = sb_min(promised, LARGEST_CORE_SLACK * sb_ascent_gap(ascent));
        sb_graph_free(proof->work, &ascent->core);
        sb_label_backwards(graph, cost, &proof->labels);
        ascent->core = sb_graph_reduce(proof->work, graph, cost, &proof->labels,
                                       (int64_t)(sb_max(slack, 0) * graph->problem->scale));
        ascent->core_age = 0;
        ascent->units += 2 * sb_pass_units(graph);
    }
}

bool sb_ascend(SbArcAscent *ascent, const SbArcGraph *graph, double accuracy) {
    SbBundle *bundle = &ascent->bundle;
    const SbArcProblem *problem = graph->problem;
    double gap = sb_ascent_gap(ascent);
    /* Rounding the multipliers costs up to the last term. */
    double negligible = accuracy * sb_max(gap, 1) + sqrt(problem->job_count) / problem->scale;
    double tolerance = MASTER_ACCURACY * negligible / ascent->proof->work->instance->machine_count;
    double promised = 0;
    for (int tries = 0; promised < negligible; tries++) {
        if (gap < 0 || (tries > 0 && is_solved(ascent, negligible)) || tries > MOST_GROWTHS) {
            return false;
        }
        bundle->step *= tries > 0 ? GROWTH : 1;
        promised = sb_bundle_solve(bundle, tolerance, bundle->row_count) - ascent->value;
    }
    round_trial(ascent);
    for (int k = 0; k < CORE_STEPS && ascent->core.node_count > 0 &&
                    evaluate(ascent, &ascent->core, false) - ascent->value < CORE_GAIN * promised;
         k++) {
        promised = sb_bundle_solve(bundle, tolerance, bundle->row_count) - ascent->value;
        round_trial(ascent);
    }
    double gain = evaluate(ascent, graph, false) - ascent->value;
    if (gain > 0) {
        move_centre(ascent, graph, (double)ascent->proof->labels.value / problem->scale);
        bundle->step *= gain > GOOD_GAIN * promised ? GROWTH : 1;
        ascent->null_steps = 0;
        renew_core(ascent, graph, promised);
    } else if (++ascent->null_steps >= PATIENCE) {
        bundle->step *= SHRINKAGE;
    }
    return ascent->null_steps < MOST_NULL_STEPS_A_ROW * bundle->row_count;
}

void sb_ascent_follow_stage(SbArcAscent *ascent) {
    sb_graph_free(ascent->proof->work, &ascent->core);
    SbBundle *bundle = &ascent->bundle;
    for (int32_t k = 0; k < bundle->column_count; k++) {
        const SbColumn *column = &bundle->columns[k];
        double reduced = column->cost;
        for (int32_t e = 0; e < column->count; e++) {
            reduced -= column->entries[e].value * bundle->centre[column->entries[e].row];
        }
        bool is_slack =
            column->is_permanent && column->entries[0].row >= ascent->proof->problem.job_count;
        if (reduced > sb_ascent_gap(ascent) + 0.5 / ascent->proof->problem.scale && !is_slack) {
            sb_bundle_bar(bundle, k);
        }
    }
}
