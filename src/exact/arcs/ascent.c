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
    COLUMNS_A_ROW = 3
};
/* The master is solved to this share of a negligible gain. */
static const double MASTER_ACCURACY = 0.1;

static int32_t class_row(const SbArcProblem *problem, int32_t machine) {
    return problem->job_count + 1 + machine;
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
        *scale = sb_min(window->time, *scale > 0 ? *scale : INFINITY);
        time += window->time / problem->window_count;
    }
    double mean = 0;
    for (int32_t job = 0; job < jobs; job++) {
        double size = bundle->scale[job] / time + LEAST_SIZE;
        bundle->scale[job] = size * size;
        mean += size * size / jobs;
        ascent->mean_weight += problem->weight[job] / jobs;
    }
    ascent->mean_weight = sb_max(ascent->mean_weight, 1);
    for (int32_t row = 0; row < bundle->row_count; row++) {
        bundle->scale[row] = row < jobs    ? bundle->scale[row] / mean
                             : row == jobs ? 1
                                           : CLASS_SCALE * jobs;
        bundle->b[row] = row < jobs    ? 1
                         : row == jobs ? sb_max(problem->allowance, 0) / ascent->mean_weight
                                       : problem->class_size;
    }
}

SbArcAscent sb_ascent_new(SbArcProof *proof) {
    SbWork *work = proof->work;
    const SbArcProblem *problem = &proof->problem;
    int32_t rows = class_row(problem, problem->class_count);
    int32_t without_machine = problem->allowance >= 0 ? problem->job_count + 1 : 0;
    for (int32_t k = 0; k < problem->window_count; k++) {
        without_machine += problem->windows[k].time < proof->first_period;
    }
    SbArcAscent ascent = {
        .proof = proof,
        .bundle = sb_bundle_new(work, rows, COLUMNS_A_ROW * rows + MOST_DETOURS + without_machine),
        .stage = SB_ZEROED(work, double, sb_stage_size(problem)),
        .trial = SB_ZEROED(work, double, sb_stage_size(problem))};
    if (!sb_failed(work)) {
        set_scales(&ascent);
    }
    return ascent;
}

void sb_ascent_free(SbArcAscent *ascent) {
    if (ascent->proof != NULL) {
        SbWork *work = ascent->proof->work;
        sb_bundle_free(&ascent->bundle);
        sb_release(work, ascent->stage);
        sb_release(work, ascent->trial);
        sb_release(work, ascent->path);
        sb_release(work, ascent->nodes);
    }
    *ascent = (SbArcAscent){0};
}

static SbCoefficient entry_of(const SbArcGraph *graph, int32_t node) {
    return (SbCoefficient){graph->row[node] % graph->problem->job_count,
                           1,
                           {graph->place[node].window, graph->place[node].start}};
}

/* The tail with the least label other than `except`, or -1. */
static int32_t best_tail(SbArcAscent *ascent, const SbArcGraph *graph, int32_t node,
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
        node = k < kept ? ascent->nodes[k] : k == kept ? from : best_tail(ascent, graph, node, -1);
    }
    ascent->path[count++] = (SbCoefficient){class_row(graph->problem, machine), 1, {-1, 0}};
    sb_bundle_add(&ascent->bundle, (double)cost / graph->problem->scale, ascent->path, count,
                  false);
}

/* Adds the shortest path, and the best of those that leave it once and are shorter than the limit.
 */
