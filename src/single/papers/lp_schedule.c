/* The LP schedule is preemptive WSPT: it always runs the available job with the largest w/p. Its
 * mean busy times M_j solve the relaxation (LP), whose value is Z_LP = sum of w_j (M_j + p_j / 2).
 *
 * Goemans, Wein and Williamson 2000, section 2. O(n log n). */
#include "single/papers/list_schedule.h"

static long double lp_value(SbWork *work, const SbJobs *jobs, const SbTurns *turns) {
    int32_t *preempted = SB_NEW(work, int32_t, jobs->count); /* a stack of pieces */
    int32_t depth = 0;
    SbSum value = {jobs->instant_cost, 0};
    double now = 0;
    for (int32_t k = 0; preempted != NULL && k < turns->count; k++) {
        const SbJob *job = sb_listed_job(jobs, turns->job, k, turns->count);
        bool resumes = depth > 0 && turns->job[preempted[depth - 1]] == turns->job[k];
        double length = (resumes ? turns->left[preempted[--depth]] : job->time) - turns->left[k];
        if (turns->left[k] > 0) {
            preempted[depth++] = k;
        }
        /* A preemption is at a release date. The length would blur that for a long job. */
        now = k > 0 && turns->left[k - 1] > 0 ? job->release : sb_max(now, job->release);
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
    result->relaxation = (double)lp->value;
    result->certificate = (SbCertificate){.kind = SB_SINGLE_LP_PROOF};
}
