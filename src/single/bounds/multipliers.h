/* Finds prices on machine time that give a high Lagrangian bound (see verify/single/prices.h). */
#ifndef SB_SINGLE_BOUNDS_MULTIPLIERS_H
#define SB_SINGLE_BOUNDS_MULTIPLIERS_H

#include "single/bounds/columns.h"
#include "single/bounds/lp_dual.h"
#include "toolkit/effort.h"

typedef struct SbMultipliers {
    const SbGroup *group;
    SbGrid grid;       /* with the prices as they stand */
    double *unclipped; /* price + penalty x (load - 1) */
    double *augmented; /* that, but at least 0: what the jobs pay */
    double *averaged;  /* the prices of the recent sweeps */
    double *running_sum;
    double *per_width;
    SbUsedTime *scratch;
    SbCellChange *change;
    SbCombination *convex;
    double penalty;
    int32_t margin; /* how many cells beyond its columns a job looks */
    int64_t sweeps;
    double *cap;

    /* The best so far. */
    double bound;
    SbPrices best; /* which points to the next */
    double *best_price;
    double *best_cap;
} SbMultipliers;

/* False if the run has failed. Release the method either way. */
bool sb_multipliers_open(SbWork *work, SbMultipliers *method, const SbGroup *group,
                         double cells_a_job);
void sb_multipliers_release(SbWork *work, const SbMultipliers *method);

/* Raises the bound until the effort is spent or the bound reaches `enough`. */
void sb_multipliers_run(SbWork *work, SbMultipliers *method, SbEffort *effort, double enough);

#endif
