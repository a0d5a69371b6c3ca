/* Tiny random shops, and their optima by brute force, in steps of one tick. */
#ifndef TESTS_SUPPORT_GENERAL_REFERENCE_H
#define TESTS_SUPPORT_GENERAL_REFERENCE_H

#include "support/solving.h"

enum { SHOP_MOST_JOBS = 8, SHOP_OBJECTIVES = 6 };

extern const SbObjective SHOP_OBJECTIVE[SHOP_OBJECTIVES];

/* On up to three machines. The seed picks any mix of precedence, setups, closed periods, pauses,
 * releases, deadlines, orders, unrelated machines, zero lengths and zero weights. All times are
 * whole numbers times `unit`, and all instants `origin` later. */
SbInstance *random_shop(uint64_t seed, int jobs, SbObjective objective, double unit, double origin);

/* For whole times. INFINITY if there is no schedule. Quick up to six jobs. */
double shop_optimum(const SbInstance *instance);

#endif
