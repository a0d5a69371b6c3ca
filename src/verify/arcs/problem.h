/* A problem with a cost for each job's end, in whole ticks.
 *
 * A bound need hold for only one optimal schedule. Take, among the cheapest, those whose machine
 * ends are lexicographically least from the latest down; then those with the least sum of busy
 * ticks; then the one with the fewest inversions of rank on its machines. A rule that excludes a
 * schedule names a move that would improve it in this order. */
#ifndef SB_VERIFY_ARCS_PROBLEM_H
#define SB_VERIFY_ARCS_PROBLEM_H

#include "run/work.h"
#include "toolkit/numbers.h"

/* A window for a job on a class of machines. An entry is a window without slack. */
typedef struct SbWindow {
    double release;
    double latest_start;
    double last_useful; /* the chosen schedule starts it no later */
    double time;
    double base; /* the cost of ending at `due` */
    double due;
    double early; /* the cost of a tick */
    double late;
    double rank; /* with the job's number, the order of neighbours that may be swapped for free */
    int32_t job;
    int32_t machine; /* the class */
} SbWindow;

typedef struct SbArcProblem {
    int32_t job_count;
    int32_t class_count;
    int32_t class_size;
    int32_t window_count;
    SbWindow *windows; /* by job */
    const double *weight;
    double scale;     /* multipliers are whole multiples of 1 / scale */
    double allowance; /* the weight that may be left out; -1 if no job may */
    double horizon;
    double least_end; /* of every machine in the chosen schedule */
    double shortest;  /* of the times above 0 */
} SbArcProblem;

/* For schedules that cover this share of the weight. False if the data are not whole, or if the run
 * has failed. */
bool sb_arc_problem(SbWork *work, double coverage, double scale, SbArcProblem *problem);

static inline double sb_cost_of_start(const SbWindow *window, double start) {
    double lateness = start + window->time - window->due;
    return window->base + sb_max(window->late * lateness, -window->early * lateness);
}

/* The earliest of the cheapest starts among these ticks. */
static inline double sb_best_start(const SbWindow *window, double first, double last) {
    double wanted = window->early > 0 ? window->due - window->time : 0;
    return sb_min(sb_min(last, window->latest_start),
                  sb_max(sb_max(first, window->release), wanted));
}

static inline double sb_least_cost(const SbWindow *window, double first, double last) {
    return sb_cost_of_start(window, sb_best_start(window, first, last));
}

/* The rules. Each says whether the chosen schedule can do this, with the (first) job starting at
 * some tick from `first` to `last`. */
bool sb_may_follow_idle_time(const SbWindow *window, double first);
bool sb_may_precede_idle_time(const SbArcProblem *problem, const SbWindow *window, double last);
bool sb_may_precede(const SbWindow *window, const SbWindow *next, double first, double last);

#endif
