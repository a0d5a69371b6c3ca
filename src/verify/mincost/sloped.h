/* Prices whose rate runs linearly from each point to the next. A few dozen points then bound
 * thousands of short jobs about as well as constant rates at every job's end would. */
#ifndef SB_VERIFY_MINCOST_SLOPED_H
#define SB_VERIFY_MINCOST_SLOPED_H

#include "verify/mincost/prices.h"

/* How far one machine's rate is from a straight line. A bend is a fall in its slope. */
typedef struct SbBends {
    double total;
    double sharpest;
    double shortest_segment;
    double noise;      /* in a time */
    double rate_error; /* from rounding */
} SbBends;

SbBends sb_find_bends(const SbCostModel *model, const SbPricePoint *points, int32_t count);

/* At most the option's least cost plus price, and the end at which it is. Adds to `units`. */
SbPricedJob sb_price_on_slopes(const SbOption *option, const SbPricePoint *points, int32_t count,
                               const SbBends *bends, double *units);

#endif
