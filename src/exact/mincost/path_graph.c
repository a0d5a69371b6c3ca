/* Builds, prunes and links the graph of paths.h. */
#include "exact/mincost/paths.h"

#include "toolkit/sort.h"

static const double MOST_NODES = 6e6;
static const double LONGEST_PATH = 0x1p57;
enum { MOST_JOBS = 2000, TIMES_BETWEEN_LOOKS = 64 };

double sb_paths_size(const SbCostModel *model) {
    if (model->machine_count > 1 || !model->in_ticks || model->cost_grain == 0 ||
        model->job_count > MOST_JOBS || model->horizon == 0) {
        return INFINITY;
    }
    double nodes = model->horizon + 1;
    double dearest = 0;
    for (int32_t job = 0; job < model->job_count; job++) {
        if (model->first_option[job + 1] != model->first_option[job] + 1) {
            return INFINITY;
        }
        const SbOption *option = &model->options[model->first_option[job]];
        nodes += option->deadline - sb_first_end(option) + 1;
        dearest = sb_max(dearest, sb_option_cost(option, 0));
        dearest = sb_max(dearest, sb_option_cost(option, model->horizon));
    }
    double longest =
        dearest / model->cost_grain * SB_PATH_SCALE * (model->horizon + model->job_count);
    return nodes <= MOST_NODES && longest <= LONGEST_PATH ? nodes : INFINITY;
}

static int64_t scaled(const SbCostModel *model, double cost) {
    return llround(cost / model->cost_grain) * SB_PATH_SCALE;
}

/* Ranks by due date, so that jobs that are on time keep an order that is likely to last. */
static void rank_jobs(SbWork *work, SbPaths *paths) {
    const SbCostModel *model = paths->model;
    SbKeyed *order = SB_NEW(work, SbKeyed, model->job_count);
    for (int32_t k = 0; order != NULL && k < model->job_count; k++) {
        const SbOption *option = &model->options[k];
        double due = option->late > 0 ? sb_min(option->due, option->deadline) : option->deadline;
        if (option->length > 0) {
            order[paths->job_count++] = (SbKeyed){sb_key_of(due), k};
        } else {
            paths->fixed_cost += scaled(model, sb_option_cost(option, option->release));
        }
    }
    sb_sort(work, order, (size_t)paths->job_count);
    for (int32_t rank = 0; rank < paths->job_count; rank++) {
        const SbOption *option = &model->options[order[rank].index];
        /* A slope that no end can reach may be steep enough to overflow, so it is dropped. */
        double due = sb_min(option->due, model->horizon);
        paths->jobs[rank] =
            (SbPathJob){.option = (int32_t)order[rank].index,
                        .length = (int32_t)option->length,
                        .release = (int32_t)option->release,
                        .deadline = (int32_t)option->deadline,
                        .due = (int64_t)due,
                        .base = scaled(model, sb_option_cost(option, due)),
                        .early = due > 0 ? scaled(model, option->early) : 0,
                        .late = due < model->horizon ? scaled(model, option->late) : 0};
    }
    sb_release(work, order);
}

/* Without releases or earliness, a job could move behind any later job that ends while it is still
 * on time, and the chosen optimal schedule (see may_follow) lets it pass no lower rank that way. So
 * the lower ranks either come first or end after its due date, and the limit caps how many do. */
static int32_t earliest_start(SbWork *work, const SbPaths *paths, int32_t rank, int64_t limit,
                              SbKeyed *order) {
    const SbPathJob *job = &paths->jobs[rank];
    int64_t on_time = job->late > 0 && job->due < job->deadline ? job->due : job->deadline;
    int64_t start = 0;
    size_t count = 0;
    for (int32_t lower = 0; lower < rank; lower++) {
        const SbPathJob *other = &paths->jobs[lower];
        start += other->length;
        if (on_time < other->deadline) {
            double cost = (double)sb_path_job_cost(other, on_time + 1);
            order[count++] = (SbKeyed){sb_key_of(cost / other->length), lower};
        }
    }
    sb_sort(work, order, count);
    for (size_t k = 0; k < count && limit >= 0; k++) {
        const SbPathJob *other = &paths->jobs[order[k].index];
        limit -= sb_path_job_cost(other, on_time + 1);
        start -= other->length;
    }
    return (int32_t)start;
}

