/* Decides which runs a rank gets next.
 *
 * A range is sized to take the rank about a tenth of a second at its latest pace, and shrinks as
 * the work runs out. It holds whole instances while there are enough for every rank, so that grid
 * points share their LP; after that one instance's grid is split. A rank that finds its range
 * slower than expected hands the rest back. */
#ifndef JOBS_WORK_DISPATCH_H
#define JOBS_WORK_DISPATCH_H

#include "work/range.h"

typedef struct Dispatcher {
    const Plan *plan;
    Ledger *ledger;
    uint64_t ranks;
    uint64_t frontier;  /* no run from here on has been handed out */
    Buffer handed_back; /* a stack, so that a rank goes on with the instance that it has loaded */
    uint64_t waiting;   /* runs to do that no rank holds */
    uint64_t in_flight; /* ranges */
    uint64_t bytes;     /* in this attempt's journals */
    const uint64_t *reserved; /* runs that teams do */
    size_t reserved_count;
} Dispatcher;

Dispatcher dispatcher_new(const Plan *plan, Ledger *ledger, int ranks);
void dispatcher_free(Dispatcher *dispatcher);

/* Lists the runs to do that a team can shorten, if there are at least two ranks for each, and
 * takes them out of the ordinary order. If they are too many, those of `best` may not be, or else
 * the others. `runs` has room for ranks / 2, and must stay. */
size_t dispatcher_reserve_for_teams(Dispatcher *dispatcher, uint64_t *runs);

/* Takes a range back. Returns the rank's pace in runs a second, or 0. */
double dispatcher_take_back(Dispatcher *dispatcher, const Range *range);

/* False if nothing waits just now. */
bool dispatcher_hand_out(Dispatcher *dispatcher, double pace, Range *range);

static inline bool dispatcher_is_finished(const Dispatcher *dispatcher) {
    return dispatcher->waiting == 0 && dispatcher->in_flight == 0;
}

#endif
