/* The shortest paths of paths.h, and the proof that replays a certificate's stages. */
#include "verify/mincost/paths.h"

#include "verify/mincost/labels.h"

static const double LONGEST_PATH = 0x1p58;

static int64_t shorter(int64_t a, int64_t b) {
    return a < b ? a : b;
}

static void offer(SbTwoBest *two, int64_t length, int32_t job) {
    if (length < two->second) {
        if (length < two->best) {
            two->second = job == two->job ? two->second : two->best;
            two->best = length;
            two->job = job;
        } else if (job != two->job) {
            two->second = length;
        }
    }
}

/* Before linking, the only rule between neighbours is that no job follows itself. */
static int64_t best_beside(const SbPaths *paths, int32_t time, int32_t job) {
    const SbTwoBest *two = &paths->at_time[time];
    return job == two->job && job != paths->job_count ? two->second : two->best;
}

static void forward_unlinked(SbPaths *paths) {
    paths->at_time[0] = (SbTwoBest){0, 0, -1};
    for (int32_t time = 1, node = 1; time <= paths->horizon; time++) {
        SbTwoBest two = {SB_NO_PATH, SB_NO_PATH, -1};
        for (int32_t end = paths->first_node[time + 1]; node < end; node++) {
            int32_t job = paths->job[node];
            int64_t length = best_beside(paths, time - paths->jobs[job].length, job) +
                             sb_reduced_cost(paths, node);
            paths->forward[node] = length;
            offer(&two, length, job);
        }
        paths->at_time[time] = two;
    }
}

static void forward_linked(SbPaths *paths) {
    for (int32_t time = 1, node = 1; time <= paths->horizon; time++) {
        for (int32_t end = paths->first_node[time + 1]; node < end; node++) {
            const int64_t *before =
                paths->forward + paths->first_node[time - paths->jobs[paths->job[node]].length];
            int64_t length = SB_NO_PATH;
            for (uint32_t arc = paths->first_arc[node]; arc < paths->first_arc[node + 1]; arc++) {
                length = shorter(length, before[paths->arcs[arc]]);
            }
            paths->forward[node] = length + sb_reduced_cost(paths, node);
        }
    }
}

int64_t sb_paths_forward(SbPaths *paths, const double *multipliers) {
    double largest = LONGEST_PATH / (paths->horizon + paths->job_count);
    paths->offset = paths->fixed_cost;
    for (int32_t rank = 0; rank < paths->job_count; rank++) {
        double value = multipliers[rank] / paths->model->cost_grain * SB_PATH_SCALE;
        paths->jobs[rank].multiplier = llround(fmax(-largest, fmin(value, largest)));
        paths->offset += paths->jobs[rank].multiplier;
    }
    paths->forward[0] = 0;
    (paths->first_arc != NULL ? forward_linked : forward_unlinked)(paths);
    int64_t length = SB_NO_PATH;
    for (int32_t node = paths->first_node[paths->horizon]; node < sb_node_count(paths); node++) {
        length = shorter(length, paths->forward[node]);
    }
    return length > SB_NO_PATH / 2 ? SB_NO_PATH : length + paths->offset;
}

void sb_paths_backward(SbPaths *paths) {
    for (int32_t time = 0; time < paths->horizon; time++) {
        paths->at_time[time] = (SbTwoBest){SB_NO_PATH, SB_NO_PATH, -1};
    }
    paths->at_time[paths->horizon] = (SbTwoBest){0, 0, -1};
    for (int32_t node = 0; node < sb_node_count(paths); node++) {
        paths->backward[node] = node < paths->first_node[paths->horizon] ? SB_NO_PATH : 0;
    }
    for (int32_t time = paths->horizon; time > 0; time--) {
        for (int32_t node = paths->first_node[time]; node < paths->first_node[time + 1]; node++) {
            int32_t job = paths->job[node];
            int32_t start = time - paths->jobs[job].length;
            if (paths->first_arc == NULL) {
                paths->backward[node] = best_beside(paths, time, job);
                offer(&paths->at_time[start], paths->backward[node] + sb_reduced_cost(paths, node),
                      job);
                continue;
            }
            int64_t *before = paths->backward + paths->first_node[start];
            int64_t length = paths->backward[node] + sb_reduced_cost(paths, node);
            for (uint32_t arc = paths->first_arc[node]; arc < paths->first_arc[node + 1]; arc++) {
                before[paths->arcs[arc]] = shorter(before[paths->arcs[arc]], length);
            }
        }
    }
}

