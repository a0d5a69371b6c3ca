/* What one job must pay for machine time if it is to be done by the end of each cell. */
#ifndef SB_VERIFY_ORDERS_JOB_COSTS_H
#define SB_VERIFY_ORDERS_JOB_COSTS_H

#include "verify/orders/model.h"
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
typedef struct SbJobMachine {
    int64_t row;
    int32_t first_cell;
    double cells; /* that the whole job takes */
    double reach; /* the inverse */
} SbJobMachine;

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
    int32_t dearest;      /* the last job used speed_ups[dearest .. count - 1], by falling rate */
    int32_t count;
    SbJobMachine *machines; /* one for each pair of the job */
} SbJobCosts;

/* Both fill the cells up to `last`. */

/* Leaves the slopes alone. On a sloped grid it holds with preemption too: there cost[k] is for
 * ending by the start of cell k, and between two such times the cost is at least their linear
 * blend. O(pairs x cells). */
void sb_single_piece_costs(SbJobCosts *costs, int32_t job, int32_t last);

/* The job may be preempted and may migrate. O(pairs x cells) while prices fall with time. */
void sb_fluid_costs(SbJobCosts *costs, int32_t job, int32_t last);

#endif
