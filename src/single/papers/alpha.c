/* The algorithms that order the jobs by alpha-points of the LP schedule, for 1 | r_j | sum w_j C_j
 * and 1 | r_j, pmtn | sum w_j C_j. Without preemption the jobs run in that order; with it, the
 * available job that is first in the order runs. Each guarantee is against Z_LP.
 *
 * `alpha` takes one given alpha, `random-alpha` draws it, `best-alpha` tries every candidate, and
 * `random-alpha-j` draws one for each job.
 *
 * Goemans, Wein and Williamson 2000, section 3; Goemans, Queyranne, Schulz, Skutella and Wang 2002.
 * O(n log n), and O(n log^2 n) for `best-alpha` without preemption. */
#include "single/algorithms.h"
#include "single/papers/alpha_order.h"
#include "toolkit/random.h"

static void report(SbWork *work, const SbLpSchedule *lp, const int32_t *order, SbResult *result) {
    sb_report_lp_bound(work, lp, result);
    result->guarantee = sb_single_guarantee(work);
    sb_report_timetable(work, lp->jobs, sb_schedule_order(work, lp->jobs, order), result);
}

void sb_solve_alpha(SbWork *work, const double *values, SbResult *result) {
    (void)values;
    const SbLpSchedule *lp = sb_lp_schedule(work);
    if (lp != NULL) {
        report(work, lp, sb_alpha_order(work, lp, sb_parameter(work, "alpha")), result);
    }
}

/* Theorem 4's density (1 - beta) / (beta (1 - alpha)^2), integrated. */
static double chance_of_at_most(double alpha, double beta) {
    return alpha >= beta ? 1 : (1 - beta) * alpha / (beta * (1 - alpha));
}

static double expected_cost(const SbCandidates *candidates, double beta) {
    long double expected = 0;
    double below = 0;
    for (int32_t candidate = 0; candidate < candidates->count && below < 1; candidate++) {
        double up_to = chance_of_at_most(candidates->alpha[candidate], beta);
        expected += (up_to - below) * candidates->cost[candidate];
        below = up_to;
    }
    return (double)expected;
}

void sb_solve_random_alpha(SbWork *work, const double *values, SbResult *result) {
    (void)values;
    double beta = sb_parameter(work, "beta");
    const SbCandidates *candidates = sb_alpha_candidates(work);
    if (candidates == NULL || !sb_team_leave(work)) {
        return;
    }
    SbRandom random = sb_random((uint64_t)sb_parameter(work, "seed"), 0);
    double uniform = sb_random_unit(&random);
    double alpha = uniform * beta / (1 - beta + uniform * beta);
    result->expected_objective = expected_cost(candidates, beta);
    report(work, candidates->lp, sb_alpha_order(work, candidates->lp, alpha), result);
}

static void report_trace(SbWork *work, const SbCandidates *candidates, SbResult *result) {
    result->trace = SB_NEW(work, SbTracePoint, candidates->count);
    for (int32_t k = 0; result->trace != NULL && k < candidates->count; k++) {
        result->trace[result->trace_count++] =
            (SbTracePoint){candidates->alpha[k], sb_given_cost(&work->units, candidates->cost[k])};
    }
}

void sb_solve_best_alpha(SbWork *work, const double *values, SbResult *result) {
    (void)values;
    const SbCandidates *candidates = sb_alpha_candidates(work);
    if (candidates == NULL || !sb_team_leave(work)) {
        return;
    }
    if (work->request->wants_trace) {
        report_trace(work, candidates, result);
    }
    report(work, candidates->lp, sb_best_alpha_order(work, candidates), result);
}

void sb_solve_random_alpha_j(SbWork *work, const double *values, SbResult *result) {
    (void)values;
    const SbLpSchedule *lp = sb_lp_schedule(work);
    if (lp != NULL) {
        report(work, lp, sb_random_alpha_j_order(work, lp), result);
    }
}
