/* The bound of the orders' sequence. The orders that are complete at some moment form a prefix of
 * it, and the last of them ends when all the prefix's jobs are done. So a schedule costs at least
 * the shortest path through the prefixes, each with a bound on its makespan (after Held and Karp
 * 1962). Unlike an LP, this cannot leave an order partly done.
 *
 * A prefix holds every order whose jobs it holds, and an arc leads to a next larger one. Trees
 * (chain.h) raise the makespans of single prefixes, and the costs of whole paths. */
#ifndef SB_VERIFY_ORDERS_PREFIXES_H
#define SB_VERIFY_ORDERS_PREFIXES_H

#include "verify/orders/chain.h"

enum { SB_MAX_PREFIXES = 1 << 20 };
#define SB_MAX_PREFIX_STEPS 2e10

typedef struct SbPrefix {
    double makespan;
    double before; /* the shortest path to it */
    double after;  /* and from it on */
    SbOrderSet orders;
    int32_t first_arc;
    int32_t arc_count;
} SbPrefix;

/* Only the prefixes on paths below the cutoff, by rising size. The first is the empty one. */
typedef struct SbPrefixes {
    SbPrefix *at;
    int32_t count;
    int32_t *arcs;
    SbOrderSet all;
    const double *weights;
    double steps; /* the work of finding them, in about nanoseconds */
} SbPrefixes;

/* The first makespans are those of one machine whose speed is the sum of the classes' `speeds`.
 * `at` is NULL if the run has failed, or the prefixes are too many for the limit or the steps. */
SbPrefixes sb_find_prefixes(SbWork *work, const SbOrdersModel *model, const double *speeds,
                            double cutoff, double most_steps);

/* Sets the shortest paths, after makespans have risen. */
void sb_measure_prefixes(SbPrefixes *prefixes);

/* Returns the limit from now on. */
typedef double SbVisitPath(void *context, const SbLevels *path, double length);

/* Visits the paths that are shorter than the limit, always in the same order. */
void sb_walk_prefixes(const SbPrefixes *prefixes, double limit, SbVisitPath *visit, void *context);

static inline SbLevels sb_makespan_levels(SbOrderSet orders, double floor) {
    return (SbLevels){.count = 1, .orders = {orders}, .weight = {1}, .floor = {floor}};
}

/* What lengths and targets prove, after rounding error. */
double sb_prefix_bound(const SbWork *work, double length);

/* The values start with these, then have a speed for each class; then each raised prefix's place
 * with its target and tree; and last a target and tree for each path below the claim. */
enum { SB_PREFIX_CUTOFF, SB_PREFIX_CLAIM, SB_RAISED_PREFIXES, SB_PREFIX_HEAD };

#endif
