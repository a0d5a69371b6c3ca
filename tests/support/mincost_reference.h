/* Small random `mincost` instances, and their optima by brute force over every whole start. */
#ifndef TESTS_SUPPORT_MINCOST_REFERENCE_H
#define TESTS_SUPPORT_MINCOST_REFERENCE_H

#include "support/solving.h"

enum { MINCOST_MOST_JOBS = 10 };

/* Windows, entries or both, on up to three machines, with every cost kind, zero weights, zero
 * lengths and deadlines. All times are whole numbers times `unit`; the seed alone decides the
 * numbers, so costs scale with the unit. */
SbInstance *random_mincost(uint64_t seed, int jobs, double unit);

/* Jobs on one machine, with times {p, r, due, deadline} and NaN for what they lack. */
typedef struct WindowJob {
    double weight;
    double time;
    double release;
    double due;
    double deadline;
} WindowJob;

SbInstance *window_instance(const WindowJob *jobs, int count, SbCostKind kind);

/* solve_request with one parameter set. */
Solved solve_mincost(const SbInstance *instance, const char *name, const char *parameter,
                     double value);

typedef struct MincostOptima {
    int job_count;
    double cost[1 << MINCOST_MOST_JOBS]; /* of each set of jobs; INFINITY if it does not fit */
    double share[1 << MINCOST_MOST_JOBS];
} MincostOptima;

/* For whole times below a few hundred. */
void find_mincost_optima(const SbInstance *instance, MincostOptima *optima);

/* phi = 1 gives C*, which need not hold the jobs without weight. */
double cheapest_covering(const MincostOptima *optima, double phi);
double cheapest_with_every_job(const MincostOptima *optima);
double most_covered_within(const MincostOptima *optima, double budget);

#endif
