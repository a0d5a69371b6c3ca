/* The shop that bounds work on. All its finite times are whole, and its horizon is at most 2^52, so
 * sums of times are exact. Its weights are whole if the work's units say so.
 *
 * Where the work's times are not like that, they are scaled and rounded: releases and lengths down,
 * due dates and deadlines up, closed periods inwards. Rounding a schedule's starts down then gives
 * a schedule of this shop that costs no more, so its bounds hold for the work's. */
#ifndef SB_VERIFY_GENERAL_WHOLE_SHOP_H
#define SB_VERIFY_GENERAL_WHOLE_SHOP_H

#include "verify/general/shop.h"

/* Fails the run unless the problem is `general`. Shared data. */
const SbShop *sb_whole_shop(SbWork *work);

/* The shop's costs in a unit of the work's: a power of two, so converting is exact. */
static inline double sb_cost_scale(const SbShop *shop) {
    return shop->form == SB_LATE_WEIGHT ? 1 : shop->scale;
}

/* A cost that was summed over the shop's orders, as a bound in the work's units. */
double sb_summed_bound(const SbWork *work, const SbShop *shop, double cost);

#endif
