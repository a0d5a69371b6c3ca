/* A job's alpha-point is the time at which the LP schedule has done the share alpha of it. Each
 * lies in one piece, so a pass over the pieces lists the jobs by alpha-point without a sort. */
#include "single/papers/alpha_order.h"
#include "toolkit/random.h"

/* Each job's own alpha has a density proportional to e^alpha up to here. */
static const double LARGEST_ALPHA_J = 0.8999;

/* A candidate, else a common alpha, else (NaN) one that each job draws. */
typedef struct Alpha {
    const int32_t *rank;
    int32_t passed;
    double common;
    uint64_t seed;
} Alpha;

/* Whether the job has reached its alpha-point by the end of a piece that is not its last. */
static bool has_reached(const Alpha *alpha, const SbJob *job, int32_t piece, double left) {
    if (alpha->rank != NULL) {
        return alpha->rank[piece] >= alpha->passed;
    }
    double share = (job->time - left) / job->time;
    if (isnan(alpha->common)) {
        SbRandom random = sb_random(alpha->seed, (uint64_t)job->id);
        return share >= log1p(sb_random_unit(&random) * expm1(LARGEST_ALPHA_J));
    }
    return share >= alpha->common;
}

static int32_t *order_by_points(SbWork *work, const SbLpSchedule *lp, Alpha alpha) {
    int32_t *order = SB_NEW(work, int32_t, lp->jobs->count);
    bool *is_listed = SB_ZEROED(work, bool, lp->jobs->count);
    if (sb_must_stop(work)) {
        return NULL;
    }
    const SbTurns *turns = &lp->turns;
    for (int32_t piece = 0, listed = 0; piece < turns->count; piece++) {
        const SbJob *job = sb_listed_job(lp->jobs, turns->job, piece, turns->count);
        double left = turns->left[piece];
        if (!is_listed[turns->job[piece]] && (left == 0 || has_reached(&alpha, job, piece, left))) {
            is_listed[turns->job[piece]] = true;
            order[listed++] = turns->job[piece];
        }
    }
    sb_release(work, is_listed);
    return order;
}

int32_t *sb_alpha_order(SbWork *work, const SbLpSchedule *lp, double alpha) {
    return order_by_points(work, lp, (Alpha){.common = alpha});
}

int32_t *sb_random_alpha_j_order(SbWork *work, const SbLpSchedule *lp) {
    return order_by_points(work, lp,
                           (Alpha){.common = NAN, .seed = (uint64_t)sb_parameter(work, "seed")});
}

int32_t *sb_best_alpha_order(SbWork *work, const SbCandidates *candidates) {
    int32_t best = 0;
    for (int32_t candidate = 1; candidate < candidates->count; candidate++) {
        best = candidates->cost[candidate] < candidates->cost[best] ? candidate : best;
    }
    return order_by_points(work, candidates->lp,
                           (Alpha){.rank = candidates->rank, .passed = candidates->passed[best]});
}
