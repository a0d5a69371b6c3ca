/* The cost-to-go bound from Lagrangian prices: from a time on, the jobs that are left cost at
 * least their cheapest placements from then on, less the price of the time that is still free. */
#ifndef SB_EXACT_SINGLE_COST_TO_GO_H
#define SB_EXACT_SINGLE_COST_TO_GO_H

#include "toolkit/effort.h"
#include "verify/single/proofs.h"

typedef struct SbCostToGo {
    SbPrices prices;
    int32_t jobs;
    double *after;   /* by cell: the price of all time from its start on */
    double *highest; /* and the highest price from it on */
    double *value;   /* by row, then job: its cheapest placement in the row's cells or later */
    int row_shift;   /* a row is 2^row_shift cells */
    int32_t *bucket; /* the cells of evenly spaced times */
    int32_t buckets;
    double buckets_a_unit;
    double noise; /* bounds the rounding error of a sum of values and prices */
    double bound; /* from the prices alone, as proved */
} SbCostToGo;

/* Without prices all is free. False if the effort is spent or the run has failed. The caller
 * releases the four arrays either way. */
bool sb_cost_to_go_build(SbWork *work, SbCostToGo *to_go, const SbPart *part, SbEffort *effort);

static inline int32_t sb_indexed_cell(const SbCostToGo *to_go, double time) {
    double place = (time - to_go->prices.edge[0]) * to_go->buckets_a_unit;
    const int32_t *cell = to_go->bucket + (int32_t)sb_min(place, to_go->buckets - 1);
    return sb_cell_between(to_go->prices.edge, cell[0], cell[1], time);
}

static inline double sb_price_after(const SbCostToGo *to_go, double time) {
    int32_t cell = sb_indexed_cell(to_go, time);
    return to_go->after[cell] - to_go->prices.price[cell] * (time - to_go->prices.edge[cell]);
}

static inline const double *sb_job_values_from(const SbCostToGo *to_go, double time) {
    return to_go->value + (size_t)(sb_indexed_cell(to_go, time) >> to_go->row_shift) * to_go->jobs;
}

#endif
