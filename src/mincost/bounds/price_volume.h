/* The volume algorithm on one grid of constant rates. */
#ifndef SB_MINCOST_BOUNDS_PRICE_VOLUME_H
#define SB_MINCOST_BOUNDS_PRICE_VOLUME_H

#include "mincost/bounds/price_grid.h"
#include "toolkit/effort.h"
#include "toolkit/volume.h"

#define SB_UNITS_A_PRICE_POINT 30.0

/* A step that loses half the gap was far too long, and shrinks at once. */
static inline SbVolumeRules sb_mincost_volume_rules(double lowest) {
    return (SbVolumeRules){.lowest = lowest,
                           .first_step = 0.1,
                           .last_step = 1e-4,
                           .growth = 1.2,
                           .overshoot = 0.8,
                           .least_blend = 0.06,
                           .most_blend = 0.5,
                           .patience = 8};
}

/* Replaces the prices by the best that it finds, and sets `value` to their bound. Evaluates at
 * least once, unless time is up. Returns whether it stopped short of the maximum. */
bool sb_ascend_prices(SbWork *work, const SbPricing *pricing, SbPrices *prices, double *value,
                      SbEffort *effort);

#endif
