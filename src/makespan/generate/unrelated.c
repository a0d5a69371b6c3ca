/* Random unrelated machines. A time is the sum of three uniform whole numbers: one for the pair,
 * one for the job and one for the machine. The last two give the correlated families of
 * Fanjul-Peyro and Ruiz. */
#include "makespan/algorithms.h"
#include "toolkit/random.h"

enum { JOBS, MACHINES, SHORTEST, LONGEST, JOB_SPREAD, MACHINE_SPREAD, ALLOWED, SEED };
static const double MOST_PAIRS = 2e8;

SbCode sb_fill_unrelated(SbBuilder *builder, const double *values, uint64_t index, SbError *error) {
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
