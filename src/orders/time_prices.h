/* What machine time costs on a grid of prices. */
#ifndef SB_ORDERS_TIME_PRICES_H
#define SB_ORDERS_TIME_PRICES_H

#include "verify/orders/price_grid.h"

/* The narrowest width with which so many cells reach the horizon. */
static inline double sb_grid_width(double horizon, double cells) {
    int exponent = 0;
    frexp(horizon / cells, &exponent);
    return ldexp(1, exponent);
}

static inline double sb_price_until(const SbPriceGrid *grid, int32_t machine, double time) {
    int32_t cell = sb_cell_of(grid, time);
    int64_t at = sb_price_row(grid, machine) + cell;
    double part = time / grid->width - cell;
    double rise = grid->is_sloped && cell < grid->cells ? grid->price[at + 1] - grid->price[at] : 0;
    return grid->paid[at] + part * (grid->price[at] + part * rise / 2);
}

static inline double sb_price_between(const SbPriceGrid *grid, int32_t machine, double start,
                                      double end) {
    return sb_price_until(grid, machine, end) - sb_price_until(grid, machine, start);
}

#endif
