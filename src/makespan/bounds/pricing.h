/* Chooses the columns that enter the restricted LP. */
#ifndef SB_MAKESPAN_BOUNDS_PRICING_H
#define SB_MAKESPAN_BOUNDS_PRICING_H

#include "makespan/bounds/restricted.h"

typedef struct SbPricing {
    int32_t added;
    double bound; /* what the duals give over all pairs, without regard to rounding error */
} SbPricing;

/* Adds up to `quota` columns into and out of each machine: those that the guide prices like best.
 * Once the LP has been solved, only columns with a negative reduced cost qualify, and the duals are
 * first cleaned of GLPK's tolerance. */
SbPricing sb_price_columns(SbRestricted *restricted, const double *guide, int32_t quota,
                           bool is_solved);

#endif
