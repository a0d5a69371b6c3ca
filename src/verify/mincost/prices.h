/* The bound from prices on machine time.
 *
 * Let each job pay for the time that it uses. A schedule uses no moment twice, so it costs at least
 * what its jobs pay at their cheapest places, less the price of all time. Which jobs to take is
 * then a fractional knapsack. Prices are constant between points, so no start is ever listed. */
#ifndef SB_VERIFY_MINCOST_PRICES_H
#define SB_VERIFY_MINCOST_PRICES_H

#include "verify/mincost/model.h"

#define SB_PRICES_PROOF "mincost-prices"
#define SB_SLOPED_PROOF "mincost-sloped-prices"
#define SB_OVERLOAD_PROOF "mincost-overload"
#define SB_CHEAPEST_PROOF "mincost-cheapest"

typedef struct SbPricePoint {
    double time;
    double rate; /* until the machine's next point; 0 at its last */
    double paid; /* the price of all earlier time */
} SbPricePoint;

typedef struct SbPrices {
    int32_t *first_point; /* by machine */
    SbPricePoint *points;
    bool is_sloped;     /* see sloped.h; each machine's first point is then at time 0 */
    bool ignores_costs; /* then a positive bound proves that no schedule exists */
    /* NULL, or for each option the points before its release and its deadline. This spares an
     * ascent the searches for entries; a proof does without. */
    int32_t *entry_points;
} SbPrices;

/* A job's cheapest place under the prices. */
typedef struct SbPricedJob {
    double value; /* cost plus price; INFINITY without an option */
    double end;
    double share; /* of the job that the knapsack takes */
    int32_t option;
} SbPricedJob;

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
    return point->paid + point->rate * sb_greater(time - point->time, 0);
}

/* Fills `paid` from the rates. Returns the price of all time. */
double sb_add_up_prices(const SbCostModel *model, SbPrices *prices);

/* Adds up the prices, fills `jobs`, and returns the bound, rounding error allowed for.
 * Adds its work to `units`. Returns -INFINITY if time ran out. */
double sb_price_bound(SbWork *work, const SbCostModel *model, SbDemand demand, SbPrices *prices,
                      SbPricedJob *jobs, double *units);

double sb_derive_cheapest(SbWork *work, const double *values, size_t count, double coverage);
double sb_derive_prices(SbWork *work, const double *values, size_t count, double coverage);
double sb_derive_sloped(SbWork *work, const double *values, size_t count, double coverage);
double sb_derive_overload(SbWork *work, const double *values, size_t count, double coverage);

#endif
