/* The one-machine certificates. docs/algorithms/one-machine.md gives their layouts. */
#ifndef SB_VERIFY_SINGLE_PROOFS_H
#define SB_VERIFY_SINGLE_PROOFS_H

#include "verify/proofs.h"
#include "verify/single/prices.h"

#define SB_SINGLE_LP_PROOF "single-lp"
#define SB_SINGLE_DUAL_PROOF "single-dual"
/* One layout. The first name promises neither prices nor a search, the second no search. */
#define SB_SINGLE_GROUPS_PROOF "single-groups"
#define SB_SINGLE_PRICES_PROOF "single-prices"
#define SB_SINGLE_SEARCH_PROOF "single-search"

/* The values that open each part of those three. */
enum { SB_PART_JOBS, SB_PART_CELLS, SB_PART_WIDTH, SB_PART_CUTOFF, SB_PART_HEAD };

static inline size_t sb_part_size(const double *head) {
    size_t cells = (size_t)head[SB_PART_CELLS];
    return SB_PART_HEAD + (cells > 0 ? 2 * cells + (size_t)head[SB_PART_JOBS] : 0);
}

typedef struct SbPart {
    const SbGroup *group;
    const SbPrices *prices; /* NULL without cells */
    const double *cap;      /* with prices: each job's cheapest placement, or more */
    double cutoff;          /* a search seeks only schedules that cost less */
    int32_t width;          /* of the search; 0 for none */
} SbPart;

/* The part points to `prices`, whose edges the caller releases. */
SbPart sb_read_part(SbWork *work, const SbGroup *group, const double *head, SbPrices *prices);

/* The sum of the parts' bounds. Those with a width go to `replay`, and are refused without it. */
double sb_derive_parts(SbWork *work, const double *values, size_t count, bool allows_prices,
                       double (*replay)(SbWork *work, const SbPart *part));

/* The value of a dual solution whose sets S are nested. A job's level is the sum of beta_S over
 * the sets that hold it, and alpha_j = w_j - p_j level_j. Jobs are added by falling level. */
typedef struct SbDualValue {
    SbSum value;
    long double time;
    long double earliest; /* sum of w (r + p), the scale of the cancellation in the alpha_j */
} SbDualValue;

void sb_dual_value_add(SbDualValue *dual, double release, double time, double weight, double level);

/* The defaults that minimise the guarantees: without preemption, and with it. */
#define SB_HALF_ROOT_2 0.70710678118654752
#define SB_GOLDEN_SECTION 0.61803398874989485

/* Of the request's algorithm, and of `alpha`. */
double sb_single_guarantee(const SbWork *work);
double sb_alpha_guarantee(SbProblem problem, double alpha);

#endif
