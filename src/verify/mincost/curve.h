/* The price of a machine's time. Its rate is constant between points, or sloped: running linearly
 * from each to the next. Only stored results have sloped rates. */
#ifndef SB_VERIFY_MINCOST_CURVE_H
#define SB_VERIFY_MINCOST_CURVE_H

#include "verify/mincost/model.h"

typedef struct SbPricePoint {
    double time;
    double rate;  /* until the machine's next point; 0 at its last */
    double paid;  /* the price of all earlier time */
    double slope; /* of the rate, on the coarser curves of places.h; else 0 */
} SbPricePoint;

/* The last of the points at or before the time, or 0. There must be one. */
static inline int32_t sb_point_before(const SbPricePoint *points, int32_t count, double time) {
    int32_t low = 0;
    while (count > 1) {
        int32_t half = count / 2;
        low += points[low + half].time <= time ? half : 0;
        count -= half;
    }
    return low;
}

/* For a time in the point's segment, or before the machine's first point. */
static inline double sb_paid_until(const SbPricePoint *point, double time) {
    double past = sb_max(time - point->time, 0);
    return point->paid + past * (point->rate + point->slope / 2 * past);
}

/* How far one machine's rate is from a straight line. A bend is a fall in its slope. */
typedef struct SbBends {
    double total;
    double sharpest;
    double shortest_segment;
    double noise;      /* in a time */
    double rate_error; /* from rounding */
} SbBends;

SbBends sb_find_bends(const SbPricePoint *points, int32_t count, double noise);

/* At most the option's least cost plus price. Adds its work to `units`. */
double sb_price_on_slopes(const SbOption *option, const SbPricePoint *points, int32_t count,
                          const SbBends *bends, double *units);

#endif
