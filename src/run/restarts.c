#include "run/restarts.h"

#include <math.h>

/* Most instances this small are solved in less time than threads take to start and meet. */
enum { MOST_JOBS_FOR_A_TRIAL = 20 };
static const double TRIAL_SECONDS = 0.01;

static bool is_better(const SbRequest *request, const SbResult *result, const SbResult *other) {
    bool is_by_coverage =
        !isnan(sb_request_value(request, "budget")) && result->covered != other->covered;
    return isnan(other->objective) || (is_by_coverage ? result->covered > other->covered
                                                      : result->objective < other->objective);
}

/* Before a run starts again, its result becomes the fallback, and if it can, the start. It cannot
 * at a fixed effort, which must repeat exactly, nor in a team, whose other members could not
 * follow. */
static void keep_result(SbSolver *solver, SbCheckedStart *fallback) {
    const SbRequest *request = &solver->request;
    const SbResult *result = &solver->result;
    if (!sb_is_best(request->algorithm) ||
        (result->status != SB_FEASIBLE && result->status != SB_OPTIMAL)) {
        return;
    }
    const SbUnits *units = sb_units_for_request(solver);
    if (request->keeps_best &&
        (!fallback->is_set || is_better(request, result, &fallback->result))) {
        sb_check_start(solver->given, units, request, result, fallback, NULL);
    }
    if (request->time_limit > 0 && request->team == NULL) {
        sb_check_start(solver->given, units, request, result, &solver->start, NULL);
    }
}

/* Members also part when the time limit meets them between two rounds, which loses nothing. */
static bool has_parted_early(const SbSolver *solver) {
    SbStatus status = solver->result.status;
    return solver->steering.has_disbanded && !solver->work.is_interrupted &&
           (status == SB_FEASIBLE || status == SB_TIMEOUT) &&
           sb_now() < solver->work.time_limit_ends - solver->request.time_limit / 10;
}

typedef struct Trial {
    SbRequest asked;
    double ends;
    bool is_stopped; /* by the caller */
} Trial;

static bool trial_is_over(void *context) {
    Trial *trial = context;
    const SbRequest *asked = &trial->asked;
    trial->is_stopped = asked->should_stop != NULL && asked->should_stop(asked->stop_context);
    return trial->is_stopped || sb_now() >= trial->ends;
}

/* Gives a tiny instance a moment on one thread. Returns whether that ended the run. */
static bool ends_in_a_trial(SbSolver *solver, SbCheckedStart *fallback) {
    SbRequest *request = &solver->request;
    if (solver->given->job_count > MOST_JOBS_FOR_A_TRIAL || request->team != NULL ||
        !sb_is_best(request->algorithm)) {
        return false;
    }
    Trial trial = {*request, sb_now() + TRIAL_SECONDS, false};
    request->should_stop = trial_is_over;
    request->stop_context = &trial;
    request->keeps_best = true;
    sb_attempt(solver, 1);
    *request = trial.asked;
    if (trial.is_stopped && !request->keeps_best) {
        solver->result = sb_blank_result(SB_PENDING);
        solver->result.was_stopped = true;
    }
    if (trial.is_stopped || !solver->result.was_stopped) {
        return true;
    }
    keep_result(solver, fallback);
    return false;
}

/* A run that is stopped before it has caught up with an earlier attempt gives that one's schedule.
 */
static void fall_back(SbSolver *solver, SbCheckedStart *fallback) {
    SbResult *result = &solver->result;
    if (!fallback->is_set || !result->was_stopped ||
        !is_better(&solver->request, &fallback->result, result)) {
        sb_start_free(fallback);
        return;
    }
    sb_start_free(&solver->start);
    solver->start = *fallback;
    sb_recover(&solver->work);
    *result = sb_blank_result(SB_TIMEOUT);
    if (!sb_conclude_attempt(solver)) {
        *result = sb_blank_result(SB_PENDING);
    }
    result->was_stopped = true;
}

void sb_attempt_until_it_fits(SbSolver *solver) {
    SbRequest *request = &solver->request;
    int threads = sb_threads_to_use(request);
    bool had_shared_data = solver->work.shared != NULL && request->team == NULL && threads == 1;
    SbCheckedStart fallback = {0};
    if (threads > 1) {
        sb_drop_shared(&solver->work); /* so that a trial has all the memory */
        if (ends_in_a_trial(solver, &fallback)) {
            return;
        }
    }
    sb_attempt(solver, threads);
    while (threads > 1 && sb_threads_were_crowded(solver->threads, request->team)) {
        keep_result(solver, &fallback);
        threads = (threads + 3) / 4;
        sb_attempt(solver, threads);
    }
    if (has_parted_early(solver)) {
        request->team = NULL;
        keep_result(solver, &fallback);
        sb_attempt(solver, 1);
        if (solver->result.message[0] == '\0') {
            sb_remark(&solver->result,
                      "the threads or ranks fell out of step, so one went on alone");
        }
    }
    /* What earlier runs left must not be why this one fails. */
    if (had_shared_data && solver->work.failure.code == SB_NO_MEMORY) {
        sb_drop_shared(&solver->work);
        sb_attempt(solver, 1);
    }
    fall_back(solver, &fallback);
}
