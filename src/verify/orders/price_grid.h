/* Prices of machine time that are constant on equal cells from time 0, and 0 after the last. */
#ifndef SB_VERIFY_ORDERS_PRICE_GRID_H
#define SB_VERIFY_ORDERS_PRICE_GRID_H

#include <stdint.h>

typedef struct SbPriceGrid {
    double width; /* of a cell: a power of two, so that dividing by it is exact */
    int32_t cells;
    /* A row of cells + 1 values for each machine. */
    double *price; /* of the whole cell; the last is 0 */
    double *paid;  /* for all cells before */
} SbPriceGrid;

static inline int64_t sb_price_row(const SbPriceGrid *grid, int32_t machine) {
    return (int64_t)machine * (grid->cells + 1);
}

/* The cell that holds the time, or `cells` if none does. */
static inline int32_t sb_cell_of(const SbPriceGrid *grid, double time) {
    double place = time / grid->width;
    return place < grid->cells ? (int32_t)place : grid->cells;
}

static inline double sb_price_until(const SbPriceGrid *grid, int32_t machine, double time) {
    int32_t cell = sb_cell_of(grid, time);
    int64_t at = sb_price_row(grid, machine) + cell;
    return grid->paid[at] + (time / grid->width - cell) * grid->price[at];
}

static inline double sb_price_between(const SbPriceGrid *grid, int32_t machine, double start,
                                      double end) {
    return sb_price_until(grid, machine, end) - sb_price_until(grid, machine, start);
}

#endif
