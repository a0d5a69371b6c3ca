#include "orders/bounds/ascent.h"

#include <math.h>
#include <string.h>

static const double FIRST_PACE = 0.1;
static const double LAST_PACE = 2e-5;
static const double LARGEST_MIX = 0.3;
static const double BLUR_REACH = 0.04; /* of a row */
static const double BLUR_GAIN = 10;
/* The failures after which the pace drops: few at first, when it may be far too high. */
enum { PATIENCE = 3, STEPS_FOR_MORE_PATIENCE = 15 };

SbOrdersAscent sb_orders_ascent_new(SbWork *work, size_t size) {
    return (SbOrdersAscent){.size = size,
                            .point = SB_ZEROED(work, double, size),
                            .gradient = SB_ZEROED(work, double, size),
                            .centre = SB_ZEROED(work, double, size),
                            .average = SB_ZEROED(work, double, size),
                            .value = -INFINITY,
                            .pace = FIRST_PACE};
}

void sb_orders_ascent_free(SbWork *work, const SbOrdersAscent *ascent) {
    sb_release(work, ascent->point);
    sb_release(work, ascent->gradient);
    sb_release(work, ascent->centre);
    sb_release(work, ascent->average);
}

/* The weight that makes the new average shortest, within limits. The agreement is positive if the
 * function still rises along the last step. */
static double mix_for(const SbOrdersAscent *ascent, double *agreement) {
    double along = 0;
    double apart = 0;
    *agreement = 0;
    for (size_t k = 0; k < ascent->size; k++) {
        if (ascent->centre[k] > 0 || ascent->average[k] > 0) {
            double change = ascent->gradient[k] - ascent->average[k];
            along -= ascent->average[k] * change;
            apart += change * change;
            *agreement += ascent->gradient[k] * (ascent->point[k] - ascent->centre[k]);
        }
    }
    double most = fmax(LARGEST_MIX, 1 / (double)(ascent->steps + 1));
    return ascent->steps == 0 || apart == 0 ? most : fmin(most, fmax(most / 10, along / apart));
}

static void judge_point(SbOrdersAscent *ascent, double value) {
    double agreement = 0;
    ascent->mix = mix_for(ascent, &agreement);
    if (value > ascent->value) {
        ascent->value = value;
        memcpy(ascent->centre, ascent->point, ascent->size * sizeof(double));
        ascent->pace = fmin(2, ascent->pace * (agreement >= 0 ? 1.3 : 1));
        ascent->failures = 0;
    } else if (++ascent->failures >= PATIENCE + ascent->steps / STEPS_FOR_MORE_PATIENCE) {
        ascent->pace *= 0.66;
        ascent->failures = 0;
    }
    ascent->steps++;
}

/* Adds a blurred copy of the row to it. */
static void add_blur(double *row, size_t length, double gain, double *blur) {
    double reach = BLUR_REACH * (double)length;
    double keep = reach / (1 + reach);
    double sum = 0;
    for (size_t k = 0; k < length; k++) {
        blur[k] = sum = keep * sum + (1 - keep) * row[k];
    }
    sum = 0;
    for (size_t k = length; k-- > 0;) {
        sum = keep * sum + (1 - keep) * blur[k];
        row[k] += gain * sum;
    }
}

/* Demand flees from a ripple in the prices at once, and hardly feels a broad or common change. So
 * the direction's broad part and the rows' mean are amplified. */
static void smooth(const SbOrdersAscent *ascent, double *direction, double *scratch) {
    size_t size = ascent->size;
    size_t length = ascent->row_length;
    for (double *row = direction; row < direction + size; row += length) {
        add_blur(row, length, ascent->cohesion * BLUR_GAIN, scratch);
    }
    memset(scratch, 0, length * sizeof *scratch);
    double share = ascent->cohesion * (double)length / (double)size;
    for (const double *row = direction; row < direction + size; row += length) {
        for (size_t k = 0; k < length; k++) {
            scratch[k] += share * row[k];
        }
    }
    for (double *row = direction; row < direction + size; row += length) {
        for (size_t k = 0; k < length; k++) {
            row[k] += scratch[k];
        }
    }
}

void sb_orders_ascend(SbOrdersAscent *ascent, double value, double target) {
    judge_point(ascent, value);
    double *direction = ascent->point;
    for (size_t k = 0; k < ascent->size; k++) {
        double average = ascent->average[k] +=
            ascent->mix * (ascent->gradient[k] - ascent->average[k]);
        direction[k] = ascent->centre[k] > 0 || average > 0 ? average : 0;
    }
    if (ascent->cohesion > 0) {
        smooth(ascent, direction, ascent->gradient);
    }
    double slope = 0;
    for (size_t k = 0; k < ascent->size; k++) {
        slope +=
            ascent->centre[k] > 0 || ascent->average[k] > 0 ? ascent->average[k] * direction[k] : 0;
    }
    double step = slope > 0 ? ascent->pace * fmax(0, target - ascent->value) / slope : 0;
    for (size_t k = 0; k < ascent->size; k++) {
        double next = ascent->centre[k] + step * direction[k];
        ascent->point[k] = next > 0 ? next : 0;
    }
}

bool sb_orders_ascent_has_converged(const SbOrdersAscent *ascent) {
    return ascent->pace < LAST_PACE;
}
