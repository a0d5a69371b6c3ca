#include "mincost/bounds/quasi_newton.h"

#include <string.h>

SbQuasiNewton sb_quasi_newton_new(SbWork *work, int32_t count) {
    SbQuasiNewton method = {.count = count, .is_held = SB_NEW(work, bool, count), .scale = 1};
    double **vectors[] = {&method.low,   &method.high,           &method.at,       &method.gradient,
                          &method.trial, &method.trial_gradient, &method.direction};
    size_t own = sizeof vectors / sizeof vectors[0];
    method.steps = SB_NEW(work, double, (size_t)count *(2 * (size_t)SB_REMEMBERED_STEPS + own));
    if (method.steps != NULL) {
        method.falls = method.steps + (size_t)count * SB_REMEMBERED_STEPS;
        for (size_t k = 0; k < own; k++) {
            *vectors[k] = method.falls + (size_t)count * (SB_REMEMBERED_STEPS + k);
        }
    }
    return method;
}

void sb_quasi_newton_free(SbWork *work, SbQuasiNewton *method) {
    SB_RELEASE(work, method->steps, method->is_held);
    *method = (SbQuasiNewton){0};
}

void sb_quasi_newton_start(SbQuasiNewton *method, SbSmoothedDual *dual, double *units) {
    memset(method->at, 0, (size_t)method->count * sizeof(double));
    method->value = sb_smoothed_value(dual, method->at, method->gradient, units);
    method->length = 0;
}

static double dot(const double *a, const double *b, int32_t count) {
    double sums[4] = {0};
    int32_t k = 0;
    for (; k + 4 <= count; k += 4) {
        for (int part = 0; part < 4; part++) {
            sums[part] += a[k + part] * b[k + part];
        }
    }
    for (; k < count; k++) {
        sums[0] += a[k] * b[k];
    }
    return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

static void add(double *to, double factor, const double *from, int32_t count) {
    for (int32_t k = 0; k < count; k++) {
        to[k] += factor * from[k];
    }
}

/* The two-loop recursion, for the variables that no side of the box holds. */
static void find_direction(SbQuasiNewton *method, const SbSmoothedDual *dual) {
    int32_t count = method->count;
    double *direction = method->direction;
    for (int32_t k = 0; k < count; k++) {
        double slope = method->gradient[k];
        method->is_held[k] =
            slope > 0 ? method->at[k] >= method->high[k] : method->at[k] <= method->low[k];
        direction[k] = method->is_held[k] ? 0 : slope;
    }
    int oldest = (int)sb_max(method->remembered - SB_REMEMBERED_STEPS, 0);
    double shares[SB_REMEMBERED_STEPS] = {0};
    for (int step = method->remembered - 1; step >= oldest; step--) {
        size_t slot = step % SB_REMEMBERED_STEPS;
        shares[slot] =
            dot(method->steps + slot * count, direction, count) / method->curvature[slot];
        add(direction, -shares[slot], method->falls + slot * count, count);
    }
    sb_precondition(dual, method->is_held, direction);
    for (int32_t k = 0; k < count; k++) {
        direction[k] *= method->scale;
    }
    for (int step = oldest; step < method->remembered; step++) {
        size_t slot = step % SB_REMEMBERED_STEPS;
        double share =
            dot(method->falls + slot * count, direction, count) / method->curvature[slot];
        add(direction, shares[slot] - share, method->steps + slot * count, count);
    }
    method->length = 1;
}

static void accept_trial(SbQuasiNewton *method, const SbSmoothedDual *dual) {
    int32_t count = method->count;
    double *step = method->at;
    double *fall = method->gradient;
    for (int32_t k = 0; k < count; k++) {
        step[k] = method->trial[k] - step[k];
        fall[k] = step[k] == 0 ? 0 : fall[k] - method->trial_gradient[k];
        method->direction[k] = fall[k];
    }
    sb_precondition(dual, method->is_held, method->direction);
    double curvature = dot(step, fall, count);
    double scale = curvature / dot(fall, method->direction, count);
    if (curvature > 0 && scale < 1e3) {
        size_t slot = method->remembered++ % SB_REMEMBERED_STEPS;
        memcpy(method->steps + slot * count, step, (size_t)count * sizeof *step);
        memcpy(method->falls + slot * count, fall, (size_t)count * sizeof *fall);
        method->curvature[slot] = curvature;
        method->scale = scale;
    } else { /* the function is linear here */
        method->remembered = 0;
        method->scale = sb_min(4 * method->scale, 1e9);
    }
    method->at = method->trial;
    method->gradient = method->trial_gradient;
    method->trial = step;
    method->trial_gradient = fall;
    method->length = 0;
}

/* Returns the gain that the gradient promises for it. */
static double make_trial(SbQuasiNewton *method) {
    double promise = 0;
    for (int32_t k = 0; k < method->count; k++) {
        double step = method->is_held[k] ? 0 : method->length * method->direction[k];
        method->trial[k] = sb_min(sb_max(method->at[k] + step, method->low[k]), method->high[k]);
        promise += method->gradient[k] * (method->trial[k] - method->at[k]);
    }
    return promise;
}

double sb_quasi_newton_step(SbQuasiNewton *method, SbSmoothedDual *dual, double *units) {
    if (method->length == 0) {
        find_direction(method, dual);
    }
    double promise = make_trial(method);
    if (!(promise > 0)) { /* the box has bent the direction */
        method->remembered = 0;
        find_direction(method, dual);
        promise = make_trial(method);
        while (!(promise > 0) && method->length > 1e-6) {
            method->length /= 4;
            promise = make_trial(method);
        }
    }
    double value = sb_smoothed_value(dual, method->trial, method->trial_gradient, units);
    *units += 500 + 110.0 * method->count;
    double gain = value - method->value;
    if (gain > 0) {
        method->value = value;
        accept_trial(method, dual);
    } else { /* to the top of a parabola */
        method->length *= sb_max(promise / (promise - gain) / 2, 0.1);
    }
    return sb_max(promise, 0);
}
