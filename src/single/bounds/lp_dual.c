#include "single/bounds/lp_dual.h"

#include "toolkit/sort.h"

static void rank_jobs(SbWork *work, SbLpDual *dual, const SbGroup *group) {
    SbKeyed *keyed = SB_NEW(work, SbKeyed, group->count);
    for (int32_t k = 0; keyed != NULL && k < group->count; k++) {
        keyed[k] = (SbKeyed){~sb_key_of(group->job[k].weight / group->job[k].time), k};
    }
    if (keyed != NULL && sb_sort(work, keyed, group->count)) {
        for (int32_t rank = 0; rank < group->count; rank++) {
            int32_t number = (int32_t)keyed[rank].index;
            const SbGroupJob *job = &group->job[number];
            dual->job[rank] = (SbDualJob){
                job->release, job->time, job->weight, job->weight / job->time, 0, -1, 0, number};
            dual->rank[number] = rank;
        }
    }
    sb_release(work, keyed);
}

static void add_stretch(SbLpDual *dual, double start, double ratio, int32_t rank) {
    dual->start[dual->stretches] = start;
    dual->stretch[dual->stretches++] = (SbStretch){.ratio = ratio, .finished = rank};
}

static void lay_out(SbLpDual *dual, const SbBusyPiece *busy, int32_t count) {
    for (int32_t k = 0; k < count; k++) {
        int32_t rank = dual->rank[busy[k].job];
        add_stretch(dual, busy[k].start, dual->job[rank].ratio, rank);
        if (k + 1 == count || busy[k + 1].start > busy[k].end) {
            add_stretch(dual, busy[k].end, 0, -1);
        }
    }
    dual->start[dual->stretches] = INFINITY;
}

/* The price at a time is the integral, over all later times, of the least ratio since then.
 * Going back, the first stretch seen of a job is the one that finishes it. */
static void price_stretches(SbLpDual *dual) {
    SbStretch *stretch = dual->stretch;
    const double *start = dual->start;
    for (int32_t at = dual->stretches - 2; at >= 0; at--) {
        if (stretch[at].ratio == 0) {
            continue;
        }
        int32_t lower = at + 1;
        while (stretch[lower].ratio >= stretch[at].ratio) {
            lower = stretch[lower].next_lower;
        }
        stretch[at].next_lower = lower;
        stretch[at].price = stretch[lower].price + stretch[at].ratio * (start[lower] - start[at]);
        SbDualJob *job = &dual->job[stretch[at].finished];
        if (job->last_stretch < 0) {
            job->last_stretch = at;
            job->lp_cost = job->weight * start[at] + job->time * stretch[at].price;
        } else {
            stretch[at].finished = -1;
        }
    }
    for (int32_t at = 1; at < dual->stretches; at++) {
        stretch[at].paid_before = sb_paid_until(dual, at - 1, start[at]);
    }
}

void sb_lp_dual_build(SbWork *work, SbLpDual *dual, const SbGroup *group) {
    size_t most = 3 * (size_t)group->count + 1;
    *dual = (SbLpDual){.job = SB_NEW(work, SbDualJob, group->count),
                       .rank = SB_NEW(work, int32_t, group->count),
                       .stretch = SB_NEW(work, SbStretch, most),
                       .start = SB_NEW(work, double, most)};
    SbBusyPiece *busy = SB_NEW(work, SbBusyPiece, 2 * group->count);
    if (!sb_must_stop(work)) {
        rank_jobs(work, dual, group);
    }
    SbDispatch lp = sb_must_stop(work) ? (SbDispatch){0}
                                       : sb_dispatch(work, group, (SbDispatch){.piece = busy});
    if (!sb_failed(work)) {
        dual->value = sb_group_proved(group, lp.busy_cost.total);
        lay_out(dual, busy, lp.pieces);
        price_stretches(dual);
    }
    sb_release(work, busy);
}
