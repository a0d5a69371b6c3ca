/* R || Cmax within beta^2 / (beta - 1) of the preemptive optimum C: section 2 of Correa, Skutella
 * and Verschae. Solve [LL], drop the fractions with p_ij > beta C, scale up the rest, and round by
 * Shmoys and Tardos. All values of beta share the LP, and those that drop the same fractions share
 * the schedule. */
#include <assert.h>

#include "makespan/algorithms.h"
#include "makespan/assignment.h"

static void *build_pieces(SbWork *work, double cutoff) {
    const SbRelaxation *ll = sb_shared_ll(work);
    assert(ll != NULL); /* the caller has built it */
    SbPlacement *jobs = sb_round_shares(work, ll, cutoff);
    SbPiece *pieces = sb_assignment_pieces(work, jobs);
    sb_release(work, jobs);
    return pieces;
}

static double longest_share_within(const SbRelaxation *ll, double cutoff) {
    if (ll->longest <= cutoff) {
        return ll->longest;
    }
    double longest = 0;
    for (size_t k = 0; k < ll->share_count; k++) {
        longest = ll->shares[k].time <= cutoff ? fmax(longest, ll->shares[k].time) : longest;
    }
    return longest;
}

void sb_makespan_round(SbWork *work, const double *values, SbResult *result) {
    (void)values;
    double beta = sb_parameter(work, "beta");
    const SbRelaxation *ll = sb_shared_ll(work);
    if (ll == NULL) {
        return;
    }
    /* sb_solve only sorts them, which changes no later result. */
    result->pieces =
        (SbPiece *)sb_shared(work, build_pieces, longest_share_within(ll, beta * ll->value));
    result->piece_count = (size_t)work->instance->job_count;
    sb_report_bound(ll->proved, result);
    result->relaxation = ll->value;
    result->guarantee = beta * (beta / (beta - 1));
}
