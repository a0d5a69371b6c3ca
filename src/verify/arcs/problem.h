/* A problem with a cost for each job's end, in whole ticks, with time cut into periods.
 *
 * With periods of one tick it is the instance. With longer ones, each start and length is rounded
 * down and a job pays its least cost within the period, which is a relaxation.
 *
 * Bounds on it need hold for only one optimal schedule. Take, among the cheapest, those whose
 * machine ends are lexicographically least from the latest down; then those with the least sum of
 * busy periods; then the one with the fewest inversions of rank on its machines. A rule that
 * excludes a schedule names a move that would improve it in this order. */
#ifndef SB_VERIFY_ARCS_PROBLEM_H
#define SB_VERIFY_ARCS_PROBLEM_H

#include "run/work.h"
#include "toolkit/numbers.h"

/* These keep every sum along a path within 64 bits. */
#define SB_ARCS_LARGEST_COST 0x1p38 /* and multiplier, after scaling */
enum { SB_ARCS_MOST_PERIODS = 1 << 20 };

/* A window for a job on a class of machines. An entry is a window without slack. */
typedef struct SbWindow {
    double release; /* these three in ticks */
    double latest_start;
    double time;
    double base; /* the cost of ending at `due` */
    double due;
    double early; /* the cost of a tick */
    double late;
    double rank; /* with the job's number, the order of neighbours that may be swapped for free */
    int32_t job;
    int32_t machine; /* the class */
    int32_t length;  /* these in periods */
    int32_t first;   /* start */
    int32_t last;
    int32_t last_useful; /* the chosen schedule starts it no later */
} SbWindow;

typedef struct SbArcProblem {
    int32_t job_count;
    int32_t class_count;
    int32_t class_size;
    int32_t window_count;
    SbWindow *windows; /* by job */
    const double *weight;
    double period;     /* in ticks */
    double scale;      /* multipliers are whole multiples of 1 / scale */
    double allowance;  /* the weight that may be left out; -1 if no job may */
    int32_t horizon;   /* in periods */
    int32_t least_end; /* of every machine in the chosen schedule */
} SbArcProblem;

/* For schedules that cover this share of the weight. False if the data are not whole or the horizon
 * has too many periods, or if the run has failed. */
bool sb_arc_problem(SbWork *work, double coverage, double period, double scale,
                    SbArcProblem *problem);

static inline double sb_cost_of_start(const SbWindow *window, double tick) {
    double lateness = tick + window->time - window->due;
    return window->base + sb_max(window->late * lateness, -window->early * lateness);
}

/* The cheapest start among these ticks. */
static inline double sb_best_start(const SbWindow *window, double first, double last) {
    double wanted = window->early > 0 ? window->due - window->time : 0;
    return sb_min(sb_min(last, window->latest_start),
                  sb_max(sb_max(first, window->release), wanted));
}

static inline double sb_period_cost(const SbArcProblem *problem, const SbWindow *window,
                                    int32_t start) {
    double first = problem->period * start;
    return sb_cost_of_start(window, sb_best_start(window, first, first + problem->period - 1));
}

#endif
