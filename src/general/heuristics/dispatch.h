/* List scheduling that looks ahead. The machine that is free first weighs the most urgent of the
 * jobs that are nearly ready by the time that each would waste: waiting, its setup, and running
 * slower than it could. The chosen job then goes to the machine that suits it best. */
#ifndef SB_GENERAL_HEURISTICS_DISPATCH_H
#define SB_GENERAL_HEURISTICS_DISPATCH_H

#include "general/heuristics/priorities.h"

typedef struct SbDispatchRule {
    double width;     /* the jobs weighed */
    double foresight; /* the mean times for which a machine may wait for a job */
    double haste;     /* the waste that one round of the machines in rank is worth, in mean times */
    double thrift;    /* the delay of a job's end that a unit of machine time is worth */
} SbDispatchRule;

/* Fills and times the list, with lower keys first. Returns the units of effort that it took. */
double sb_dispatch_shop(SbWork *work, const SbShop *shop, const SbShopScales *scales,
                        const double *key, SbDispatchRule rule, SbJobList *list);

#endif