/* Sets each job's first end. */
static void open_windows(SbWork *work, SbPaths *paths, int64_t limit) {
    bool can_pass = !paths->model->has_earliness;
    int64_t load = 0;
    for (int32_t rank = 0; rank < paths->job_count; rank++) {
        can_pass = can_pass && paths->jobs[rank].release == 0;
        load += paths->jobs[rank].length;
    }
    SbKeyed *order = SB_NEW(work, SbKeyed, paths->job_count);
    for (int32_t rank = 0; rank < paths->job_count && !sb_must_stop(work); rank++) {
        SbPathJob *job = &paths->jobs[rank];
        int32_t start = can_pass ? earliest_start(work, paths, rank, limit, order) : job->release;
        job->first_end = start + job->length;
    }
    paths->jobs[paths->job_count] = (SbPathJob){
        .option = -1, .length = 1, .deadline = load < paths->horizon ? paths->horizon : 0};
    sb_release(work, order);
}

bool sb_paths_build(SbWork *work, const SbCostModel *model, double cutoff, SbPaths *paths) {
    double nodes = sb_paths_size(model);
    int32_t horizon = (int32_t)model->horizon;
    *paths = (SbPaths){.model = model,
                       .jobs = SB_NEW(work, SbPathJob, model->job_count + 1),
                       .horizon = horizon,
                       .first_node = SB_NEW(work, int32_t, horizon + 2),
                       .job = SB_NEW(work, uint16_t, nodes),
                       .cost = SB_NEW(work, int64_t, nodes),
                       .forward = SB_NEW(work, int64_t, nodes),
                       .backward = SB_NEW(work, int64_t, nodes),
                       .at_time = SB_NEW(work, SbTwoBest, horizon + 1)};
    if (sb_failed(work)) {
        return false;
    }
    rank_jobs(work, paths);
    int64_t limit = sb_paths_limit(paths, cutoff);
    open_windows(work, paths, limit);
    paths->first_node[0] = 0;
    paths->job[0] = (uint16_t)paths->job_count;
    paths->cost[0] = 0;
    int32_t count = 1;
    for (int32_t time = 1; time <= horizon; time++) {
        paths->first_node[time] = count;
        for (int32_t rank = 0; rank <= paths->job_count; rank++) {
            const SbPathJob *job = &paths->jobs[rank];
            if (time >= job->first_end && time <= job->deadline) {
                paths->job[count] = (uint16_t)rank;
                paths->cost[count] = sb_path_job_cost(job, time);
                count += paths->cost[count] <= limit;
            }
        }
        if (time % TIMES_BETWEEN_LOOKS == 0 && sb_must_stop(work)) {
            return false;
        }
    }
    paths->first_node[horizon + 1] = count;
    return !sb_failed(work);
}

void sb_paths_free(SbWork *work, SbPaths *paths) {
    SB_RELEASE(work, paths->jobs, paths->first_node, paths->job, paths->cost, paths->forward,
               paths->backward, paths->at_time, paths->first_arc, paths->arcs);
    *paths = (SbPaths){0};
}

/* The most that a path to the node's start may take, if one through the node keeps the limit. */
static int64_t room_before(const SbPaths *paths, int32_t node, int64_t limit) {
    return limit - paths->offset - paths->backward[node] - sb_reduced_cost(paths, node);
}

/* Arcs go first, while the nodes still have their places. */
static void prune_arcs(SbPaths *paths, const int16_t *new_place, int64_t limit) {
    uint32_t kept = 0;
    int32_t kept_nodes = 1;
    for (int32_t time = 1, node = 1; time <= paths->horizon; time++) {
        for (; node < paths->first_node[time + 1]; node++) {
            if (new_place[node] < 0) {
                continue;
            }
            int32_t base = paths->first_node[time - paths->jobs[paths->job[node]].length];
            int64_t room = room_before(paths, node, limit);
            uint32_t first = kept;
            for (uint32_t arc = paths->first_arc[node]; arc < paths->first_arc[node + 1]; arc++) {
                int32_t before = base + paths->arcs[arc];
                paths->arcs[kept] = (uint16_t)new_place[before];
                kept +=
                    (unsigned)(new_place[before] >= 0) & (unsigned)(paths->forward[before] <= room);
            }
            paths->first_arc[kept_nodes++] = first;
        }
    }
    paths->first_arc[kept_nodes] = kept;
}

