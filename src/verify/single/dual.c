/* A solution to the dual of the LP in completion times: C_j >= r_j + p_j, and Queyranne's
 * inequality for every set of jobs. Both hold with and without preemption. */
#include <float.h>

#include "toolkit/sort.h"
#include "verify/single/proofs.h"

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

long double sb_dual_value_less_noise(const SbDualValue *dual, int allowances) {
    return dual->value.total - allowances * DBL_EPSILON * dual->earliest;
}

double sb_derive_dual(SbWork *work, const double *levels) {
    const SbInstance *instance = work->instance;
    size_t count = (size_t)instance->job_count;
    SbKeyed *by_level = SB_NEW(work, SbKeyed, count);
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
    return (double)(sb_dual_value_less_noise(&dual, 1) *
                    (1 - (long double)sb_single_error(instance)));
}
