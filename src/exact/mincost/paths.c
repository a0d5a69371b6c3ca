/* The shortest paths of paths.h. */
#include "exact/mincost/paths.h"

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
    return sb_min(nearbyint(cutoff / paths->model->cost_grain), LONGEST_PATH / SB_PATH_SCALE);
}

int64_t sb_paths_limit(const SbPaths *paths, double cutoff) {
    return ((int64_t)cutoff_in_grains(paths, cutoff) - 1) * SB_PATH_SCALE;
}

double sb_paths_bound(const SbPaths *paths, int64_t length, double cutoff) {
    int64_t grains = length > 0 ? (length + SB_PATH_SCALE - 1) / SB_PATH_SCALE : 0;
    return sb_min((double)grains, cutoff_in_grains(paths, cutoff)) * paths->model->cost_grain;
}
