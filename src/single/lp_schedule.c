#include "single/lp_schedule.h"

#include "verify/single/proofs.h"

enum { LOOK_AHEAD = 16 };

/* A piece's length comes from the remaining times: end - start loses a short job late in time. */
static long double lp_value(SbWork *work, const SbJobs *jobs, const SbTimetable *timetable) {
    int32_t *preempted = SB_NEW(work, int32_t, jobs->count); /* a stack of pieces */
    int32_t depth = 0;
    SbSum value = {jobs->instant_cost, 0};
    for (int32_t k = 0; preempted != NULL && k < timetable->count; k++) {
        if (k + LOOK_AHEAD < timetable->count) {
            __builtin_prefetch(&jobs->job[timetable->piece[k + LOOK_AHEAD].job]);
        }
        const SbPiece *piece = &timetable->piece[k];
        const SbJob *job = &jobs->job[piece->job];
        bool resumes = depth > 0 && timetable->piece[preempted[depth - 1]].job == piece->job;
        long double before = resumes ? timetable->left[preempted[--depth]] : job->time;
        if (timetable->left[k] > 0) {
            preempted[depth++] = k;
        }
        sb_sum_add(&value,
                   sb_busy_cost(job->weight, job->time, piece->start, before - timetable->left[k]));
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
    lp->timetable = sb_schedule_by_priority(work, jobs, NULL, true);
    lp->value = sb_failed(work) ? 0 : lp_value(work, jobs, &lp->timetable);
    return lp;
}

const SbLpSchedule *sb_lp_schedule(SbWork *work) {
    return sb_shared(work, build_lp_schedule, 0);
}

void sb_report_lp_bound(const SbWork *work, const SbLpSchedule *lp, SbResult *result) {
    result->lower_bound = sb_single_claim(work, lp->jobs, lp->value);
    result->certificate = (SbCertificate){.kind = SB_SINGLE_LP_PROOF};
}
