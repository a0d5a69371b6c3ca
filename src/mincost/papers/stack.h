/* The stack of the two-phase algorithm, and the windows that feed it without listing starts. */
#ifndef SB_MINCOST_PAPERS_STACK_H
#define SB_MINCOST_PAPERS_STACK_H

#include "mincost/papers/probe.h"

typedef struct SbStacked {
    double start;
    double end;
    double value;
    double total; /* of the values up to and including this one */
    int32_t option;
    int32_t next_own; /* the next from the same window, or 0 */
} SbStacked;

/* Place 0 holds a total of 0. On each axis the ends rise. */
typedef struct SbStack {
    SbStacked *items;
    int32_t top;
    int32_t capacity;
} SbStack;

/* The first entry of a window that could still be stacked. It only ever moves later, because each
 * push lowers the other entries' values. */
typedef struct SbCandidate {
    const SbOption *option;
    double start;
    double end;
    double value;
    double reward;
    double threshold;
    double own_over;     /* the values of the job's stacked entries that are over by `start` */
    int32_t over;        /* the last place on the stack that is over by `start` */
    int32_t own_running; /* the job's first that is not, or 0 */
    int32_t own_last;
    int32_t machine;
} SbCandidate;

/* The last place from `from` on that is over by the time. `from` itself counts as over. */
int32_t sb_last_stacked_by(const SbStack *stack, int32_t from, double time);

/* Moves the candidate to its first entry whose value passes the threshold. False if none does. */
bool sb_advance_candidate(const SbStack *stack, const SbProbe *probe, bool in_ticks,
                          SbCandidate *candidate);

#endif
