#include "verify/arcs/problem.h"

#include <math.h>

#include "check/claims.h"
#include "model/instance.h"
#include "model/problems.h"

static SbWindow costs_of_job(const SbWork *work, int32_t job) {
    const SbInstance *instance = work->instance;
    SbWindow window = {.job = job, .late = instance->weight[job]};
    if (sb_sums_completions(instance, work->problem)) {
        return window;
    }
    bool is_flow = instance->cost_kind == SB_FLOW;
    window.due = is_flow                 ? sb_earliest_release(instance, job)
                 : instance->due != NULL ? instance->due[job]
                                         : NAN;
    if (!isfinite(window.due)) {
        return (SbWindow){.job = job, .rank = INFINITY};
    }
    if (instance->cost_kind == SB_EARLINESS_TARDINESS) {
        const double *own = instance->earliness_weight;
        window.early = own != NULL && !isnan(own[job]) ? own[job] : window.late;
    }
    window.rank = window.due;
    return window;
}

static void add_window(SbArcProblem *problem, SbWindow window, double deadline) {
    window.latest_start = sb_min(window.latest_start, deadline - window.time);
    window.rank = sb_min(window.rank, deadline);
    if (window.release <= window.latest_start) {
        problem->windows[problem->window_count++] = window;
    }
}

static void list_windows(const SbWork *work, SbArcProblem *problem, int32_t job) {
    const SbInstance *instance = work->instance;
    double deadline =
        instance->deadline == NULL ? INFINITY : sb_min(instance->deadline[job], INFINITY);
    SbWindow window = costs_of_job(work, job);
    for (int64_t k = instance->first_pair[job]; k < instance->first_pair[job + 1]; k++) {
        window.machine = instance->pair_machine[k];
        window.release = instance->pair_release[k];
        window.time = instance->pair_time[k];
        window.latest_start = window.time == 0 ? window.release : INFINITY;
        add_window(problem, window, deadline);
    }
    for (int64_t k = instance->first_entry == NULL ? 0 : instance->first_entry[job];
         instance->first_entry != NULL && k < instance->first_entry[job + 1]; k++) {
        add_window(problem,
                   (SbWindow){.release = instance->entry_start[k],
                              .latest_start = instance->entry_start[k],
                              .time = instance->entry_end[k] - instance->entry_start[k],
                              .base = instance->weight[job] * instance->entry_cost[k],
                              .job = job,
                              .machine = instance->entry_machine[k]},
                   deadline);
    }
}

typedef struct Load {
    double last_wait; /* from then on no machine need stand idle, and no cost falls */
    double total;     /* of each job's longest time */
    double longest;
    bool is_flexible; /* each job with a processing time may use every machine */
} Load;

static Load load_of(const SbInstance *instance, const SbArcProblem *problem) {
    Load load = {.is_flexible = true};
    const SbWindow *end = problem->windows + problem->window_count;
    for (const SbWindow *window = problem->windows; window < end;) {
        int32_t job = window->job;
        bool has_pairs = instance->first_pair[job] < instance->first_pair[job + 1];
        int32_t classes = 0;
        double longest = 0;
        for (; window < end && window->job == job; window++) {
            double wait =
                has_pairs ? sb_best_start(window, 0, INFINITY) : window->release + window->time;
            load.last_wait = sb_max(load.last_wait, wait);
            longest = sb_max(longest, has_pairs ? window->time : 0);
            classes += window->time > 0;
        }
        load.is_flexible = load.is_flexible && (longest == 0 || classes == problem->class_count);
        load.total += longest;
        load.longest = sb_max(load.longest, longest);
    }
    return load;
}

/* A job that starts after another identical machine has ended could move there with its successors.
 * On unrelated machines, a last job could move if it then ended sooner. */
