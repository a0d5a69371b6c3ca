/* What one job must pay for machine time if it is to be done by the end of each cell. */
#ifndef SB_VERIFY_ORDERS_JOB_COSTS_H
#define SB_VERIFY_ORDERS_JOB_COSTS_H

#include "verify/orders/book.h"
#include "verify/orders/price_grid.h"

/* A step from one machine to a faster one within a cell, or from idling to a machine. */
typedef struct SbSpeedUp {
    double rate;  /* the price for each whole job's worth of work gained */
    double work;  /* the fraction of the job that it gains, as far as it is used */
    double reach; /* the same if it were used throughout the cell */
    int64_t from; /* places in the grid; -1 for idling */
    int64_t to;
} SbSpeedUp;

/* One of the job's machines, in the grid's units. */
typedef struct SbLane {
    int64_t row;
    int32_t first_cell;
    double cells; /* that the whole job takes */
    double reach; /* the inverse */
} SbLane;

enum { SB_SPEED_UPS_PER_CELL = 4 };

typedef struct SbJobCosts {
    const SbInstance *instance;
    const SbPriceGrid *grid;
    /* By cell. The cost is INFINITY while the job cannot be done. Ending a share s of the cell
     * earlier costs at least s times the slope more. */
    double *cost;
    double *slope;
    double steps; /* counts the work done, in about nanoseconds */

    /* With preemption alone. */
    SbSpeedUp *speed_ups; /* SB_SPEED_UPS_PER_CELL for each cell */
    SbLane *lanes;        /* one for each pair of the job */
} SbJobCosts;

/* Each fills the cells up to `last`. With `usage`, which is laid out like the prices, it also adds
 * `share` times the machine time that the cheapest way to end by then takes. */

/* The job runs in one piece. Leaves the slopes alone. O(pairs x cells). */
void sb_window_costs(SbJobCosts *costs, int32_t job, int32_t last, double share, double *usage);

/* The job may be preempted and may migrate. O(pairs x cells) while prices fall with time. */
void sb_fluid_costs(SbJobCosts *costs, int32_t job, int32_t last, double share, double *usage);

/* For a sloped grid, with or without preemption. Here cost[k] is for ending by the start of cell k,
 * and between two such times the cost is at least their linear blend. O(pairs x cells). */
void sb_spot_costs(SbJobCosts *costs, int32_t job, int32_t last, double share, double *usage);

/* Lowers each cost to the least so far. Returns the first cell with the least of all. */
static inline int32_t sb_keep_least_so_far(double *cost, int32_t last) {
    int32_t cheapest = 0;
    double least = INFINITY;
    for (int32_t cell = 0; cell <= last; cell++) {
        cheapest = cost[cell] < least ? cell : cheapest;
        least = cost[cell] < least ? cost[cell] : least;
        cost[cell] = least;
    }
    return cheapest;
}

/* The cell that holds a job's end, where cells include their own ends; at most `cells`. */
static inline int32_t sb_cell_of_end(const SbPriceGrid *grid, double end) {
    int32_t cell = sb_cell_of(grid, end);
    return cell - (cell > 0 && cell * grid->width == end);
}

#endif
