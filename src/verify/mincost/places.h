/* A job's cheapest places under constant rates. Cost plus price is piecewise linear in the end, so
 * its least is at an end of the window, at the due date, or where the job starts or ends on a
 * point. Coarser curves that lie below the real one rule out most of those. */
#ifndef SB_VERIFY_MINCOST_PLACES_H
#define SB_VERIFY_MINCOST_PLACES_H

#include "verify/mincost/curve.h"

enum { SB_MOST_LEVELS = 16 };

typedef struct SbCurve {
    const SbPricePoint *points[SB_MOST_LEVELS]; /* the real ones first, which begin at time 0 */
    int32_t count[SB_MOST_LEVELS];
    int levels;
} SbCurve;

/* `room` takes the coarser points, which are at most half as many as the real ones. */
SbCurve sb_curve(const SbPricePoint *points, int32_t count, SbPricePoint *room);

typedef struct SbPricedPlace {
    double value; /* cost plus price */
    double end;
    int32_t option;
    int32_t first; /* the curve's segments at the start and at the end */
    int32_t last;
} SbPricedPlace;

/* A search through one job's options. */
typedef struct SbPlaceSearch {
    double cost_scale; /* 0 or 1 */
    double slack;
    double limit; /* dearer places do not count; it falls to the least value plus the slack */
    SbPricedPlace best;
    SbPricedPlace
        *items; /* NULL, or room for all places that are below the limit when they are met */
    int32_t count;
    double units;
} SbPlaceSearch;

SbPricedPlace sb_place_at(const SbCurve *curve, const SbOption *option, double cost_scale,
                          double end);

/* Meets the places by rising end. */
void sb_find_places(const SbCurve *curve, const SbOption *option, int32_t index,
                    SbPlaceSearch *places);

#endif
