/* A run of `best` in several parts: it goes on from a stored run, and is stored when it is cut
 * short. Each part gets what the earlier ones have left of the time limit. */
#ifndef JOBS_WORK_CONTINUATION_H
#define JOBS_WORK_CONTINUATION_H

#include "plan/ledger.h"

typedef struct Continuation {
    bool improves;       /* the command has --improve */
    bool has_earlier;    /* else the next three are unset */
    SbResult earlier;    /* points into the sources, until their next fetch */
    Digest instance_key; /* of the earlier part */
    bool was_finished;   /* it is this very run's result, and not a part of one */
    double time_limit;   /* of all parts together; 0 for none */
    double seconds_used; /* of that limit, before this part */
    Buffer trace;
} Continuation;

/* Fetches the task's stored run, if it has one, and makes the request that of the next part. The
 * continuation starts as {0} but for `improves`, and serves for one run after another. */
bool continuation_begin(Continuation *continuation, Sources *sources, Location task,
                        SbRequest *request, Fault *fault);
void continuation_free(Continuation *continuation);

static inline bool continuation_has_schedule(const Continuation *continuation) {
    return continuation->has_earlier && status_has_schedule(continuation->earlier.status);
}

static inline bool continuation_is_out_of_time(const Continuation *continuation) {
    return continuation_has_schedule(continuation) && continuation->time_limit > 0 &&
           continuation->seconds_used >= continuation->time_limit;
}

/* Joins the run's result, which is that of the latest part, to the earlier ones, and sets its
 * stage. It lasts until the next call. */
void continuation_join(Continuation *continuation, bool is_cut_short, StoredRun *run);

#endif
