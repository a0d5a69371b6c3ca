/* 1 | prec | sum w C, and orders on one machine, within a factor of 2 (Chekuri and Motwani 1999;
 * Margot, Queyranne and Wang 2003). Each job ends by the end of its block, and the relaxation
 * charges the block's weight at least for its middle. */
#include "general/papers/sidney.h"

#include "check/claims.h"
#include "exact/sidney/decomposition.h"
#include "general/timetable.h"

/* What the algorithm cannot honour, or NULL. */
static const char *obstacle(const SbShop *shop) {
    SbObjective objective = sb_objective_of(shop->instance);
    return objective != SB_MIN_COMPLETION && objective != SB_MIN_FLOW
               ? "objectives other than completion time"
           : shop->machine_count > 1 ? "several machines"
           : shop->has_releases      ? "release dates"
           : shop->has_deadlines     ? "deadlines"
           : shop->has_setups        ? "setups"
           : shop->has_calendars     ? "closed periods"
                                     : NULL;
}

void sb_solve_sidney(SbWork *work, const double *values, SbResult *result) {
    (void)values;
    const SbShop *shop = sb_shop(work);
    if (shop != NULL && obstacle(shop) != NULL) {
        sb_fail(work, SB_BAD_INPUT, "algorithm 'sidney' cannot honour %s: use --algorithm best",
                obstacle(shop));
    }
    /* Lemma 1: an order is a job of length zero that follows its members. */
    const SbPoset *poset = sb_poset(work);
    if (shop == NULL || poset == NULL) {
        return;
    }
    SbDecomposition parts = sb_decomposition_new(work, poset);
    SbJobList list = sb_list_new(work, shop);
    SbEffort unlimited = {.allowed = INFINITY, .deadline = INFINITY};
    if (!sb_sidney_decompose(work, poset, &unlimited, &parts)) {
        sb_must_stop(work);
        sb_fail(work, SB_OUT_OF_TIME, "the run ended before the decomposition");
        return;
    }

    /* The blocks in turn, each in any feasible order. */
    for (int32_t at = 0, listed = 0; at < poset->count; at++) {
        if (parts.sequence[at] < shop->job_count) {
            list.machine[listed] = 0;
            list.job[listed++] = parts.sequence[at];
        }
    }
    sb_list_time(work, shop, &list);
    sb_list_deliver(work, shop, &list, result);

    const SbNodeWeight *weights = sb_move_weights(work, poset, parts.flows);
    long double bound = sb_flow_bound(work, poset, weights, poset->topological, poset->count);
    result->relaxation = sb_poset_difference(poset, bound, 0);
    result->lower_bound = sb_round_bound_up(work, result->relaxation);
    result->guarantee = SB_SIDNEY_GUARANTEE;
    result->certificate = (SbCertificate){SB_SIDNEY_PROOF, parts.flows, sb_arc_count(poset)};
}
