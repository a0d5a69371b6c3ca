#include "toolkit/effort.h"

#include <math.h>

static double seconds_used(const SbEffort *effort) {
    return effort->is_agreed ? effort->agreed_now : sb_now() - effort->started;
}

static double seconds_allowed(const SbEffort *effort) {
    return effort->is_agreed ? effort->agreed_end : effort->deadline - effort->started;
}

SbEffort sb_effort(const SbWork *work, double effort, double units, double reserve) {
    bool by_clock = isfinite(work->deadline) && effort > 0;
    return (SbEffort){.allowed = by_clock ? INFINITY : effort * units,
                      .started = sb_now(),
                      .deadline = work->deadline - reserve,
                      .is_over = effort == 0 || work->is_ending};
}

SbEffort sb_effort_part(const SbEffort *whole, double share) {
    double now = sb_now();
    return (SbEffort){.allowed = share * (whole->allowed - whole->spent),
                      .started = now,
                      .deadline = now + share * (whole->deadline - now),
                      .is_over = whole->is_over || !(share > 0),
                      .is_agreed = whole->is_agreed,
                      .agreed_end = share * (whole->agreed_end - whole->agreed_now)};
}

void sb_effort_join(SbWork *work, SbEffort *whole, const SbEffort *part) {
    whole->spent += part->spent;
    sb_effort_look(work, whole);
}

double sb_effort_left(const SbEffort *effort) {
    if (effort->is_over) {
        return 0;
    }
    return isfinite(effort->allowed)
               ? effort->allowed - effort->spent
               : SB_UNITS_A_SECOND * (seconds_allowed(effort) - seconds_used(effort));
}

double sb_effort_progress(const SbEffort *effort) {
    if (effort->is_over) {
        return 1;
    }
    double used = isfinite(effort->allowed) ? effort->spent / effort->allowed
                                            : seconds_used(effort) / seconds_allowed(effort);
    return used >= 0 && used < 1 ? used : 1;
}

void sb_effort_look(SbWork *work, SbEffort *effort) {
    effort->next_look = fmin(effort->spent + SB_UNITS_BETWEEN_LOOKS, effort->allowed);
    effort->is_over = effort->is_over || effort->spent >= effort->allowed || sb_failed(work) ||
                      sb_time_is_up(work) || work->is_ending ||
                      (isfinite(effort->deadline) && sb_now() >= effort->deadline);
}
