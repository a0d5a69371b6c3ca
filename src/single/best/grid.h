/* The cells on which a group's prices live, and the prices to start from. */
#ifndef SB_SINGLE_BEST_GRID_H
#define SB_SINGLE_BEST_GRID_H

#include "verify/single/prices.h"

typedef struct SbGrid {
    int32_t cells;
    double *edge; /* as in SbPrices */
    double *price;
} SbGrid;

/* Cuts the pieces of the LP schedule into about `cells_a_job` cells for each job, so the grid is
 * fine where jobs are short. The prices are the dual solution of Z_LP. */
SbGrid sb_grid(SbWork *work, const SbGroup *group, double cells_a_job);

#endif
