/* A job's cheapest places under constant rates. Cost plus price is piecewise linear in the end, so
 * its least is at an end of the window, at the due date, or where the job starts or ends on a
 * point. Coarser curves that lie below the real one rule out most of those. */
#ifndef SB_VERIFY_MINCOST_PLACES_H
#define SB_VERIFY_MINCOST_PLACES_H

#include "verify/mincost/curve.h"

enum { SB_MOST_LEVELS = 16, SB_COARSENING = 4 };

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

static inline void sb_meet_place(SbPlaceSearch *places, SbPricedPlace place) {
    if (place.value < places->limit) {
        if (places->items != NULL) {
            places->items[places->count++] = place;
        }
        if (place.value < places->best.value) {
            places->best = place;
            places->limit = sb_min(places->limit, place.value + places->slack);
        }
    }
}

/* How far the price may fall below its chord on a coarse curve, in the step to this end. */
static inline double sb_sag(const SbPricePoint *points, const SbPricedPlace *from, double end) {
    double span = end - from->end;
    return sb_max(points[from->last].slope - points[from->first].slope, 0) * span * span / 8;
}

/* For a place whose segments may be too early. `top` is the last point. */
static inline void sb_catch_up(const SbPricePoint *points, int32_t top, double length,
                               SbPricedPlace *at) {
    while (at->first < top && points[at->first + 1].time + length <= at->end) {
        at->first++;
    }
    while (at->last < top && points[at->last + 1].time <= at->end) {
        at->last++;
    }
}

/* Moves the place on until it starts or ends on a point, or ends at `stop`. */
static inline void sb_step_on(const SbPricePoint *points, int32_t top, double length, double stop,
                              SbPricedPlace *at) {
    double by_start = at->first < top ? points[at->first + 1].time + length : INFINITY;
    double by_end = at->last < top ? points[at->last + 1].time : INFINITY;
    at->end = sb_min(sb_min(by_start, by_end), stop);
    at->first += by_start <= at->end;
    at->last += by_end <= at->end;
}

/* Meets the places by rising end. */
void sb_find_places(const SbCurve *curve, const SbOption *option, int32_t index,
                    SbPlaceSearch *places);

#endif
