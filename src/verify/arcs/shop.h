/* A shop with a sum for its objective, as a problem of the path relaxation.
 *
 * An order is a job of length zero that follows its members. Such a job, if it has predecessors or
 * successors, is alone in a class of its own, after the shop's classes.
 *
 * Among the cheapest schedules, the chosen one has the lexicographically least machine ends, from
 * the latest down; then the fewest inversions of rank; then the least sum of starts. So each job
 * starts as soon as it can. The rules need only that no cost falls with time. */
#ifndef SB_VERIFY_ARCS_SHOP_H
#define SB_VERIFY_ARCS_SHOP_H

#include "verify/arcs/problem.h"

/* False if the shop does not suit, or if the run has failed. */
bool sb_shop_arc_problem(SbWork *work, double scale, double unit, SbArcProblem *problem);

/* What holds for a job and the next on one class of machines. */
typedef struct SbNeighbours {
    const SbWindow *window; /* NULL if they may not be swapped */
    double setup;
    double swapped_setup;
    double longer_before; /* the most by which a swap lengthens the setup before the pair */
    double longer_after;  /* and the one after it; at least 0 */
} SbNeighbours;

/* `window` is NULL at the machine's start. */
SbNeighbours sb_neighbours(const SbArcProblem *problem, const SbWindow *window,
                           const SbWindow *next);

/* When the job starts, if the machine is free from then on and it has no predecessors. */
static inline double sb_start_after(const SbWindow *window, double free, double setup) {
    free = window->calendar != NULL ? sb_after_work(window->calendar, free, setup) : free + setup;
    return sb_first_start(window, sb_max(free, window->release));
}

/* For a pair that may be swapped: whether that would improve the schedule, wherever in its span the
 * first job starts. */
bool sb_is_better_swapped(const SbNeighbours *pair, const SbWindow *next, SbSpan span);

#endif
