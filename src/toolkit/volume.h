/* The volume algorithm (Barahona and Anbil 2000) maximises a concave function from subgradients
 * alone: each step leaves the best point so far along a running average of the subgradients. */
#ifndef SB_TOOLKIT_VOLUME_H
#define SB_TOOLKIT_VOLUME_H

#include "run/work.h"

/* A step size is the share of the gap to the target that a step aims to close. */
typedef struct SbVolumeRules {
    double lowest;      /* of a multiplier: 0, or -INFINITY if they are free */
    double first_step;  /* the step size at the start, and after a restart */
    double last_step;   /* below it the ascent has converged */
    double growth;      /* of the step size, after a gain beyond which the function still rises */
    double overshoot;   /* its factor after a loss of half the gap; 0 counts that as a plain miss */
    double least_blend; /* the range of a new subgradient's share in the average */
    double most_blend;
    int patience;                /* the misses after which the step size drops */
    int steps_for_more_patience; /* it grows by one after so many steps; 0 for never */
} SbVolumeRules;

typedef struct SbVolume {
    SbVolumeRules rules;
    size_t count;
    double *trial;    /* where the caller evaluates next; it sets the first, which starts at 0 */
    double *gradient; /* the caller leaves the subgradient at the trial here */
    double *centre;   /* the best point */
    double *average;  /* of the subgradients */
    double value;     /* at the centre */
    double step;
    double blend; /* the last subgradient's share in the average: blend primal solutions alike */
    int64_t steps;
    int misses;

    /* The rest is optional, and the caller's to set. */
    const double *mass; /* each multiplier's weight in scalar products; NULL for 1 */
    /* Turns the average, which it finds in `trial`, into the direction of the step. It may use
     * `gradient` as scratch. Returns the slope along that direction: see sb_volume_slope. */
    double (*precondition)(const struct SbVolume *volume);
    void *context;
    /* Goes on from each trial along its own subgradient, at a constant step size (Polyak 1969).
     * For a homogeneous function, whose best point would never leave the origin. */
    bool is_memoryless;
} SbVolume;

/* Look at sb_failed afterwards. */
SbVolume sb_volume_new(SbWork *work, size_t count, SbVolumeRules rules);
void sb_volume_free(SbWork *work, SbVolume *volume);

/* For a function that has changed: goes back to the centre, and forgets its value and the average.
 */
void sb_volume_restart(SbVolume *volume);

/* Takes the value at the trial, and sets the next trial. The target is at least the maximum.
 * Returns whether the trial has moved and the ascent has not converged. */
bool sb_volume_step(SbVolume *volume, double value, double target);

/* What the average predicts for a unit step along the direction in `trial`. */
double sb_volume_slope(const SbVolume *volume);

static inline bool sb_volume_has_converged(const SbVolume *volume) {
    return volume->step < volume->rules.last_step;
}

#endif
