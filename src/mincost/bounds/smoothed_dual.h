/* The bound of sloped prices as a smooth function of the rates. A job is a point at its middle, and
 * spreads over all places that are nearly its cheapest, at a quadratic price for crowding on one.
 * Leaving a job out is one more place, whose rate for each unit of weight follows the points'. */
#ifndef SB_MINCOST_BOUNDS_SMOOTHED_DUAL_H
#define SB_MINCOST_BOUNDS_SMOOTHED_DUAL_H

#include "mincost/bounds/hint.h"
#include "verify/mincost/prices.h"

typedef struct SbSmoothedDual {
    const SbCostModel *model;
    SbDemand demand;
    const SbPrices *grid; /* only its times count */
    int32_t count;        /* of rates */
    int32_t stride;       /* one job stands for this many */
    double smoothing;     /* a rate: times a job's length, how much dearer a place may be */
    double *mass;         /* what each rate prices; 0 fixes it at 0 */

    /* At the last rates. */
    double *gradient;
    double *curvature; /* the negated Hessian, row by row */
    double units;      /* work done; the owner takes it away */

    struct SbChoice *choices;
    struct SbTerm *terms;
} SbSmoothedDual;

SbSmoothedDual sb_smoothed_dual_new(SbWork *work, const SbCostModel *model, SbDemand demand,
                                    const SbPrices *grid, int32_t stride);
void sb_smoothed_dual_free(SbWork *work, SbSmoothedDual *dual);

/* Fills gradient and curvature. Returns -INFINITY if time ran out. */
double sb_smoothed_value(SbWork *work, SbSmoothedDual *dual, const double *rates);

/* Draws one of its places for every job. False if time ran out. */
bool sb_smoothed_hints(SbWork *work, SbSmoothedDual *dual, const double *rates, SbJobHint *hints);

#endif
