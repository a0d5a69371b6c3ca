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

/* In periods. */
typedef struct Load {
    double last_wait; /* from then on no machine need stand idle, and no cost falls */
    double total;     /* of each job's longest length */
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
            load.last_wait = sb_max(load.last_wait, ceil(wait / problem->period));
            longest = sb_max(longest, has_pairs ? floor(window->time / problem->period) : 0);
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
static double last_useful_start(const SbArcProblem *problem, Load load, double length) {
    double machines = (double)problem->class_count * problem->class_size;
    if (problem->class_count == 1) {
        return load.last_wait + floor(sb_max(load.total - length, 0) / machines);
    }
    double busy = load.is_flexible ? floor((load.total + (machines - 1) * load.longest) / machines)
                                   : load.total;
    return load.last_wait + sb_min(busy, load.total) - length;
}

static bool cut_into_periods(const SbInstance *instance, SbArcProblem *problem) {
    Load load = load_of(instance, problem);
    double period = problem->period;
    for (SbWindow *window = problem->windows; window < problem->windows + problem->window_count;
         window++) {
        double length = floor(window->time / period);
        double last = floor(window->latest_start / period);
        double useful = sb_min(last, last_useful_start(problem, load, length));
        if (sb_max(useful, load.last_wait) + length >= SB_ARCS_MOST_PERIODS ||
            (load.last_wait + load.total + problem->job_count) * period >= SB_EXACT_LIMIT / 2) {
            return false;
        }
        window->length = (int32_t)length;
        window->first = (int32_t)floor(window->release / period);
        window->last = (int32_t)sb_min(last, 2 * SB_ARCS_MOST_PERIODS);
        window->last_useful = (int32_t)useful;
        problem->horizon = (int32_t)sb_max(problem->horizon, useful + length);
    }
    /* By the same move, no machine ends before the last job of another starts. */
    if (problem->class_count == 1 && load.last_wait == 0 && problem->allowance < 0) {
        double machines = problem->class_size;
        problem->least_end =
            (int32_t)sb_max(ceil((load.total - (machines - 1) * load.longest) / machines), 0);
    }
    return true;
}

bool sb_arc_problem(SbWork *work, double coverage, double period, double scale,
                    SbArcProblem *problem) {
    const SbInstance *instance = work->instance;
    *problem =
        (SbArcProblem){.job_count = instance->job_count,
                       .class_count = instance->identical_machines ? 1 : instance->machine_count,
                       .class_size = instance->identical_machines ? instance->machine_count : 1,
                       .weight = instance->weight,
                       .period = period,
                       .scale = scale,
                       .allowance = -1};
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
    return problem->windows != NULL && weight < SB_EXACT_LIMIT &&
           cut_into_periods(instance, problem);
}