int32_t sb_paths_previous(const SbPaths *paths, int32_t node, int32_t *time) {
    int32_t job = node < 0 ? paths->job_count : paths->job[node];
    *time = node < 0 ? paths->horizon : *time - paths->jobs[job].length;
    int32_t base = paths->first_node[*time];
    bool by_arcs = node >= 0 && paths->first_arc != NULL;
    int64_t count = by_arcs ? paths->first_arc[node + 1] - paths->first_arc[node]
                            : (uint32_t)(paths->first_node[*time + 1] - base);
    int32_t best = -1;
    for (int32_t k = 0; k < count; k++) {
        int32_t before = base + (by_arcs ? paths->arcs[paths->first_arc[node] + k] : k);
        if ((paths->job[before] != job || job == paths->job_count) &&
            (best < 0 || paths->forward[before] < paths->forward[best])) {
            best = before;
        }
    }
    return best;
}

static double cutoff_in_grains(const SbPaths *paths, double cutoff) {
    return sb_lesser(nearbyint(cutoff / paths->model->cost_grain), LONGEST_PATH / SB_PATH_SCALE);
}

int64_t sb_paths_limit(const SbPaths *paths, double cutoff) {
    return ((int64_t)cutoff_in_grains(paths, cutoff) - 1) * SB_PATH_SCALE;
}

double sb_paths_bound(const SbPaths *paths, int64_t length, double cutoff) {
    int64_t grains = length > 0 ? (length + SB_PATH_SCALE - 1) / SB_PATH_SCALE : 0;
    return sb_lesser((double)grains, cutoff_in_grains(paths, cutoff)) * paths->model->cost_grain;
}

static int64_t replay(SbWork *work, SbPaths *paths, const double *values, size_t count) {
    size_t size = (size_t)paths->job_count + 1;
    size_t stages = (count - SB_PATHS_HEADER) / size;
    if (SB_PATHS_HEADER + stages * size != count || stages == 0 || stages > SB_PATHS_MOST_STAGES) {
        sb_fail(work, SB_FAULT, "its values do not form stages");
        return 0;
    }
    int64_t limit = sb_paths_limit(paths, values[SB_PATHS_CUTOFF]);
    int64_t length = 0;
    for (size_t stage = 0; stage < stages && length <= limit && !sb_must_stop(work); stage++) {
        const double *multipliers = values + SB_PATHS_HEADER + stage * size;
        length = sb_paths_forward(paths, multipliers);
        if (!(sb_paths_bound(paths, length, INFINITY) >= multipliers[paths->job_count])) {
            sb_fail(work, SB_FAULT, "the multipliers of stage %zu miss their stated bound", stage);
            return 0;
        }
        sb_paths_backward(paths);
        if (sb_paths_prune(work, paths, limit) &&
            (double)stage + 1 == values[SB_PATHS_UNLINKED_STAGES]) {
            sb_paths_link(work, paths, limit);
        }
    }
    if (length > limit || values[SB_PATHS_SEARCHES] == 0 || paths->first_arc == NULL) {
        return length;
    }
    SbLabelSearch search = {.limit = limit,
                            .width = INT32_MAX,
                            .units_left = 4 * SB_LABELS_MOST_UNITS,
                            .most_bytes = 4 * SB_LABELS_MOST_BYTES};
    sb_search_labels(work, paths, &search);
    return search.is_complete ? search.length : length;
}

double sb_derive_paths(SbWork *work, const double *values, size_t count, double coverage) {
    const SbCostModel *model = sb_cost_model(work);
    if (model == NULL || !sb_demand_to_prove(work, model, coverage).every_job ||
        isinf(sb_paths_size(model)) || count < SB_PATHS_HEADER || !(values[SB_PATHS_CUTOFF] >= 0)) {
        sb_fail(work, SB_FAULT, "it needs a cutoff, and every job on one machine in few ticks");
        return 0;
    }
    SbPaths paths;
    double bound = 0;
    if (sb_paths_build(work, model, values[SB_PATHS_CUTOFF], &paths) && paths.job_count > 0) {
        bound =
            sb_paths_bound(&paths, replay(work, &paths, values, count), values[SB_PATHS_CUTOFF]);
    }
    sb_paths_free(work, &paths);
    return bound;
}
