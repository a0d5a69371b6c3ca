/* The prices of tours.h as a test of partial schedules. The rest of a machine's tour could follow
 * the dearest tour up to its last job, so it costs at most the dearest of all tours less that one.
 */
#ifndef SB_EXACT_GENERAL_PRICED_REST_H
#define SB_EXACT_GENERAL_PRICED_REST_H

#include "exact/general/partial.h"
#include "verify/general/maximum/tours.h"

/* Starts zeroed but for the tours. */
typedef struct SbPricedRest {
    SbTours tours;
    const double *values;              /* NULL while there are no prices */
    double dearest[SB_SMALL_MACHINES]; /* by class */
    int32_t *begun; /* by class, step and job: a tour until there that any other job may follow */
} SbPricedRest;

/* For the current windows, from the values of a certificate of tours.h if they suit. */
void sb_price_rest(SbPricedRest *rest, const double *values);

/* Whether the machines' tours could still cost as much as the jobs that are left. */
bool sb_rest_is_covered(const SbPricedRest *rest, const SbSmallShop *small,
                        const SbPartial *partial);

#endif
