/* Runs the exhaustive searches of exact/makespan. Each answer is a better schedule or a better
 * bound. The tree grows fast with the limit's distance from the LP, so after giving up on one limit
 * we try a lower one. */
#include "makespan/incumbent.h"

enum { LIMIT, STEPS, FIRST_PRICE };
enum { MOST_PAIRS = 200000 }; /* larger trees hardly ever end */
static const double UNITS_A_STEP = 3.5;
static const double UNITS_A_PAIR = 40;
/* The first limit leaves some effort for a second, which aims at a share of the gap. */
static const double FIRST_SHARE_OF_EFFORT = 0.6;
static const double RETREAT = 5;
static const double LEAST_SHARE_OF_GAP = 0.1;

static SbBranchingOutcome decide(SbBest *best, SbEffort *effort, double share_of_effort,
                                 double *values) {
    SbWork *work = best->work;
    SbPlacement *jobs = SB_NEW(work, SbPlacement, work->instance->job_count);
    double steps = share_of_effort * sb_effort_left(effort) / UNITS_A_STEP;
    values[STEPS] = fmin(steps, 0.99 * SB_MOST_BRANCHING_STEPS);
    SbBranchingOutcome outcome =
        sb_branch(work, values[LIMIT], values + FIRST_PRICE, &values[STEPS], jobs);
    sb_spend(work, effort,
             UNITS_A_STEP * values[STEPS] + UNITS_A_PAIR * (double)sb_pair_count(work->instance));
    if (outcome == SB_FOUND) {
        return sb_offer_assignment(best, jobs) ? SB_FOUND : SB_UNDECIDED;
    }
    sb_release(work, jobs);
    if (outcome == SB_REFUTED) {
        SbCertificate certificate = {SB_BRANCHING_PROOF, values,
                                     FIRST_PRICE + (size_t)work->instance->machine_count};
        sb_offer_makespan_bound(best, sb_bound_beyond(work->instance, values[LIMIT]), certificate);
    }
    return outcome;
}

void sb_try_branching(SbBest *best, SbEffort *effort) {
    const SbInstance *instance = best->work->instance;
    if (instance->job_count > SB_MOST_BRANCHING_JOBS || sb_pair_count(instance) > MOST_PAIRS) {
        return;
    }
    double *values = SB_NEW(best->work, double, FIRST_PRICE + instance->machine_count);
    double too_hard = INFINITY;
    for (double share = 1; sb_best_goes_on(best, effort) && share > LEAST_SHARE_OF_GAP;) {
        memcpy(values + FIRST_PRICE, best->prices,
               (size_t)instance->machine_count * sizeof *values);
        values[LIMIT] = sb_limit_towards(best, best->incumbent.cost, share);
        if (values[LIMIT] >= too_hard) {
            break;
        }
        bool is_last = isfinite(too_hard) || values[LIMIT] <= best->incumbent.bound;
        SbBranchingOutcome outcome =
            decide(best, effort, is_last ? 1 : FIRST_SHARE_OF_EFFORT, values);
        if (outcome == SB_UNDECIDED) {
            too_hard = values[LIMIT];
            share /= RETREAT;
        } else if (isinf(too_hard)) {
            share = outcome == SB_FOUND ? 0.5 : 1;
        }
    }
    sb_release(best->work, values);
}

void sb_try_subsets(SbBest *best, SbEffort *effort) {
    (void)effort;
    SbPlacement *jobs = SB_NEW(best->work, SbPlacement, best->work->instance->job_count);
    double optimum = sb_makespan_subsets_bound(best->work, jobs);
    sb_offer_assignment(best, jobs);
    sb_offer_makespan_bound(best, optimum, (SbCertificate){.kind = SB_SUBSETS_PROOF});
}
