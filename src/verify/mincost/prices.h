/* The Lagrangian bound of the time-indexed relaxation, from prices on machine time.
 *
 * Let each job pay for the time that it uses. A schedule uses no moment twice, so it costs at least
 * what its jobs pay at their cheapest places, less the price of all time. Which jobs to take is
 * then a fractional knapsack. Prices are constant between points, so no start is ever listed. */
#ifndef SB_VERIFY_MINCOST_PRICES_H
#define SB_VERIFY_MINCOST_PRICES_H

#include "verify/mincost/shop_rules.h"

#define SB_PRICES_PROOF "mincost-prices"
#define SB_SLOPED_PROOF "mincost-sloped-prices"
#define SB_OVERLOAD_PROOF "mincost-overload"
#define SB_CHEAPEST_PROOF "mincost-cheapest"

#define SB_LARGEST_RATE 1e150

typedef struct SbPrices {
    int32_t curve_count;  /* one for all machines, for each class, or for each machine */
    int32_t *first_point; /* by curve; each that has points begins at time 0 */
    SbPricePoint *points;
    bool is_sloped;     /* see curve.h */
    bool ignores_costs; /* then a positive bound proves that no schedule exists */
    SbArcPrices arcs;
} SbPrices;

/* Of a class, or of the first of its machines. */
static inline int32_t sb_curve_of(const SbPrices *prices, int32_t machine_class) {
    return prices->curve_count > 1 ? machine_class : 0;
}

/* The machines that have the curve. */
static inline int32_t sb_curve_size(const SbCostModel *model, const SbPrices *prices,
                                    int32_t curve) {
    return prices->curve_count == 1 ? model->machine_count
           : model->rules != NULL   ? model->rules->classes[curve].size
                                    : 1;
}

/* Fills `paid` from the rates. Returns the price of all time. */
double sb_add_up_prices(const SbCostModel *model, SbPrices *prices);

/* For prices that are added up; one block, to release. NULL if the run has failed. */
SbCurve *sb_curves(SbWork *work, const SbPrices *prices);

/* sb_find_places under any rules. */
static inline void sb_find_option_places(const SbCostModel *model, const SbPrices *prices,
                                         const SbCurve *curve, int32_t index,
                                         SbPlaceSearch *places) {
    const SbOption *option = &model->options[index];
    if (model->rules == NULL) {
        sb_find_places(curve, option, index, places);
    } else {
        sb_find_shop_places(model, &prices->arcs, curve, index, option->release + option->length,
                            option->deadline, places);
    }
}

/* Fills `values` with each job's least cost plus price, and returns the bound, rounding error
 * allowed for. That is -INFINITY if time ran out, and INFINITY only if jobs lack options. */
double sb_price_bound(SbWork *work, const SbCostModel *model, SbCoverage demand, SbPrices *prices,
                      double *values);

/* The same for values that sb_find_places has found. */
double sb_bound_from_places(SbWork *work, const SbCostModel *model, SbCoverage demand,
                            SbPrices *prices, const double *values);

/* A certificate names this machine for a curve that all machines share. */
enum { SB_EVERY_MACHINE = -1 };

/* Reads the curves into `prices` from triples of machine, time and rate, and returns their bound.
 */
double sb_derive_from_triples(SbWork *work, const SbCostModel *model, const double *values,
                              size_t count, double coverage, SbPrices prices);

double sb_derive_cheapest(SbWork *work, const double *values, size_t count, double coverage);

#endif
