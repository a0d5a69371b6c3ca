#include "work/continuation.h"

#include <math.h>
#include <string.h>

static bool fetch_earlier(Continuation *continuation, Sources *sources, Location task,
                          const SbRequest *request, Fault *fault) {
    StoredRun run;
    if (!sources_run(sources, stored_part(task), WITH_BULK, &run, fault)) {
        return false;
    }
    bool is_own = is_same_request(&run.request, request);
    continuation->has_earlier = true;
    continuation->earlier = claimed_result(&run);
    continuation->instance_key = run.instance_key;
    continuation->was_finished = is_own && run.stage != STAGE_SAVED;
    continuation->seconds_used = is_own ? run.stage_seconds : 0;
    if (run.result.rules == SB_RULES_TOLERANCE) {
        continuation->earlier.trace_count = 0; /* release 0.1 traced no times */
    }
    return true;
}

bool continuation_begin(Continuation *continuation, Sources *sources, Location task,
                        SbRequest *request, Fault *fault) {
    continuation->has_earlier = false;
    continuation->time_limit = request->time_limit;
    continuation->seconds_used = 0;
    /* At a fixed effort a run must repeat exactly, so it keeps no part. */
    request->keeps_best = is_timed_search(request);
    if (stored_part(task) == 0) {
        return true;
    }
    if (!fetch_earlier(continuation, sources, task, request, fault)) {
        return false;
    }
    if (continuation_has_schedule(continuation)) {
        request->start = &continuation->earlier;
        request->time_limit = fmax(request->time_limit - continuation->seconds_used, 0);
        request->wants_trace = request->wants_trace || continuation->earlier.trace_count > 0;
    }
    return true;
}

void continuation_free(Continuation *continuation) {
    buffer_free(&continuation->trace);
}

/* Without memory for both, the latest part's trace stays. */
static void join_traces(Continuation *continuation, const SbResult *part, SbResult *whole) {
    const SbResult *earlier = &continuation->earlier;
    size_t count = earlier->trace_count + part->trace_count;
    SbTracePoint *trace = buffer_reset(&continuation->trace, count, sizeof *trace);
    if (trace == NULL) {
        return;
    }
    for (size_t k = 0; k < earlier->trace_count; k++) {
        trace[k] = earlier->trace[k];
    }
    for (size_t k = 0; k < part->trace_count; k++) {
        trace[earlier->trace_count + k] =
            (SbTracePoint){earlier->seconds + part->trace[k].at, part->trace[k].value};
    }
    whole->trace = trace;
    whole->trace_count = count;
}

static void join_results(Continuation *continuation, SbResult *result) {
    const SbResult *earlier = &continuation->earlier;
    SbResult part = *result;
    if (!status_has_schedule(part.status)) {
        *result = *earlier;
        if (part.message[0] != '\0') {
            memcpy(result->message, part.message, sizeof part.message);
        }
    } else if (part.status != SB_OPTIMAL && result_dominates(earlier, &part)) {
        *result = *earlier; /* by a rounding error, in what another release computed */
    }
    result->seconds = earlier->seconds + fmax(part.seconds, 0);
    join_traces(continuation, &part, result);
}

void continuation_join(Continuation *continuation, bool is_cut_short, StoredRun *run) {
    double used = continuation->seconds_used + fmax(run->result.seconds, 0);
    if (continuation_has_schedule(continuation)) {
        join_results(continuation, &run->result);
    }
    if (!is_improvable(&run->request, &run->result)) {
        return;
    }
    if (is_cut_short) {
        bool has_result = continuation_has_schedule(continuation) && continuation->was_finished;
        run->stage = has_result ? STAGE_TO_IMPROVE : STAGE_SAVED;
        run->stage_seconds = used;
        run->result.status = has_result ? SB_FEASIBLE : SB_PENDING;
    } else if (continuation->improves) {
        run->stage = STAGE_IMPROVED;
        run->stage_seconds = fmax(used, continuation->time_limit);
    }
}
