/* Due dates follow Potts and Van Wassenhove (1985), whose scheme made the OR-Library's instances:
 * uniform in P (1 - tardiness -+ due_range / 2), with P the work for each machine. */
#include "mincost/generator.h"

#include <math.h>

#include "model/error.h"
#include "toolkit/random.h"

enum { LARGEST_ENTRY_COST = 100 };

typedef struct Shape {
    const double *values;
    int32_t machines;
    int64_t p_max;
    int64_t w_max;
    double load;
} Shape;

static double between(SbRandom *random, double low, double high) {
    return (double)sb_random_between(random, (int64_t)low, (int64_t)high);
}

static void add_windows(SbBuilder *builder, const Shape *shape, int32_t job, SbRandom *random) {
    const double *values = shape->values;
    double release = between(random, 0, values[SB_MINCOST_SPREAD] * shape->load);
    for (int32_t machine = 0; machine < shape->machines; machine++) {
        sb_builder_allow(builder, job, machine, between(random, 1, (double)shape->p_max), release);
    }
    double middle = (1 - values[SB_MINCOST_TARDINESS]) * shape->load;
    double half = values[SB_MINCOST_DUE_RANGE] * shape->load / 2;
    sb_builder_set_due(builder, job,
                       release + fmax(0, between(random, middle - half, middle + half)));
    if (values[SB_MINCOST_EARLINESS] > 0) {
        sb_builder_set_earliness_weight(builder, job, between(random, 1, (double)shape->w_max));
    }
}

/* The first entries of all jobs form a complete schedule. */
static void add_entries(SbBuilder *builder, const Shape *shape, int32_t job, SbRandom *random) {
    int32_t turn = job / shape->machines;
    double horizon = ceil(shape->values[SB_MINCOST_JOBS] / shape->machines) * (double)shape->p_max;
    for (int64_t k = 0; k < (int64_t)shape->values[SB_MINCOST_ENTRIES]; k++) {
        double length = between(random, 1, (double)shape->p_max);
        double start = k == 0 ? turn * (double)shape->p_max : between(random, 0, horizon - length);
        int64_t machine = k == 0 ? job % shape->machines : sb_random_below(random, shape->machines);
        sb_builder_add_entry(builder, job, (int32_t)machine, start, start + length,
                             between(random, 0, LARGEST_ENTRY_COST));
    }
}

SbCode sb_generate_mincost(SbBuilder *builder, const double *values, uint64_t index,
                           SbError *error) {
    double jobs = values[SB_MINCOST_JOBS];
    double machines = values[SB_MINCOST_MACHINES];
    double entries = values[SB_MINCOST_ENTRIES];
    if (jobs * (entries > 0 ? entries : machines) > SB_MAX_PAIRS) {
        return sb_error(error, SB_BAD_PARAMETER, "n times %s must be at most %d",
                        entries > 0 ? "entries" : "m", SB_MAX_PAIRS);
    }
    if (jobs * values[SB_MINCOST_P_MAX] * (2 + values[SB_MINCOST_SPREAD]) > SB_LARGEST_VALUE) {
        return sb_error(error, SB_BAD_PARAMETER, "n, p_max and spread give times above 1e18");
    }
    /* A job's fastest of m machines takes (p_max + 1) / (m + 1) on average. */
    Shape shape = {values, (int32_t)machines, (int64_t)values[SB_MINCOST_P_MAX],
                   (int64_t)values[SB_MINCOST_W_MAX],
                   jobs * (values[SB_MINCOST_P_MAX] + 1) / (machines + 1) / machines};
    SbRandom random = sb_random((uint64_t)values[SB_MINCOST_SEED], index);
    for (int32_t machine = 0; machine < shape.machines; machine++) {
        sb_builder_add_machine(builder, NULL);
    }
    for (int32_t job = 0; job < (int32_t)jobs; job++) {
        sb_builder_add_job(builder, NULL, between(&random, 1, (double)shape.w_max));
        (entries > 0 ? add_entries : add_windows)(builder, &shape, job, &random);
    }
    return SB_OK;
}
