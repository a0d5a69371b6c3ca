/* The exact cost of every set of jobs, by dynamic programming over subsets (Held and Karp 1962). */
#ifndef SB_EXACT_MINCOST_SUBSETS_H
#define SB_EXACT_MINCOST_SUBSETS_H

#include "exact/mincost/profile.h"

#define SB_SUBSETS_PROOF "mincost-subsets"

typedef struct SbSubsets {
    const SbCostModel *model;
    int32_t count; /* of sets; bit j stands for job j */
    double *cost;  /* INFINITY if the set does not fit */
    double *weight;

    int32_t *options; /* of positive length, by class, job and deadline */
    int32_t *first_option;
    uint16_t *share; /* by machine and set: the part of the set that the machine takes */
    SbSegments store;
    int32_t *first_segment; /* by set, on `stored_class` */
    int32_t stored_class;
} SbSubsets;

/* Up to 15 jobs on one machine, 8 on any number, and a few more on a few. */
bool sb_subsets_suit(const SbCostModel *model);

/* False if the run has failed, for lack of time or memory. Free it either way. */
bool sb_cost_subsets(SbWork *work, const SbCostModel *model, SbSubsets *subsets);
void sb_subsets_free(SbWork *work, SbSubsets *subsets);

/* The cheapest set that meets the demand, or -1. */
int32_t sb_cheapest_subset(const SbSubsets *subsets, SbCoverage demand);
double sb_subsets_bound(const SbWork *work, const SbSubsets *subsets, SbCoverage demand);

/* Writes the options of a cheapest schedule of the set, each machine's together and in order, and
 * which member of its class takes each. */
bool sb_order_subset(SbWork *work, SbSubsets *subsets, int32_t set, int32_t *options,
                     int32_t *members);

#endif
