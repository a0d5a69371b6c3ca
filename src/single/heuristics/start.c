#include "single/heuristics/start.h"

#include "single/algorithms.h"
#include "single/heuristics/sequence.h"
#include "single/papers/alpha_order.h"

/* Scheduling, converting and checking at the end take a few times as long as the first schedule. */
static const double RESERVE_FACTOR = 6;

static double cost_of(SbWork *work, const SbJobs *jobs, SbTimetable timetable) {
    bool *is_seen = SB_ZEROED(work, bool, jobs->count);
    long double cost = 0;
    for (int32_t k = timetable.count - 1; !sb_failed(work) && k >= 0; k--) {
        if (k >= SB_LOOK_AHEAD) {
            __builtin_prefetch(&jobs->job[timetable.piece[k - SB_LOOK_AHEAD].job].weight);
        }
        const SbPiece *piece = &timetable.piece[k];
        cost += is_seen[piece->job] ? 0 : (long double)jobs->job[piece->job].weight * piece->end;
        is_seen[piece->job] = true;
    }
    sb_release(work, is_seen);
    return sb_failed(work) ? INFINITY : (double)cost;
}

static void offer(SbWork *work, SbStart *start, SbTimetable timetable) {
    double cost = cost_of(work, start->jobs, timetable);
    sb_release(work, cost < start->cost ? start->timetable.piece : timetable.piece);
    if (cost < start->cost) {
        start->timetable = timetable;
        start->cost = cost;
    }
}

static void offer_order(SbWork *work, SbStart *start, const int32_t *order) {
    offer(work, start, sb_schedule_order(work, start->jobs, order));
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

static void offer_the_rest(SbWork *work, const SbLpSchedule *lp, SbStart *start, SbResult *result) {
    const SbCandidates *candidates = sb_must_stop(work) ? NULL : sb_alpha_candidates(work);
    offer_order(work, start, candidates != NULL ? sb_best_alpha_order(work, candidates) : NULL);
    result->guarantee = sb_failed(work) ? result->guarantee : sb_single_guarantee(work);
    if (sb_failed(work) || work->problem == SB_SINGLE_PMTN) {
        return;
    }
    offer_order(work, start, sb_random_alpha_j_order(work, lp));
    if (!sb_must_stop(work)) {
        offer_order(work, start, sb_primal_dual_order(work, lp->jobs, SB_HALF_ROOT_2, NULL));
    }
    for (int holds = 0; holds <= 1 && !sb_must_stop(work); holds++) {
        offer(work, start, sb_online_schedule(work, lp->jobs, holds));
    }
}

bool sb_best_start(SbWork *work, SbStart *start, SbResult *result) {
    double deadline = work->deadline;
    work->deadline = INFINITY;
    const SbLpSchedule *lp = sb_lp_schedule(work);
    if (lp == NULL) {
        return false;
    }
    double alpha = work->problem == SB_SINGLE_PMTN ? SB_GOLDEN_SECTION : SB_HALF_ROOT_2;
    *start = (SbStart){.jobs = lp->jobs, .cost = INFINITY};
    double began = sb_now();
    offer_order(work, start, sb_alpha_order(work, lp, alpha));
    start->reserve =
        RESERVE_FACTOR * (sb_now() - began) + fmin(1e-3, 0.02 * work->request->time_limit);
    if (sb_failed(work)) {
        return false;
    }
    sb_report_lp_bound(work, lp, result);
    result->guarantee = sb_alpha_guarantee(work->problem, alpha);

    work->deadline = deadline - start->reserve;
    offer_the_rest(work, lp, start, result);
    work->deadline = deadline;
    return sb_best_goes_on(work, result);
}

/* `place` has each job's number in the group, from 1 and negated. */
static void cross_with_given(SbWork *work, const SbGroup *all, const int32_t *place,
                             int32_t *order) {
    int32_t *given = SB_NEW(work, int32_t, all->count);
    bool *is_seen = SB_ZEROED(work, bool, work->instance->job_count);
    int32_t position = all->count;
    for (size_t k = work->start_count; !sb_failed(work) && k-- > 0;) {
        int32_t job = work->start[k].job;
        if (place[job] != 0 && !is_seen[job]) {
            given[--position] = -place[job] - 1;
        }
        is_seen[job] = true;
    }
    if (position == 0) {
        sb_cross_orders(work, all, order, sb_sequence_value(work, all, order, NULL).cost, given);
    }
    SB_RELEASE(work, given, is_seen);
}

int32_t *sb_start_as_group(SbWork *work, SbStart *start, SbGroup *all) {
    const SbJobs *jobs = start->jobs;
    start->number = SB_NEW(work, int32_t, jobs->count);
    int32_t *order = SB_NEW(work, int32_t, jobs->count);
    int32_t *place = SB_ZEROED(work, int32_t, work->instance->job_count); /* by id, from 1 */
    if (!sb_must_stop(work)) {
        *all = sb_whole_group(work, false, order);
    }
    if (sb_must_stop(work)) {
        return NULL;
    }
    for (int32_t k = 0; k < all->count; k++) {
        place[order[k]] = k + 1;
    }
    for (int32_t k = start->timetable.count - 1, position = all->count; k >= 0; k--) {
        int32_t job = start->timetable.piece[k].job;
        int32_t *unseen = &place[jobs->job[job].id];
        if (*unseen > 0) {
            order[--position] = *unseen - 1;
            start->number[*unseen - 1] = job;
            *unseen = -*unseen;
        }
    }
    if (work->start_count > 0 && all->count > 0) {
        cross_with_given(work, all, place, order);
    }
    if (all->is_preemptive && all->count > 0) {
        sb_cross_with_srpt(work, all, order, sb_sequence_value(work, all, order, NULL).cost);
    }
    sb_release(work, place);
    return order;
}

/* Jobs of weight zero go last. */
static SbTimetable schedule_group(SbWork *work, const SbStart *start, const SbGroup *all,
                                  const int32_t *order) {
    const SbJobs *jobs = start->jobs;
    int32_t *numbers = SB_NEW(work, int32_t, jobs->count);
    const SbArrival *arrival = jobs->arrival;
    for (int32_t k = 0; numbers != NULL && k < jobs->count; k++) {
        while (k >= all->count && jobs->job[arrival->job].weight > 0) {
            arrival++;
        }
        numbers[k] = k < all->count ? start->number[order[k]] : (arrival++)->job;
    }
    return sb_schedule_order(work, jobs, numbers);
}

void sb_report_cheaper(SbWork *work, const SbStart *start, const SbGroup *all, const int32_t *order,
                       SbResult *result) {
    SbTimetable own = order != NULL ? schedule_group(work, start, all, order) : (SbTimetable){0};
    if (order == NULL || cost_of(work, start->jobs, own) >= start->cost) {
        sb_release(work, own.piece);
        own = (SbTimetable){.piece = SB_NEW(work, SbPiece, start->timetable.count),
                            .count = start->timetable.count};
        for (int32_t k = 0; own.piece != NULL && k < own.count; k++) {
            own.piece[k] = start->timetable.piece[k];
        }
    }
    sb_report_timetable(work, start->jobs, own, result);
}
