#include "run/steering.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>

#include "run/conclusion.h"

enum { MOST_TRACE_POINTS = 1024 };

/* Drops the moments that follow the one before by less than the step. */
static void thin_trace(SbListener *listener) {
    SbTracePoint *trace = listener->trace;
    size_t kept = 2;
    for (size_t k = 2; k < listener->trace_count; k += 2) {
        if (trace[k].at - trace[kept - 2].at >= listener->trace_step ||
            k + 2 == listener->trace_count) {
            trace[kept++] = trace[k];
            trace[kept++] = trace[k + 1];
        }
    }
    listener->trace_count = kept;
}

static void extend_trace(SbListener *listener) {
    const SbProgress *last = &listener->last;
    if (listener->trace == NULL) {
        listener->trace = calloc(MOST_TRACE_POINTS, sizeof(SbTracePoint));
    }
    while (listener->trace_count == MOST_TRACE_POINTS) {
        listener->trace_step = fmax(2 * listener->trace_step, 1e-6);
        thin_trace(listener);
    }
    if (listener->trace != NULL) {
        listener->trace[listener->trace_count++] = (SbTracePoint){last->seconds, last->objective};
        listener->trace[listener->trace_count++] = (SbTracePoint){last->seconds, last->lower_bound};
    }
}

static void tell(SbListener *listener, double objective, double bound, const char *method) {
    const SbRequest *request = listener->request;
    listener->last = (SbProgress){sb_now() - listener->started, objective, bound, method};
    if (listener->is_traced) {
        extend_trace(listener);
    }
    if (request->on_progress != NULL) {
        request->on_progress(request->progress_context, &listener->last);
    }
}

void sb_announce(SbWork *work, double cost, double bound, const char *method) {
    SbSteering *steering = work->steering;
    assert(!work->is_in_task);
    work->has_schedule = work->has_schedule || isfinite(cost);
    /* Under a budget both rise with the coverage, so they show no progress. */
    if (steering == NULL || isinf(bound) || !(cost < steering->cost || bound > steering->bound) ||
        !isnan(sb_parameter(work, "budget"))) {
        return;
    }
    steering->cost = fmin(steering->cost, cost);
    steering->bound = fmax(steering->bound, sb_round_bound_up(work, bound));
    double objective = isfinite(steering->cost) ? sb_given_cost(&work->units, steering->cost) : NAN;
    double proved = fmin(sb_given_bound(&work->units, steering->bound), objective);
    double limit = work->request->gap_limit;
    if (sb_proves_optimal(work, steering->bound, steering->cost) ||
        (limit > 0 && (objective - proved) / objective <= limit)) {
        work->is_ending = true;
    }
    SbListener *listener = steering->listener;
    if (listener != NULL) {
        SbProgress last = listener->last;
        if (objective < last.objective || isnan(objective) < isnan(last.objective) ||
            proved > last.lower_bound) {
            objective = fmin(objective, last.objective);
            tell(listener, objective, fmin(fmax(proved, last.lower_bound), objective),
                 method != NULL ? method : "search");
        }
    }
}

void sb_steering_begin(SbWork *work, SbListener *listener) {
    const SbCheckedStart *start = listener->start;
    work->steering->listener = listener->is_heard ? listener : NULL;
    if (start->is_set) {
        bool is_in_ticks = !sb_units_are_given(&work->units);
        sb_announce(work, is_in_ticks ? (double)start->value.cost : start->result.objective,
                    is_in_ticks ? start->bound : sb_given_bound(listener->units, start->bound),
                    "start");
        work->has_schedule = false; /* the search has none of its own to deliver */
    }
}

void sb_listener_finish(SbListener *listener, SbResult *result) {
    if (!listener->is_heard || (result->status != SB_OPTIMAL && result->status != SB_FEASIBLE)) {
        return;
    }
    tell(listener, result->objective, result->lower_bound, "result");
    if (listener->is_traced) {
        result->trace = listener->trace;
        result->trace_count = listener->trace_count;
    }
}

void sb_deliver_by(SbWork *work, SbDeliver *deliver, void *context) {
    work->steering->deliver = deliver;
    work->steering->context = context;
}

void sb_deliver(SbWork *work, SbResult *result) {
    if (!sb_failed(work)) {
        work->is_delivering = true;
        work->steering->deliver(work->steering->context, result);
        work->is_delivering = false;
    }
}

static void take_snapshot(SbWork *work, SbListener *listener) {
    SbResult result = sb_blank_result(SB_FEASIBLE);
    SbConverted converted = {0};
    work->steering->deliver(work->steering->context, &result);
    const SbRequest *presolved = work->request;
    work->request = listener->request;
    if (!sb_failed(work) &&
        sb_conclude(work, listener->given, listener->units, listener->start, &converted, &result)) {
        result.seconds = sb_now() - listener->started;
        result.trace = listener->trace;
        result.trace_count = listener->trace_count;
        work->request->on_snapshot(work->request->progress_context, &result);
    }
    work->request = presolved;
    sb_converted_free(&converted);
}

void sb_snapshot_if_due(SbWork *work) {
    SbListener *listener = work->steering != NULL ? work->steering->listener : NULL;
    if (listener == NULL || listener->request->on_snapshot == NULL ||
        work->steering->deliver == NULL || !work->has_schedule || work->is_ending ||
        work->is_in_task || sb_failed(work) ||
        sb_now() < listener->last_snapshot + listener->request->snapshot_interval) {
        return;
    }
    SbPool *outer = work->pool;
    SbPool pool = {0};
    work->pool = &pool;
    work->is_delivering = true;
    take_snapshot(work, listener);
    work->is_delivering = false;
    sb_release_pool(work, &pool);
    work->pool = outer;
    /* A schedule that fails its check fails the run; a snapshot that cannot be made does not. */
    if (work->failure.code != SB_FAULT) {
        sb_recover(work);
    }
    listener->last_snapshot = sb_now();
}
