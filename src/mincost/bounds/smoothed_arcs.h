/* The arcs' part of the smoothed dual, for a model with shop rules. Its variables are the changes
 * in the arcs' rates. */
#ifndef SB_MINCOST_BOUNDS_SMOOTHED_ARCS_H
#define SB_MINCOST_BOUNDS_SMOOTHED_ARCS_H

#include "verify/mincost/shop_rules.h"

/* Where a place ends and starts: in which of all the jobs' cells, and how far into it. */
typedef struct SbArcUse {
    uint32_t cell[2];
    float past[2];
} SbArcUse;

/* Of the places that fall in a cell. */
typedef struct SbCellLoad {
    double share;
    double past;
} SbCellLoad;

typedef struct SbSmoothedArcs {
    const SbCostModel *model;
    SbArcPrices changes;
    SbCellLoad *loads; /* laid out as the sums are */
    double *curvature; /* the same */
    double *pivots;    /* by variable */
} SbSmoothedArcs;

/* For a new listing, on the prices' cells. */
void sb_begin_arcs(SbWork *work, const SbCostModel *model, const SbArcPrices *prices,
                   SbSmoothedArcs *arcs);
void sb_smoothed_arcs_free(SbWork *work, SbSmoothedArcs *arcs);

/* Fills the uses of a job's places, and notes how the job answers to changes. */
void sb_list_uses(SbSmoothedArcs *arcs, const SbPricedPlace *places, const float *shares,
                  int32_t count, double smoothing, SbArcUse *uses);

/* An evaluation takes the changes, prices and loads each use, and ends with the gradient. */
void sb_change_arcs(SbSmoothedArcs *arcs, const double *changes);

static inline double sb_price_of_use(const SbSmoothedArcs *arcs, SbArcUse use) {
    const SbArcCell *end = &arcs->changes.sums[use.cell[SB_AT_END]];
    const SbArcCell *start = &arcs->changes.sums[use.cell[SB_AT_START]];
    return (end->paid + end->rate * use.past[SB_AT_END]) -
           (start->paid + start->rate * use.past[SB_AT_START]);
}

static inline void sb_add_use(SbSmoothedArcs *arcs, SbArcUse use, double share) {
    for (int side = 0; side < 2; side++) {
        arcs->loads[use.cell[side]].share += share;
        arcs->loads[use.cell[side]].past += share * use.past[side];
    }
}

void sb_arc_gradient(SbSmoothedArcs *arcs, double *gradient);

/* After a listing, from the gradient without changes; `step` is a usual change in a rate. */
void sb_prepare_arcs(SbSmoothedArcs *arcs, const double *gradient, double step);
void sb_precondition_arcs(const SbSmoothedArcs *arcs, const bool *is_held, double *vector);

#endif