static void add_paths(SbArcAscent *ascent, const SbArcGraph *graph, int32_t machine, double limit) {
    const int64_t *reach = ascent->proof->labels.reach;
    int32_t sink = sb_sink(graph, machine);
    int32_t length = 0;
    for (int32_t node = sink; node >= 0; node = best_tail(ascent, graph, node, -1)) {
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
        int32_t from = best_tail(ascent, graph, ascent->nodes[k], ascent->nodes[k + 1]);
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
    if (!sb_set_prices(proof->work, problem, ascent->trial + 1, labels) ||
        !sb_label_forwards(proof->work, graph, graph->cost, labels)) {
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
    memcpy(ascent->stage, ascent->trial, sb_stage_size(problem) * sizeof(double));
    for (int32_t row = 0; row <= jobs; row++) {
        centre[row] =
            ascent->stage[1 + row] / problem->scale * (row < jobs ? 1 : -ascent->mean_weight);
    }
    for (int32_t machine = 0; machine < problem->class_count; machine++) {
        centre[class_row(problem, machine)] =
            (double)ascent->proof->labels.reach[sb_sink(graph, machine)] / problem->scale;
    }
}

void sb_ascent_start(SbArcAscent *ascent, const SbArcGraph *graph, const double *multipliers) {
    const SbArcProblem *problem = graph->problem;
    SbBundle *bundle = &ascent->bundle;
    int32_t jobs = problem->job_count;
    sb_bundle_clear(bundle);
    double most_jobs = sb_min(graph->node_count, problem->horizon / graph->period + 1);
    SB_RELEASE(ascent->proof->work, ascent->path, ascent->nodes);
    ascent->path = SB_NEW(ascent->proof->work, SbCoefficient, most_jobs + 2);
    ascent->nodes = SB_NEW(ascent->proof->work, int32_t, graph->node_count);
    for (int32_t node = graph->first_node[problem->class_count]; node < graph->node_count; node++) {
        SbCoefficient entries[] = {entry_of(graph, node), {jobs, 0, {-1, 0}}};
        entries[1].value = (float)(problem->weight[entries[0].row] / ascent->mean_weight);
        sb_bundle_add(bundle, (double)graph->cost[node] / problem->scale, entries,
                      graph->row[node] < jobs ? 1 : 2, true);
    }
    if (problem->allowance >= 0) {
        sb_bundle_add(bundle, 0, &(SbCoefficient){jobs, 1, {-1, 0}}, 1, true);
    }
    memmove(ascent->trial + 1, multipliers, ((size_t)jobs + 1) * sizeof(double));
    double value = evaluate(ascent, graph, true);
    if (!sb_failed(ascent->proof->work)) {
        move_centre(ascent, graph, value);
    }
    ascent->null_steps = 0;
    bundle->step = sb_max(sb_ascent_gap(ascent), 1) / jobs;
}

static double largest_residual(const SbBundle *bundle) {
    double largest = 0;
    for (int32_t row = 0; row < bundle->row_count; row++) {
        largest = sb_max(fabs(bundle->residual[row]), largest);
    }
    return largest;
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
    ascent->trial[1 + jobs] =
        sb_min(sb_max(nearbyint(-trial[jobs] * problem->scale / ascent->mean_weight), 0),
               floor(SB_ARCS_LARGEST_COST / sb_max(problem->allowance, 1)));
}

bool sb_ascend(SbArcAscent *ascent, const SbArcGraph *graph, double accuracy) {
    SbBundle *bundle = &ascent->bundle;
    const SbArcProblem *problem = graph->problem;
    double gap = sb_ascent_gap(ascent);
    /* Rounding the multipliers costs up to the last term. */
    double negligible = accuracy * sb_max(gap, 1) + sqrt(problem->job_count) / problem->scale;
    double promised = 0;
    for (int tries = 0; promised < negligible; tries++) {
        if (gap < 0 || (tries > 0 && largest_residual(bundle) < LARGEST_RESIDUAL) ||
            tries > MOST_GROWTHS) {
            return false;
        }
        bundle->step *= tries > 0 ? GROWTH : 1;
        promised = sb_bundle_solve(bundle,
                                   MASTER_ACCURACY * negligible / problem->class_count /
                                       problem->class_size,
                                   bundle->row_count) -
                   ascent->value;
    }
    round_trial(ascent);
    double gain = evaluate(ascent, graph, false) - ascent->value;
    if (gain > 0) {
        move_centre(ascent, graph, (double)ascent->proof->labels.value / problem->scale);
        bundle->step *= gain > GOOD_GAIN * promised ? GROWTH : 1;
        ascent->null_steps = 0;
    } else if (++ascent->null_steps >= PATIENCE) {
        bundle->step *= SHRINKAGE;
    }
    return ascent->null_steps < MOST_NULL_STEPS_A_ROW * bundle->row_count;
}

void sb_ascent_follow_stage(SbArcAscent *ascent) {
    SbBundle *bundle = &ascent->bundle;
    for (int32_t k = 0; k < bundle->column_count; k++) {
        const SbColumn *column = &bundle->columns[k];
        double reduced = column->cost;
        for (int32_t e = 0; e < column->count; e++) {
            reduced -= column->entries[e].value * bundle->centre[column->entries[e].row];
        }
        bool is_slack =
            column->count == 1 && column->entries[0].row == ascent->proof->problem.job_count;
        if (reduced > sb_ascent_gap(ascent) + 0.5 / ascent->proof->problem.scale && !is_slack) {
            sb_bundle_bar(bundle, k);
        }
    }
}
