/* `online` for 1 | r_j | sum w_j C_j.
 *
 * Holds job j until max(r_j, p_j); a free machine starts the available job with the largest w/p.
 * No decision depends on a job that has not been released. The schedule costs at most
 * 2 sum w_j (r_j + p_j) + W, where W is the cost of WSPT without release dates.
 *
 * The rule of Megow and Schulz, which Davis, Gandhi and Kothari 2010 analyse without stating it;
 * the holding time is our reconstruction. O(n log n). */
#include "single/algorithms.h"
#include "single/papers/rank_queue.h"

static SbArrival *end_of_holding(SbWork *work, const SbJobs *jobs) {
    SbKeyed *keyed = SB_NEW(work, SbKeyed, jobs->count);
    for (int32_t k = 0; keyed != NULL && k < jobs->count; k++) {
        keyed[k] = (SbKeyed){sb_key_of(sb_max(jobs->job[k].release, jobs->job[k].time)), k};
    }
    return sb_arrivals_from(work, keyed, jobs->count);
}

SbTimetable sb_online_schedule(SbWork *work, const SbJobs *jobs, bool holds) {
    const SbArrival *ready = holds ? end_of_holding(work, jobs) : jobs->arrival;
    SbRankQueue waiting = sb_rank_queue(work, jobs->count);
    SbPiece *piece = SB_NEW(work, SbPiece, jobs->count);
    if (waiting.level[0] == NULL || sb_must_stop(work)) {
        return (SbTimetable){0};
    }
    double now = 0;
    for (int32_t k = 0, arrived = 0; k < jobs->count && !sb_must_stop_at(work, k); k++) {
        if (arrived == k) {
            now = sb_max(now, ready[arrived].release);
        }
        for (; arrived < jobs->count && ready[arrived].release <= now; arrived++) {
            sb_rank_queue_add(&waiting, sb_arriving_job(jobs, ready, arrived, 1));
        }
        int32_t job = sb_rank_queue_take(&waiting);
        piece[k] = (SbPiece){job, 0, now, now + jobs->job[job].time};
        now = piece[k].end;
    }
    SB_RELEASE(work, holds ? ready : NULL, waiting.level[0]);
    return (SbTimetable){piece, jobs->count};
}

static double relaxation(const SbJobs *jobs) {
    long double earliest = jobs->instant_cost;
    long double wspt = 0;
    long double now = 0;
    for (const SbJob *job = jobs->job; job < jobs->job + jobs->count; job++) {
        now += job->time;
        wspt += job->weight * now;
        earliest += job->weight * ((long double)job->release + job->time);
    }
    return (double)((2 * earliest + wspt) / 3);
}

void sb_solve_online(SbWork *work, const double *values, SbResult *result) {
    (void)values;
    const SbLpSchedule *lp = sb_lp_schedule(work);
    if (lp == NULL) {
        return;
    }
    sb_report_lp_bound(work, lp, result); /* in hindsight; never below the relaxation */
    result->relaxation = relaxation(lp->jobs);
    result->guarantee = sb_single_guarantee(work);
    sb_report_timetable(work, lp->jobs, sb_online_schedule(work, lp->jobs, true), result);
}
