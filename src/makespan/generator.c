/* The generated families. Each enum follows its family's parameters in the table below. */
#include <math.h>

#include "model/error.h"
#include "run/families.h"
#include "toolkit/random.h"

enum { JOBS, MACHINES, SHORTEST, LONGEST, JOB_SPREAD, MACHINE_SPREAD, ALLOWED, SEED };
static const double MOST_PAIRS = 2e8;

/* Random unrelated machines. A time is the sum of three uniform whole numbers: one for the pair,
 * one for the job and one for the machine. The last two give the correlated families of
 * Fanjul-Peyro and Ruiz. */
static SbCode fill_unrelated(SbBuilder *builder, const double *values, uint64_t index,
                             SbError *error) {
    int32_t machines = (int32_t)values[MACHINES];
    if (values[SHORTEST] > values[LONGEST]) {
        return sb_error(error, SB_BAD_PARAMETER, "p_min = %.15g is above p_max = %.15g",
                        values[SHORTEST], values[LONGEST]);
    }
    /* Each job gets one machine, at random, from each of this many runs of machines. */
    int64_t runs = (int64_t)(values[ALLOWED] * machines + 0.5);
    runs = runs < 1 ? 1 : runs;
    if (values[JOBS] * (double)runs > MOST_PAIRS) {
        return sb_error(error, SB_BAD_PARAMETER,
                        "n x m x allowed gives %.3g job-machine pairs, and the limit is %.3g",
                        values[JOBS] * (double)runs, MOST_PAIRS);
    }
    for (int32_t machine = 0; machine < machines; machine++) {
        sb_builder_add_machine(builder, NULL);
    }
    SbRandom random = sb_random((uint64_t)values[SEED], index);
    uint64_t machine_seed = sb_random_bits(&random);
    for (int32_t job = 0; job < (int32_t)values[JOBS]; job++) {
        sb_builder_add_job(builder, NULL, 1);
        int64_t of_job = sb_random_between(&random, 0, (int64_t)values[JOB_SPREAD]);
        for (int64_t run = 0; run < runs; run++) {
            int64_t machine =
                sb_random_between(&random, run * machines / runs, (run + 1) * machines / runs - 1);
            SbRandom own = sb_random(machine_seed, (uint64_t)machine);
            int64_t time =
                of_job + sb_random_between(&own, 0, (int64_t)values[MACHINE_SPREAD]) +
                sb_random_between(&random, (int64_t)values[SHORTEST], (int64_t)values[LONGEST]);
            sb_builder_allow(builder, job, (int32_t)machine, (double)time, 0);
        }
    }
    return SB_OK;
}

/* The family of section 2 of Correa, Skutella and Verschae, with C = 1: its preemptive optimum is
 * at most 1 + epsilon, and its nonpreemptive optimum is beta.
 *
 * With k = 1 / epsilon it is a tree. T_0 is a job on a machine of its own, where it takes beta.
 * I_n joins k copies of T_n by a machine on which each of their top jobs takes epsilon / f_n.
 * T_(n+1) joins k copies of I_n by a job that takes beta - 1 / f_n on each of their top machines.
 * The instance is T_n for the first n with f_(n-1) <= 1 / (beta - 1). */
enum { BETA, EPSILON, MOST_LEVELS = 1000 };

typedef struct Family {
    SbBuilder *builder;
    double beta;
    double copies;
    double share[MOST_LEVELS]; /* f_n */
} Family;

/* Adds T_level and returns its top job. The depth is at most MOST_LEVELS. */
static int32_t add_tree(const Family *family, int level) {
    SbBuilder *builder = family->builder;
    int32_t top = sb_builder_add_job(builder, NULL, 1);
    if (level == 0) {
        sb_builder_allow(builder, top, sb_builder_add_machine(builder, NULL), family->beta, 0);
        return top;
    }
    double share = family->share[level - 1];
    for (int32_t copy = 0; copy < (int32_t)family->copies; copy++) {
        int32_t machine = sb_builder_add_machine(builder, NULL);
        sb_builder_allow(builder, top, machine, fmax(0, family->beta - 1 / share), 0);
        for (int32_t below = 0; below < (int32_t)family->copies; below++) {
            sb_builder_allow(builder, add_tree(family, level - 1), machine,
                             1 / (family->copies * share), 0);
        }
    }
    return top;
}

static SbCode fill_preemption_gap(SbBuilder *builder, const double *values, uint64_t index,
                                  SbError *error) {
    (void)index;
    double beta = values[BETA];
    /* The paper needs a whole 1 / epsilon. A smaller epsilon keeps the promise of the given one. */
    Family family = {builder, beta, ceil(1 / values[EPSILON] * (1 - 1e-9)), {(beta - 1) / beta}};
    double machines = 1;
    for (int level = 1; level < MOST_LEVELS; level++) {
        double share = family.share[level - 1];
        machines = family.copies * (family.copies * machines + 1);
        if (machines > SB_MAX_MACHINES) {
            return sb_error(error, SB_BAD_PARAMETER,
                            "beta = %.15g and epsilon = %.15g need at least %.3g machines, and the "
                            "limit is %d: lower beta or raise epsilon",
                            beta, values[EPSILON], machines, SB_MAX_MACHINES);
        }
        if (share * (beta - 1) <= 1 + 1e-12) {
            add_tree(&family, level);
            return SB_OK;
        }
        family.share[level] = ((beta - 1) * share - 1) / (beta * share - 1);
    }
    return sb_error(error, SB_BAD_PARAMETER, "beta = %.17g needs more than %d levels: lower beta",
                    beta, MOST_LEVELS);
}

#define WHOLE_PARAMETER(parameter, text, usual, least, most)                                       \
    {                                                                                              \
        .name = (parameter), .help = (text), .fallback = (usual), .low = (least), .high = (most),  \
        .whole = true                                                                              \
    }

const SbGenerator SB_MAKESPAN_GENERATORS[] = {
    {.name = "unrelated",
     .problem = SB_MAKESPAN,
     .summary = "unrelated machines with uniform whole times",
     .parameters = {WHOLE_PARAMETER("n", "jobs", 100, 1, SB_MAX_JOBS),
                    WHOLE_PARAMETER("m", "machines", 10, 1, SB_MAX_MACHINES),
                    WHOLE_PARAMETER("p_min", "the shortest time", 1, 0, 1e15),
                    WHOLE_PARAMETER("p_max", "the longest time", 100, 0, 1e15),
                    WHOLE_PARAMETER("job_spread", "each job adds up to this to all its times", 0, 0,
                                    1e15),
                    WHOLE_PARAMETER("machine_spread",
                                    "each machine adds up to this to all its times", 0, 0, 1e15),
                    {.name = "allowed",
                     .help = "the share of the machines that each job may use",
                     .fallback = 1,
                     .low = 0,
                     .excludes_low = true,
                     .high = 1},
                    SB_SEED_PARAMETER},
     .fill = fill_unrelated},
    {.name = "preemption-gap",
     .problem = SB_MAKESPAN,
     .summary = "preemption shortens the makespan from beta to at most 1 + epsilon",
     .parameters = {{.name = "beta",
                     .help = "the optimum without preemption",
                     .fallback = 2.5,
                     .low = 2,
                     .high = 4,
                     .excludes_high = true,
                     .range_note = "no instance has a gap of 4"},
                    {.name = "epsilon",
                     .help = "lowered until 1 / epsilon is whole",
                     .fallback = 0.1,
                     .low = 0,
                     .excludes_low = true,
                     .high = 1}},
     .fill = fill_preemption_gap},
    {.name = NULL}};
