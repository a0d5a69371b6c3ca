/* Barahona and Anbil's volume algorithm: subgradient ascent along an average of past subgradients,
 * always from the best point so far. */
#ifndef SB_MINCOST_BOUND_VOLUME_H
#define SB_MINCOST_BOUND_VOLUME_H

#include "run/work.h"

typedef struct SbVolume {
    int32_t count;
    double lowest;     /* of a coordinate: 0 or -INFINITY */
    bool is_unbounded; /* the function is homogeneous, and any positive value will do */
    double *mass;      /* each coordinate's weight in the norm; 1 unless the caller changes it */
    double *trial;     /* the point to evaluate next; the caller sets the first */
    double *gradient;  /* the caller fills it at the trial point */
    double *centre;
    double *direction;
    double value; /* at the centre */
    double step;
    double blend; /* the last subgradient's share in the direction */
    int misses;
} SbVolume;

SbVolume sb_volume_new(SbWork *work, int32_t count, double lowest);
void sb_volume_free(SbWork *work, SbVolume *volume);

/* For a function that has changed: goes back to the centre, with a long step. */
void sb_volume_restart(SbVolume *volume);

/* Takes the trial point's value, and chooses the next trial for a maximum of at most `target`.
 * Returns whether there is more to gain. */
bool sb_volume_step(SbVolume *volume, double value, double target);

#endif
