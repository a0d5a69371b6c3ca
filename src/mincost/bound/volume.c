#include "mincost/bound/volume.h"

#include <string.h>

#include "verify/mincost/model.h"

enum { PATIENCE = 8 };
static const double FIRST_STEP = 0.1;
static const double LAST_STEP = 1e-4;
static const double LEAST_BLEND = 0.06;
static const double MOST_BLEND = 0.5;

SbVolume sb_volume_new(SbWork *work, int32_t count, double lowest) {
    double *block = SB_ZEROED(work, double, 5 * (size_t)count);
    if (block == NULL) {
        return (SbVolume){0};
    }
    for (int32_t k = 0; k < count; k++) {
        block[k] = 1;
    }
    size_t size = (size_t)count;
    return (SbVolume){.count = count,
                      .lowest = lowest,
                      .mass = block,
                      .trial = block + size,
                      .gradient = block + 2 * size,
                      .centre = block + 3 * size,
                      .direction = block + 4 * size,
                      .value = -INFINITY,
                      .step = FIRST_STEP};
}

void sb_volume_free(SbWork *work, SbVolume *volume) {
    sb_release(work, volume->mass);
    *volume = (SbVolume){0};
}

void sb_volume_restart(SbVolume *volume) {
    memcpy(volume->trial, volume->centre, (size_t)volume->count * sizeof(double));
    volume->value = -INFINITY;
    volume->step = FIRST_STEP;
}

static bool is_stuck(const SbVolume *volume, int32_t k) {
    return volume->centre[k] <= volume->lowest && volume->direction[k] < 0;
}

/* Blends in the share of the subgradient that makes the direction shortest. Returns the two's
 * scalar product. */
static double blend_in_gradient(SbVolume *volume) {
    double old_square = 0;
    double product = 0;
    double new_square = 0;
    for (int32_t k = 0; k < volume->count; k++) {
        double mass = is_stuck(volume, k) ? 0 : volume->mass[k];
        old_square += mass * volume->direction[k] * volume->direction[k];
        product += mass * volume->direction[k] * volume->gradient[k];
        new_square += mass * volume->gradient[k] * volume->gradient[k];
    }
    double distance = old_square - 2 * product + new_square;
    double blend = distance > 0 ? (old_square - product) / distance : MOST_BLEND;
    volume->blend =
        isinf(volume->value) ? 1 : sb_greater(LEAST_BLEND, sb_lesser(blend, MOST_BLEND));
    for (int32_t k = 0; k < volume->count; k++) {
        volume->direction[k] += volume->blend * (volume->gradient[k] - volume->direction[k]);
    }
    return product;
}

bool sb_volume_step(SbVolume *volume, double value, double target) {
    double product = blend_in_gradient(volume);
    /* A homogeneous function is 0 at the origin and below it nearly everywhere, so the best point
     * would never leave the origin. Polyak's steps go on from each trial instead. */
    if (volume->is_unbounded) {
        memcpy(volume->centre, volume->trial, (size_t)volume->count * sizeof(double));
        memcpy(volume->direction, volume->gradient, (size_t)volume->count * sizeof(double));
        volume->value = value;
        volume->step = 1.5;
    } else if (value > volume->value) {
        memcpy(volume->centre, volume->trial, (size_t)volume->count * sizeof(double));
        volume->value = value;
        volume->step = sb_lesser(2, volume->step * (product > 0 ? 1.2 : 1));
        volume->misses = 0;
    } else if (volume->value - value > (target - volume->value) / 2) {
        volume->step *= 0.8; /* far too long */
    } else if (++volume->misses >= PATIENCE) {
        volume->step *= 0.66;
        volume->misses = 0;
    }
    double square = 0;
    for (int32_t k = 0; k < volume->count; k++) {
        square +=
            is_stuck(volume, k) ? 0 : volume->mass[k] * volume->direction[k] * volume->direction[k];
    }
    double length = square > 1e-20 ? volume->step * (target - volume->value) / square : 0;
    for (int32_t k = 0; k < volume->count; k++) {
        volume->trial[k] =
            sb_greater(volume->lowest, volume->centre[k] + length * volume->direction[k]);
    }
    return length > 0 && volume->step > LAST_STEP;
}
