/* Small makespan instances, and their values by the plainest methods. */
#ifndef TESTS_SUPPORT_MAKESPAN_REFERENCE_H
#define TESTS_SUPPORT_MAKESPAN_REFERENCE_H

#include "schedbound.h"

typedef enum MakespanShape {
    SHAPE_WHOLE,       /* 1 to 100 */
    SHAPE_TIES,        /* 0 to 3 */
    SHAPE_DECIMAL,     /* tenths */
    SHAPE_IDENTICAL,   /* one whole time a job */
    SHAPE_RELATED,     /* a size over a speed */
    SHAPE_WIDE,        /* each pair from 1e-3 to 1e9 */
    SHAPE_WIDE_JOBS,   /* job sizes from 1e-3 to 1e9, within a factor of 2 on all machines */
    SHAPE_WIDE_SPEEDS, /* job sizes and speeds that span 1e6 each */
    SHAPE_COUNT
} MakespanShape;

/* Times job by job; a negative one forbids the machine. */
SbInstance *makespan_instance(int jobs, int machines, const double *times);

/* The shape is seed % SHAPE_COUNT. A third of the instances forbid machines. */
SbInstance *random_makespan_instance(uint64_t seed, int fewest_jobs, int most_jobs,
                                     int most_machines);

/* Tries every assignment that could be better. */
double brute_force_makespan(const SbInstance *instance);

/* GLPK on the whole models. Trust them only where the times span a few decades. */
double whole_ll_value(const SbInstance *instance);
double whole_lst_value(const SbInstance *instance);

#endif
