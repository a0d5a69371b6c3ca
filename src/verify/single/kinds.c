/* The one-machine certificates that are checked. */
#include "verify/single/dispatch.h"
#include "verify/single/proofs.h"

static double derive_lp(SbWork *work, const double *values, size_t count, double coverage) {
    (void)values, (void)coverage;
    if (!sb_single_proof_fits(work, count, 0)) {
        return 0;
    }
    SbGroup all = sb_whole_group(work, false, NULL);
    SbSum bound = {sb_group_proved_cost(&all, all.instant_cost), 0};
    sb_sum_add(&bound, sb_group_lp_bound(work, &all));
    return sb_sum_rounded_down(&bound);
}

static double derive_dual(SbWork *work, const double *values, size_t count, double coverage) {
    (void)coverage;
    size_t jobs = (size_t)work->instance->job_count;
    return sb_single_proof_fits(work, count, jobs) ? sb_derive_dual(work, values) : 0;
}

static double derive_groups(SbWork *work, const double *values, size_t count, double coverage) {
    (void)coverage;
    return sb_derive_parts(work, values, count, false, NULL);
}

static double derive_prices(SbWork *work, const double *values, size_t count, double coverage) {
    (void)coverage;
    return sb_derive_parts(work, values, count, true, NULL);
}

const SbProofKind SB_SINGLE_PROOFS[] = {
    {.name = SB_SINGLE_LP_PROOF, .basis = SB_RECOMPUTED, .derive = derive_lp},
    {.name = SB_SINGLE_DUAL_PROOF, .basis = SB_FROM_MULTIPLIERS, .derive = derive_dual},
    {.name = SB_SINGLE_GROUPS_PROOF, .basis = SB_RECOMPUTED, .derive = derive_groups},
    {.name = SB_SINGLE_PRICES_PROOF, .basis = SB_FROM_MULTIPLIERS, .derive = derive_prices},
    {.name = NULL}};
