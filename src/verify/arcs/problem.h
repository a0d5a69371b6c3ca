/* A problem with a cost for each job's end, in whole ticks.
 *
 * A bound need hold for only one optimal schedule. Take, among the cheapest, those whose machine
 * ends are lexicographically least from the latest down; then those with the least sum of busy
 * ticks; then the one with the fewest inversions of rank on its machines. A rule that excludes a
 * schedule names a move that would improve it in this order. */
#ifndef SB_VERIFY_ARCS_PROBLEM_H
#define SB_VERIFY_ARCS_PROBLEM_H

#include "verify/general/shop.h"

/* Of jobs and classes together. Beyond it the search's steps, which are quadratic, are too slow. */
enum { SB_ARCS_MOST_ROWS = 500 };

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

    /* In a shop (shop.h). */
    double penalty; /* for ending after `due` */
    double deadline;
    double setup;               /* the least after another job */
    const SbCalendar *calendar; /* NULL if no machine ever closes */
    bool is_rounded;            /* its costs, down to whole numbers */
    bool pauses;
    bool is_alone; /* in its class, and of length zero */
} SbWindow;

typedef struct SbPrecedence {
    int32_t before;
    int32_t after;
} SbPrecedence;

/* A job's first and last start within a period, and its earliest end from there. */
typedef struct SbSpan {
    double first;
    double last;
    double end;
} SbSpan;

typedef struct SbArcProblem {
    int32_t job_count;
    int32_t class_count;
    int32_t class_size;
    int32_t window_count;
    SbWindow *windows;    /* by job */
    const double *weight; /* NULL in a shop */
    double scale;         /* multipliers are whole multiples of 1 / scale */
    double allowance;     /* the weight that may be left out; -1 if no job may */
    double horizon;
    double least_end; /* of every machine in the chosen schedule */
    double shortest;  /* of the times above 0 */

    const SbShop *shop;  /* NULL unless the problem is `general` */
    double unit;         /* its costs times this power of two are the problem's, rounded down */
    double largest_cost; /* of any schedule within the horizon */
    SbPrecedence *precedences;
    int32_t precedence_count;
    bool *follows;
} SbArcProblem;

/* For schedules that cover this share of the weight. False if the data are not whole, or if the run
 * has failed. */
bool sb_plain_arc_problem(SbWork *work, double coverage, double scale, SbArcProblem *problem);
void sb_arc_problem_free(SbWork *work, SbArcProblem *problem);

static inline int32_t sb_class_size(const SbArcProblem *problem, int32_t machine) {
    const SbShop *shop = problem->shop;
    return shop == NULL                  ? problem->class_size
           : machine < shop->class_count ? sb_list_size(&shop->machines, machine)
                                         : 1;
}

/* By one precedence or a chain of them. */
static inline bool sb_follows(const SbArcProblem *problem, int32_t job, int32_t other) {
    return problem->follows[(int64_t)job * problem->job_count + other];
}

/* Whether its starts have nodes on paths. */
static inline bool sb_is_timed(const SbWindow *window, double period) {
    return window->time >= period || window->is_alone;
}

/* From this tick on, by the calendar. */
static inline double sb_first_start(const SbWindow *window, double tick) {
    return window->calendar == NULL
               ? tick
               : sb_first_fit(window->calendar, tick, window->pauses ? 0 : window->time);
}

static inline double sb_end_from(const SbWindow *window, double tick) {
    return window->calendar == NULL ? tick + window->time
           : window->pauses         ? sb_after_work(window->calendar, tick, window->time)
                                    : sb_first_start(window, tick) + window->time;
}

static inline double sb_cost_of_end(const SbWindow *window, double end) {
    double lateness = end - window->due;
    double cost = window->base + sb_max(window->late * lateness, -window->early * lateness) +
                  (lateness > 0 ? window->penalty : 0);
    return window->is_rounded ? floor(cost) : cost;
}

static inline double sb_cost_of_start(const SbWindow *window, double start) {
    return sb_cost_of_end(window, sb_end_from(window, start));
}

static inline bool sb_is_in_rank(const SbWindow *window, const SbWindow *next) {
    return window->rank != next->rank ? window->rank < next->rank : window->job < next->job;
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
