/* Prices of machine time on equal cells from time 0; after the last cell time is free. A price is
 * flat across its cell, or on a sloped grid holds at the cell's start and runs straight to the
 * next. Flat prices suit cells shorter than the jobs, and sloped ones longer cells. */
#ifndef SB_VERIFY_ORDERS_PRICE_GRID_H
#define SB_VERIFY_ORDERS_PRICE_GRID_H

#include <math.h>
#include <stdbool.h>
#include <stdint.h>

typedef struct SbPriceGrid {
    double width; /* of a cell: a power of two, so that dividing by it is exact */
    int32_t cells;
    bool is_sloped;
    /* A row of cells + 1 values for each class of machines. */
    double *price; /* for a cell's width of time; the last is 0 */
    double *paid;  /* for all cells before */
} SbPriceGrid;

static inline bool sb_is_grid_width(double width) {
    int exponent = 0;
    return width >= 1e-40 && width <= 1e40 && frexp(width, &exponent) == 0.5;
}

static inline int64_t sb_price_row(const SbPriceGrid *grid, int32_t machine) {
    return (int64_t)machine * (grid->cells + 1);
}

/* The cell that holds the time, or `cells` if none does. */
static inline int32_t sb_cell_of(const SbPriceGrid *grid, double time) {
    double place = time / grid->width;
    return place < grid->cells ? (int32_t)place : grid->cells;
}

static inline bool sb_is_count(double value, double most) {
    return value >= 1 && value <= most && value == floor(value);
}

/* The cell that holds a job's end, where cells include their own ends; at most `cells`. */
static inline int32_t sb_cell_of_end(const SbPriceGrid *grid, double end) {
    int32_t cell = sb_cell_of(grid, end);
    return cell - (cell > 0 && cell * grid->width == end);
}

#endif