static bool limit_starts(const SbInstance *instance, SbArcProblem *problem) {
    Load load = load_of(instance, problem);
    double machines = (double)problem->class_count * problem->class_size;
    double busy = load.is_flexible ? floor((load.total + (machines - 1) * load.longest) / machines)
                                   : load.total;
    for (SbWindow *window = problem->windows; window < problem->windows + problem->window_count;
         window++) {
        double before = problem->class_count == 1
                            ? floor(sb_max(load.total - window->time, 0) / machines)
                            : busy - window->time;
        window->last_useful = sb_min(window->latest_start, load.last_wait + before);
        problem->horizon = sb_max(problem->horizon, window->last_useful + window->time);
        problem->shortest = sb_min(problem->shortest, window->time > 0 ? window->time : INFINITY);
    }
    /* By the first move, no machine ends before the last job of another starts. */
    if (problem->class_count == 1 && load.last_wait == 0 && problem->allowance < 0) {
        problem->least_end =
            sb_max(ceil((load.total - (machines - 1) * load.longest) / machines), 0);
    }
    return load.last_wait + load.total + machines * load.longest < SB_EXACT_LIMIT / 4;
}

bool sb_plain_arc_problem(SbWork *work, double coverage, double scale, SbArcProblem *problem) {
    const SbInstance *instance = work->instance;
    *problem =
        (SbArcProblem){.job_count = instance->job_count,
                       .class_count = instance->identical_machines ? 1 : instance->machine_count,
                       .class_size = instance->identical_machines ? instance->machine_count : 1,
                       .weight = instance->weight,
                       .scale = scale,
                       .allowance = -1,
                       .shortest = INFINITY};
    if (!work->units.is_whole || instance->order_count > 0 || sb_is_makespan(work->problem) ||
        sb_problem_is_preemptive(work->problem)) {
        return false;
    }
    problem->windows = SB_NEW(work, SbWindow, sb_pair_count(instance) + sb_entry_count(instance));
    double weight = 0;
    for (int32_t job = 0; problem->windows != NULL && job < instance->job_count; job++) {
        list_windows(work, problem, job);
        weight += instance->weight[job];
    }
    if (!sb_asks_for_every_job(work->request)) {
        problem->allowance = floor(weight * (1 - coverage + 2 * SB_COVERAGE_TOLERANCE));
    }
    return problem->windows != NULL && weight < SB_EXACT_LIMIT && limit_starts(instance, problem);
}

void sb_arc_problem_free(SbWork *work, SbArcProblem *problem) {
    SB_RELEASE(work, problem->windows, problem->precedences, problem->follows);
}

/* Else it could start a tick sooner. Costs are convex, so the first tick decides. */
bool sb_may_follow_idle_time(const SbWindow *window, double first) {
    return first <= window->release || (window->early > 0 && first + window->time <= window->due);
}

/* Else it could start a tick later, or take a job from another machine. */
bool sb_may_precede_idle_time(const SbArcProblem *problem, const SbWindow *window, double last) {
    return last + window->time >= problem->least_end &&
           (last >= window->latest_start || window->early == 0 ||
            last + window->time >= window->due);
}

/* Sums beyond 2^53 are rounded, and decide nothing. */
static bool is_in_order(const SbWindow *window, const SbWindow *next, double start) {
    double cost = sb_cost_of_start(window, start) + sb_cost_of_start(next, start + window->time);
    double swapped = sb_cost_of_start(next, start) + sb_cost_of_start(window, start + next->time);
    return cost < swapped || (cost == swapped && sb_is_in_rank(window, next)) ||
           cost >= SB_EXACT_LIMIT;
}

/* Else the two could be swapped. What that saves is linear between the starts at which a job is
 * due. */
bool sb_may_precede(const SbWindow *window, const SbWindow *next, double first, double last) {
    if (window->job == next->job || first < next->release ||
        last + next->time > window->latest_start) {
        return window->job != next->job;
    }
    bool may = is_in_order(window, next, first);
    double both = window->time + next->time;
    const double starts[] = {last, window->due - window->time, window->due - both,
                             next->due - next->time, next->due - both};
    for (size_t k = 0; k < sizeof starts / sizeof starts[0] && !may && first < last; k++) {
        may = starts[k] > first && starts[k] <= last && is_in_order(window, next, starts[k]);
    }
    return may;
}
