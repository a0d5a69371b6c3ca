/* The one-machine certificates. docs/algorithms/one-machine.md gives their layouts. */
#ifndef SB_VERIFY_SINGLE_PROOFS_H
#define SB_VERIFY_SINGLE_PROOFS_H

#include "verify/proofs.h"
#include "verify/single/numbers.h"

#define SB_SINGLE_LP_PROOF "single-lp"
#define SB_SINGLE_DUAL_PROOF "single-dual"
/* One layout. The first name promises stored prices and no search. */
#define SB_SINGLE_PRICES_PROOF "single-prices"
#define SB_SINGLE_SEARCH_PROOF "single-search"

/* The values that open each part of those two. */
enum { SB_PART_JOBS, SB_PART_CELLS, SB_PART_WIDTH, SB_PART_CUTOFF, SB_PART_HEAD };

double sb_derive_single_lp(SbWork *work, const double *values, size_t count, double coverage);
double sb_derive_single_dual(SbWork *work, const double *values, size_t count, double coverage);
double sb_derive_single_prices(SbWork *work, const double *values, size_t count, double coverage);
double sb_derive_single_search(SbWork *work, const double *values, size_t count, double coverage);

/* Fails the run unless its problem has one machine and the certificate has `expected` values. */
bool sb_single_proof_fits(SbWork *work, size_t count, size_t expected);

/* The share by which rounding may move a sum of weights times computed times. Whole times below
 * 2^53 add up exactly; other times drift by a rounding with each job. */
double sb_single_error(const SbInstance *instance);

/* One piece's part of w (M + p / 2), where M is the job's mean busy time. */
static inline long double sb_busy_cost(double weight, double time, double start,
                                       long double length) {
    return weight * length / time * (start + (length + time) / 2);
}

/* The value of a dual solution whose sets S are nested. A job's level is the sum of beta_S over
 * the sets that hold it, and alpha_j = w_j - p_j level_j. Jobs are added by falling level. */
typedef struct SbDualValue {
    SbSum value;
    long double time;
    long double earliest; /* sum of w (r + p), the scale of the cancellation in the alpha_j */
} SbDualValue;

void sb_dual_value_add(SbDualValue *dual, double release, double time, double weight, double level);
long double sb_dual_value_less_noise(const SbDualValue *dual, int allowances);

#endif
