#include "single/best/start.h"

#include <math.h>

#include "single/algorithms.h"
#include "single/alpha/candidates.h"
#include "single/alpha/points.h"

enum { LOOK_AHEAD = 16 };

static double cost_of(SbWork *work, const SbJobs *jobs, SbTimetable timetable) {
    bool *is_seen = SB_ZEROED(work, bool, jobs->count);
    long double cost = 0;
    for (int32_t k = timetable.count - 1; !sb_failed(work) && k >= 0; k--) {
        if (k >= LOOK_AHEAD) {
            __builtin_prefetch(&jobs->job[timetable.piece[k - LOOK_AHEAD].job].weight);
        }
        const SbPiece *piece = &timetable.piece[k];
        cost += is_seen[piece->job] ? 0 : (long double)jobs->job[piece->job].weight * piece->end;
        is_seen[piece->job] = true;
    }
    sb_release(work, is_seen);
    return sb_failed(work) ? INFINITY : (double)cost;
}

void sb_start_offer(SbWork *work, SbStart *start, const int32_t *order) {
    SbTimetable timetable = sb_schedule_order(work, start->jobs, order);
    double cost = cost_of(work, start->jobs, timetable);
    if (cost < start->cost) {
        sb_release(work, start->timetable.piece);
        start->timetable = timetable;
        start->cost = cost;
    } else {
        sb_release(work, timetable.piece);
    }
}

bool sb_best_goes_on(SbWork *work, SbResult *result) {
    if (work->failure.code == SB_NO_MEMORY) {
        sb_remark(result, "the search ended early: %s", work->failure.message);
        sb_recover(work);
    } else if (work->failure.code == SB_OUT_OF_TIME && !work->stopped) {
        sb_recover(work);
    }
    return !sb_failed(work) && !work->stopped;
}

static void offer_the_rest(SbWork *work, const SbLpSchedule *lp, uint64_t seed, SbStart *start,
                           SbResult *result) {
    const SbCandidates *candidates = sb_must_stop(work) ? NULL : sb_alpha_candidates(work);
    if (candidates == NULL) {
        return;
    }
    sb_start_offer(work, start,
                   sb_candidate_order(work, candidates, sb_cheapest_candidate(candidates)));
    if (sb_failed(work)) {
        return;
    }
    if (work->problem == SB_SINGLE_PMTN) {
        result->guarantee = SB_BEST_ALPHA_PMTN_GUARANTEE;
        return;
    }
    result->guarantee = SB_BEST_ALPHA_GUARANTEE;
    sb_start_offer(work, start, sb_random_alpha_j_order(work, lp, seed));
    if (!sb_must_stop(work)) {
        sb_start_offer(work, start, sb_primal_dual_order(work, lp->jobs, SB_HALF_ROOT_2));
    }
    for (int holds = 0; holds <= 1 && !sb_must_stop(work); holds++) {
        sb_start_offer(work, start, sb_online_order(work, lp->jobs, holds));
    }
}

bool sb_best_start(SbWork *work, uint64_t seed, SbStart *start, double *reserve, SbResult *result) {
    double deadline = work->deadline;
    work->deadline = INFINITY;
    const SbLpSchedule *lp = sb_lp_schedule(work);
    if (lp == NULL) {
        return false;
    }
    double alpha = work->problem == SB_SINGLE_PMTN ? SB_GOLDEN_SECTION : SB_HALF_ROOT_2;
    *start = (SbStart){.jobs = lp->jobs, .cost = INFINITY};
    double began = sb_now();
    sb_start_offer(work, start, sb_alpha_order(work, lp, alpha));
    *reserve = 6 * (sb_now() - began) + fmin(1e-3, 0.02 * work->request->time_limit);
    if (sb_failed(work)) {
        return false;
    }
    sb_report_lp_bound(work, lp, result);
    result->relaxation = (double)lp->value;
    result->guarantee = sb_alpha_guarantee(work->problem, alpha);

    work->deadline = deadline - *reserve;
    offer_the_rest(work, lp, seed, start, result);
    work->deadline = deadline;
    return sb_best_goes_on(work, result);
}
