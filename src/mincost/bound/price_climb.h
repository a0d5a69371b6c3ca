/* The volume algorithm on one grid of constant rates. */
#ifndef SB_MINCOST_BOUND_PRICE_CLIMB_H
#define SB_MINCOST_BOUND_PRICE_CLIMB_H

#include "mincost/bound/price_ascent.h"

#define SB_UNITS_A_PRICE_POINT 30.0

typedef struct SbPriceClimb {
    const SbCostModel *model;
    SbDemand demand;
    double target;
    SbPrices *prices; /* the start; gets the best */
    SbJobHint *hints; /* or NULL */
    double value;     /* the bound of the best */
} SbPriceClimb;

/* Evaluates at least once, unless time is up. Returns whether it stopped short of the maximum. */
bool sb_climb_prices(SbWork *work, SbPriceClimb *climb, SbEffort *effort);

#endif
