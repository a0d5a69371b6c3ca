/* The growing intervals of [DW] and [HSSW] (Correa, Skutella and Verschae, sections 3 and 4), and
 * the bound that prices on them prove. Intervals count from 0 here, and from 1 in the paper. */
#ifndef SB_VERIFY_ORDERS_INTERVALS_H
#define SB_VERIFY_ORDERS_INTERVALS_H

#include "verify/orders/bounds.h"

enum { SB_MAX_INTERVALS = 20000 };

typedef struct SbIntervals {
    bool is_preemptive;
    int32_t count;
    double *end;    /* tau; end[0] is the unit of time */
    double *length; /* the first interval starts at 0 */
    double *charge; /* the coefficient in (8) and (14): no job in the interval ends earlier */
} SbIntervals;

/* Fails the run, as a bad parameter, if that takes more than SB_MAX_INTERVALS. */
bool sb_make_intervals(SbWork *work, double growth, SbIntervals *intervals);

/* The first interval that ends at or after the time; `count` if there is none. */
int32_t sb_interval_of(const SbIntervals *intervals, double time);

/* The first interval that (9) or (15) allows the pair. */
int32_t sb_first_interval(const SbIntervals *intervals, const SbInstance *instance, int64_t pair);

#define SB_DEFAULT_ALPHA 1.5
#define SB_DEFAULT_BETA 1.5
#define SB_DEFAULT_EPSILON 0.25
#define SB_DEFAULT_PREEMPTIVE_BETA 2.0

/* The relaxation is the value of a primal solution, and only a dual one is stored. A run reports it
 * only within this share of its bound, and verify allows twice as much. */
#define SB_DUALITY_GAP 0.005

typedef struct SbPaperParameters {
    double growth; /* alpha, or 1 + epsilon */
    double beta;
} SbPaperParameters;

/* The request's under `greedy-lp`, and the defaults under `best`. */
SbPaperParameters sb_paper_parameters(const SbWork *work);
double sb_orders_guarantee(const SbOrdersModel *model, double growth, double beta);

/* The paper's beta / (beta - 1) makes room. Stretching by the growth too moves each interval's
 * start to its old end, by which all its jobs are released. */
static inline double sb_preemptive_stretch(double growth, double beta) {
    return sb_max(beta / (beta - 1), growth);
}

#endif
