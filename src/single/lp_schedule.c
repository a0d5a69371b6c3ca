#include "single/lp_schedule.h"

#include "verify/single/proofs.h"

enum { LOOK_AHEAD = 16 };

static long double lp_value(SbWork *work, const SbJobs *jobs, const SbTurns *turns) {
    int32_t *preempted = SB_NEW(work, int32_t, jobs->count); /* a stack of pieces */
    int32_t depth = 0;
    SbSum value = {jobs->instant_cost, 0};
    double now = 0;
    for (int32_t k = 0; preempted != NULL && k < turns->count; k++) {
        if (k + LOOK_AHEAD < turns->count) {
            __builtin_prefetch(&jobs->job[turns->job[k + LOOK_AHEAD]]);
        }
        const SbJob *job = &jobs->job[turns->job[k]];
        bool resumes = depth > 0 && turns->job[preempted[depth - 1]] == turns->job[k];
        double length = (resumes ? turns->left[preempted[--depth]] : job->time) - turns->left[k];
        if (turns->left[k] > 0) {
            preempted[depth++] = k;
        }
        /* A preemption is at a release date. The length would blur that for a long job. */
        now = k > 0 && turns->left[k - 1] > 0 ? job->release : sb_later(now, job->release);
        sb_sum_add(&value, sb_busy_cost(job->weight, job->time, now, length));
        now += length;
    }
    sb_release(work, preempted);
    return value.total;
}

static void *build_lp_schedule(SbWork *work, double key) {
    (void)key;
    const SbJobs *jobs = sb_single_jobs(work);
    SbLpSchedule *lp = SB_NEW(work, SbLpSchedule, 1);
    if (sb_failed(work)) {
        return NULL;
    }
    lp->jobs = jobs;
    lp->turns = sb_turns_by_priority(work, jobs, NULL);
    lp->value = sb_failed(work) ? 0 : lp_value(work, jobs, &lp->turns);
    return lp;
}

const SbLpSchedule *sb_lp_schedule(SbWork *work) {
    return sb_shared(work, build_lp_schedule, 0);
}

void sb_report_lp_bound(const SbWork *work, const SbLpSchedule *lp, SbResult *result) {
    result->lower_bound = sb_single_claim(work, lp->jobs, lp->value);
    result->certificate = (SbCertificate){.kind = SB_SINGLE_LP_PROOF};
}
