/* One-machine instances for tests, and slow, plain versions of what the library computes. */
#ifndef TESTS_SUPPORT_SINGLE_REFERENCE_H
#define TESTS_SUPPORT_SINGLE_REFERENCE_H

#include "schedbound.h"

typedef struct PlainJob {
    double release;
    double time;
    double weight;
} PlainJob;

SbInstance *single_instance(const PlainJob *jobs, int count);
SbInstance *four_jobs(void);

typedef enum SingleShape {
    WHOLE_JOBS,
    TIED_JOBS, /* tiny whole numbers, with zero times and weights */
    DECIMAL_JOBS,
    NESTED_JOBS, /* each job preempts the one before */
    WIDE_JOBS,   /* values over many orders of magnitude */
    SINGLE_SHAPE_COUNT
} SingleShape;

SbInstance *random_single(SingleShape shape, int count, uint64_t seed);

/* The cost of running the jobs in this order or, with preemption, by this priority. */
double plain_cost(const SbInstance *instance, SbProblem problem, const int *order);

/* The optimum, from every order. */
double brute_force_single(const SbInstance *instance, SbProblem problem);

/* The same from tables over all sets of jobs, without any dominance rule. The second needs small
 * whole times. */
double preemptive_optimum(const SbInstance *instance);
double nonpreemptive_optimum(const SbInstance *instance);

/* For whole times: builds the LP schedule, sorts by alpha-points and schedules, for the alpha
 * numerator / denominator. */
double plain_alpha_cost(const SbInstance *instance, SbProblem problem, int64_t numerator,
                        int64_t denominator);

typedef struct PlainShare {
    int64_t done;
    int64_t time;
} PlainShare;

/* For whole times: the distinct shares at which a piece of the LP schedule ends, in rising order.
 * `shares` has room for 2n + 1. Returns their number. */
int plain_candidates(const SbInstance *instance, PlainShare *shares);

#endif
