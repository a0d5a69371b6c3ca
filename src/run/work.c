/* A run's parameters, failure and clock. */
#include "run/work.h"

#include <math.h>
#include <time.h>

double sb_request_value(const SbRequest *request, const char *name) {
    int index = sb_parameter_index(request->algorithm->parameters, name);
    return index < 0 ? NAN : request->values[index];
}

bool sb_fail(SbWork *work, SbCode code, const char *format, ...) {
    if (!sb_failed(work)) {
        va_list arguments;
        va_start(arguments, format);
        sb_format_message(work->failure.message, format, arguments);
        va_end(arguments);
        work->failure.code = code;
        work->failures += !work->is_in_task && !work->is_delivering;
    }
    return false;
}

void sb_recover(SbWork *work) {
    work->failure.code = SB_OK;
}

void sb_remark(SbResult *result, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    sb_format_message(result->message, format, arguments);
    va_end(arguments);
}

double sb_now(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

void sb_interrupt(SbWork *work) {
    if (!work->is_interrupted) {
        work->is_interrupted = work->is_ending = true;
        work->deadline = fmin(work->deadline, sb_now());
    }
}

bool sb_time_is_up(SbWork *work) {
    const SbRequest *request = work->request;
    if (work->is_delivering) {
        return false;
    }
    if (!work->stopped && !work->is_interrupted && request->should_stop != NULL &&
        request->should_stop(request->stop_context)) {
        work->stopped = !request->keeps_best;
        sb_interrupt(work);
    }
    /* A run that lifts its deadline to finish a first schedule may do so after an interruption. */
    bool is_up = work->stopped || (work->is_interrupted && work->has_schedule) ||
                 (isfinite(work->deadline) && sb_now() >= work->deadline);
    if (is_up && !work->is_in_task && (work->is_interrupted || sb_now() >= work->time_limit_ends)) {
        work->is_astray = true;
    }
    return is_up;
}

bool sb_must_stop(SbWork *work) {
    if (!sb_failed(work) && sb_time_is_up(work)) {
        sb_fail(work, SB_OUT_OF_TIME, "no schedule within the time limit of %g s",
                work->request->time_limit);
    }
    return sb_failed(work);
}
