/* Maximises a concave function over non-negative multipliers from subgradients alone, by the volume
 * algorithm of Barahona and Anbil: each step leaves the best point along a running average of the
 * subgradients. */
#ifndef SB_ORDERS_BOUNDS_ASCENT_H
#define SB_ORDERS_BOUNDS_ASCENT_H

#include "run/work.h"

typedef struct SbOrdersAscent {
    size_t size;
    /* If the multipliers are rows of neighbours: their length, and from 0 to 1 how far they should
     * move together. */
    size_t row_length;
    double cohesion;
    double *point;    /* where the caller evaluates next */
    double *gradient; /* which it leaves here */
    double *centre;   /* the best point */
    double *average;
    double value; /* at the centre */
    double pace;  /* the share of the gap that a step aims to close */
    double mix;   /* the weight that the last subgradient got in the average */
    int64_t steps;
    int failures;
} SbOrdersAscent;

/* Look at sb_failed afterwards. The point starts at 0. */
SbOrdersAscent sb_orders_ascent_new(SbWork *work, size_t size);
void sb_orders_ascent_free(SbWork *work, const SbOrdersAscent *ascent);

/* Takes the value at the point, and sets the next point. The target is at least the maximum. */
void sb_orders_ascend(SbOrdersAscent *ascent, double value, double target);

/* The steps have become too short to gain anything. */
bool sb_orders_ascent_has_converged(const SbOrdersAscent *ascent);

#endif
