/* How a search tells the caller of its progress: improvements, the gap limit, and snapshots. Most
 * searches reach this through toolkit/incumbent.h. */
#ifndef SB_RUN_STEERING_H
#define SB_RUN_STEERING_H

#include "run/work.h"

/* Fills the result's pieces, lower bound and certificate from the best so far. It leaves the
 * search's state as it is, since the search may go on. */
typedef void SbDeliver(void *context, SbResult *result);

/* Once a cost is announced, `deliver` may be called after any round of tasks, for a snapshot. */
void sb_deliver_by(SbWork *work, SbDeliver *deliver, void *context);

/* Calls it for the run's result, free of the clock and the memory limit, unless the run failed. */
void sb_deliver(SbWork *work, SbResult *result);

/* A cost and a bound, in the work's units, that `deliver` can back; worse ones than before change
 * nothing. Sets is_ending when the gap is small enough. Not for tasks. */
void sb_announce(SbWork *work, double cost, double bound, const char *method);

/* Each round of tasks ends with this. A search without rounds calls it where it could deliver. */
void sb_snapshot_if_due(SbWork *work);

/* ---- For src/run and src/toolkit ---- */

/* The caller's side, in the user's units. It outlasts a run that starts again with fewer threads.
 */
typedef struct SbListener {
    const SbInstance *given;
    const SbUnits *units;
    const SbRequest *request;
    const struct SbCheckedStart *start;
    bool is_heard; /* only a team's first member is */
    bool is_traced;
    double started;
    double last_snapshot;
    SbProgress last;
    SbTracePoint *trace;
    size_t trace_count;
    double trace_step; /* the least seconds between the moments that are kept */
} SbListener;

/* A member's side. It is the same on all members, so that the gap limit ends them together. */
typedef struct SbSteering {
    double cost; /* the best announced or given, in the work's units */
    double bound;
    bool has_disbanded;
    const struct SbIncumbent *incumbent;
    SbDeliver *deliver;
    void *context;
    SbListener *listener; /* NULL if nobody listens to this member */
} SbSteering;

/* On a presolved work. Announces the start, if there is one. */
void sb_steering_begin(SbWork *work, SbListener *listener);

/* Reports the checked result, and gives it the trace, which stays the listener's. */
void sb_listener_finish(SbListener *listener, SbResult *result);

#endif
