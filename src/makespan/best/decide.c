/* Decides limits on the makespan by exhaustive search: see verify/makespan/branching.c. Each answer
 * is a better schedule or a better bound. The search grows fast with the limit's distance from the
 * LP, so after giving up on one limit we try a lower one. */
#include <math.h>
#include <string.h>

#include "makespan/best/incumbent.h"
#include "model/instance.h"
#include "verify/makespan/bounds.h"
#include "verify/makespan/branching.h"

enum { LIMIT, STEPS, FIRST_PRICE, MOST_PAIRS = 200000 };
static const double UNITS_A_STEP = 3.5;
static const double UNITS_A_PAIR = 40;

static SbBranchingOutcome decide(SbIncumbent *best, SbEffort *effort, double share_of_effort,
                                 double *values, int32_t *machines) {
    SbWork *work = best->work;
    double steps = share_of_effort * (effort->allowed - effort->spent) / UNITS_A_STEP;
    values[STEPS] = fmin(steps, 0.99 * SB_MOST_BRANCHING_STEPS);
    SbBranchingOutcome outcome =
        sb_branch(work, values[LIMIT], values + FIRST_PRICE, &values[STEPS], machines);
    sb_spend(work, effort,
             UNITS_A_STEP * values[STEPS] + UNITS_A_PAIR * (double)sb_pair_count(work->instance));
    double makespan = best->assignment.makespan;
    if (outcome == SB_FOUND) {
        sb_offer_machines(best, machines);
        return best->assignment.makespan < makespan ? SB_FOUND : SB_UNDECIDED;
    }
    if (outcome == SB_REFUTED) {
        SbCertificate certificate = {SB_BRANCHING_PROOF, values,
                                     FIRST_PRICE + (size_t)work->instance->machine_count};
        sb_offer_bound(
            best, (SbProvedBound){sb_bound_beyond(work->instance, values[LIMIT]), certificate});
    }
    return outcome;
}

void sb_try_branching(SbIncumbent *best, SbEffort *effort) {
    SbWork *work = best->work;
    const SbInstance *instance = work->instance;
    if (instance->job_count > SB_MOST_BRANCHING_JOBS || sb_pair_count(instance) > MOST_PAIRS) {
        return;
    }
    int32_t *machines = SB_NEW(work, int32_t, instance->job_count);
    double *values = SB_NEW(work, double, FIRST_PRICE + instance->machine_count);
    double too_hard = INFINITY;
    double share = 1;
    while (!sb_failed(work) && !effort->is_over && !sb_is_proved_optimal(best) && share > 0.1) {
        memcpy(values + FIRST_PRICE, best->prices,
               (size_t)instance->machine_count * sizeof *values);
        values[LIMIT] = sb_limit_towards(best, best->assignment.makespan, share);
        if (values[LIMIT] >= too_hard) {
            break;
        }
        bool is_last = isfinite(too_hard) || values[LIMIT] < best->proved.value + best->grain / 2;
        SbBranchingOutcome outcome = decide(best, effort, is_last ? 1 : 0.6, values, machines);
        if (outcome == SB_UNDECIDED) {
            too_hard = values[LIMIT];
            share /= 5;
        } else if (isinf(too_hard)) {
            share = outcome == SB_FOUND ? 0.5 : 1;
        }
    }
    sb_release(work, machines);
    sb_release(work, values);
}
