/* Machines do not finish work as fast as one pooled machine, since some is always in process. This
 * extends the term of Eastman, Even and Isaacs (1964) to any curve of work, without preemption.
 *
 * All work is 1, and so is the sum of the machines' speeds. A job of size a takes at least p = a /
 * (the highest speed). Let T(d) be the first moment at which the finished jobs have the size d. On
 * any range of length s, and for any P >= 0, the area between T(d) and d is at least
 *
 *     P s / 2  -  the sum over the jobs of a max(P - p, 0) / 2  -  P^2 / 8.
 *
 * For the jobs that end in the range, the machines' sequences give that area as the sum of a p / 2,
 * less half the variance of the moments at which the machines begin them. Each begins at most one
 * job before the range does, whose own term pays for all but P^2 / 8 of that. A range from 0 has no
 * such variance. The first two terms bound the sum of a p / 2 over any jobs of size s. */
#ifndef SB_VERIFY_ORDERS_IN_PROCESS_H
#define SB_VERIFY_ORDERS_IN_PROCESS_H

#include "run/work.h"

typedef struct SbJobSizes {
    double *size; /* rising */
    int32_t count;
    double fastest; /* machine's speed */
} SbJobSizes;

/* A bound on the mean of T over a curve's points, which rise from 0 to at most 1. Its rounding
 * error is a few epsilons for each job and point. 0 if the run has failed. */
double sb_mean_finish_bound(SbWork *work, SbJobSizes jobs, const double *curve, int32_t points);

#endif
