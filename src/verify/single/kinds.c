/* The one-machine certificates that are checked. */
#include <float.h>

#include "toolkit/sort.h"
#include "verify/single/proofs.h"

static double derive_lp(SbWork *work, const double *values, size_t count, double coverage) {
    (void)values, (void)coverage;
    if (!sb_single_proof_fits(work, count, 0)) {
        return 0;
    }
    SbGroup all = sb_whole_group(work, false, NULL);
    SbSum bound = {sb_group_proved_cost(&all, all.instant_cost), 0};
    sb_sum_add(&bound,
               sb_group_proved(&all, sb_dispatch(work, &all, (SbDispatch){0}).busy_cost.total));
    return sb_sum_rounded_down(&bound);
}

/* Over nested sets, the sum of beta_S (p(S)^2 + p^2(S)) / 2 telescopes into level_j p_j times the
 * time of the jobs up to j. */
void sb_dual_value_add(SbDualValue *dual, double release, double time, double weight,
                       double level) {
    long double earliest = (long double)release + time;
    long double shared = (long double)level * time;
    dual->time += time;
    dual->earliest += weight * earliest;
    sb_sum_add(&dual->value, (weight - shared) * earliest + shared * dual->time);
}

/* A solution to the dual of the LP in completion times: C_j >= r_j + p_j, and Queyranne's
 * inequality for every set of jobs. Both hold with and without preemption. */
static double derive_dual(SbWork *work, const double *levels, size_t count, double coverage) {
    (void)coverage;
    const SbInstance *instance = work->instance;
    bool fits = sb_single_proof_fits(work, count, (size_t)instance->job_count);
    SbKeyed *by_level = fits ? SB_NEW(work, SbKeyed, count) : NULL;
    for (int32_t job = 0; by_level != NULL && job < instance->job_count; job++) {
        double time = instance->pair_time[job];
        if (!(levels[job] >= 0 && levels[job] <= (time > 0 ? instance->weight[job] / time : 0))) {
            return sb_fail(work, SB_FAULT, "the level %.17g of job '%s' is not in [0, w/p]",
                           levels[job], SB_JOB_ID(instance, job));
        }
        by_level[job] = (SbKeyed){~sb_key_of(levels[job]), job};
    }
    if (by_level == NULL || !sb_sort(work, by_level, count)) {
        return 0;
    }
    SbDualValue dual = {0};
    for (size_t k = 0; k < count; k++) {
        int64_t job = by_level[k].index;
        sb_dual_value_add(&dual, instance->pair_release[job], instance->pair_time[job],
                          instance->weight[job], levels[job]);
    }
    long double value = dual.value.total - DBL_EPSILON * dual.earliest;
    return (double)(value * (1 - (long double)sb_single_error(instance)));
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