bool sb_paths_prune(SbWork *work, SbPaths *paths, int64_t limit) {
    int16_t *new_place = SB_ZEROED(work, int16_t, sb_node_count(paths));
    if (new_place == NULL) {
        return false;
    }
    for (int32_t time = 1, node = 1; time <= paths->horizon; time++) {
        for (int16_t place = 0; node < paths->first_node[time + 1]; node++) {
            bool stays = paths->forward[node] + paths->backward[node] + paths->offset <= limit;
            new_place[node] = (int16_t)(stays ? place++ : -1);
        }
    }
    if (paths->first_arc != NULL) {
        prune_arcs(paths, new_place, limit);
    }
    int32_t kept = 1;
    for (int32_t time = 1, node = 1; time <= paths->horizon; time++) {
        for (; node < paths->first_node[time + 1]; node++) {
            paths->job[kept] = paths->job[node];
            paths->cost[kept] = paths->cost[node];
            paths->forward[kept] = paths->forward[node];
            paths->backward[kept] = paths->backward[node];
            kept += new_place[node] >= 0;
        }
        paths->first_node[time + 1] = kept;
    }
    sb_release(work, new_place);
    return true;
}

double sb_paths_pairs(const SbPaths *paths) {
    int64_t pairs = 0;
    for (int32_t time = 1, node = 1; time <= paths->horizon; time++) {
        for (; node < paths->first_node[time + 1]; node++) {
            const int32_t *first = &paths->first_node[time - paths->jobs[paths->job[node]].length];
            pairs += first[1] - first[0];
        }
    }
    return (double)pairs;
}

/* Of the optimal schedules, take the one whose ranks, read from the last, are greatest. No two of
 * its neighbours can be swapped for less, nor at equal cost if that puts the higher rank last. */
static inline bool may_follow(const SbPaths *paths, int32_t before, int32_t node, int32_t time) {
    int32_t first_rank = paths->job[before];
    int32_t second_rank = paths->job[node];
    const SbPathJob *first = &paths->jobs[first_rank];
    const SbPathJob *second = &paths->jobs[second_rank];
    int32_t swapped_end = time - first->length;
    int64_t swapped = sb_path_job_cost(second, swapped_end) + sb_path_job_cost(first, time);
    /* Sums in place of branches, whose outcomes are as good as random. */
    int keeps = (swapped_end - second->length < second->release) + (time > first->deadline) +
                (paths->cost[before] + paths->cost[node] < swapped + (first_rank < second_rank));
    if (before == 0 || first_rank == second_rank) {
        return before == 0 || first_rank == paths->job_count;
    }
    return keeps > 0;
}

bool sb_paths_link(SbWork *work, SbPaths *paths, int64_t limit) {
    double pairs = sb_paths_pairs(paths);
    if (pairs > SB_PATHS_MOST_PAIRS) {
        return sb_fail(work, SB_NO_MEMORY, "too many nodes are left to link them");
    }
    uint32_t *first_arc = SB_ZEROED(work, uint32_t, sb_node_count(paths) + 1);
    uint16_t *arcs = SB_NEW(work, uint16_t, pairs + 1);
    uint32_t count = 0;
    for (int32_t time = 1, node = 1; time <= paths->horizon && !sb_failed(work); time++) {
        for (; node < paths->first_node[time + 1]; node++) {
            const int32_t *first = &paths->first_node[time - paths->jobs[paths->job[node]].length];
            int64_t room = room_before(paths, node, limit);
            for (int32_t before = first[0]; before < first[1]; before++) {
                arcs[count] = (uint16_t)(before - first[0]);
                count += (unsigned)(paths->forward[before] <= room) &
                         (unsigned)may_follow(paths, before, node, time);
            }
            first_arc[node + 1] = count;
        }
        if (time % TIMES_BETWEEN_LOOKS == 0) {
            sb_must_stop(work);
        }
    }
    if (sb_failed(work)) {
        sb_release(work, first_arc);
        sb_release(work, arcs);
        return false;
    }
    paths->first_arc = first_arc;
    paths->arcs = arcs;
    return true;
}
