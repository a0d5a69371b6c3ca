/* The assignment problem by shortest augmenting paths, as in Jonker and Volgenant's method, for a
 * series of cost tables that differ little. */
#ifndef SB_ORDERS_BOUNDS_MATCHING_H
#define SB_ORDERS_BOUNDS_MATCHING_H

#include "run/work.h"

typedef struct SbMatching {
    int32_t size;
    int32_t *row_of; /* by column */
    int32_t *column_of;
    /* By column, and kept between calls: each row's column has the least cost plus potential. */
    double *potential;
    double *distance;
    int32_t *reached_from;
    int32_t *columns;
} SbMatching;

/* Look at sb_failed afterwards. */
SbMatching sb_matching_new(SbWork *work, int32_t size);
void sb_matching_free(SbWork *work, const SbMatching *matching);

/* For finite cost[row * size + column]. Returns the work done, in about nanoseconds. Fails the run
 * if time is up. */
double sb_match_cheapest(SbWork *work, SbMatching *matching, const double *cost);

#endif
