#include "single/alpha/points.h"

#include <math.h>

#include "toolkit/random.h"

enum { LOOK_AHEAD = 32 };

/* Each job's own alpha has a density proportional to e^alpha up to here. */
static const double LARGEST_ALPHA_J = 0.8999;

int32_t *sb_order_by_points(SbWork *work, const SbLpSchedule *lp, SbHasReached *has_reached,
                            const void *context) {
    int32_t *order = SB_NEW(work, int32_t, lp->jobs->count);
    bool *is_listed = SB_ZEROED(work, bool, lp->jobs->count);
    if (sb_must_stop(work)) {
        return NULL;
    }
    const SbTurns *turns = &lp->turns;
    for (int32_t piece = 0, listed = 0; piece < turns->count; piece++) {
        if (piece + LOOK_AHEAD < turns->count) {
            __builtin_prefetch(&lp->jobs->job[turns->job[piece + LOOK_AHEAD]].time);
        }
        int32_t job = turns->job[piece];
        if (!is_listed[job] && (turns->left[piece] == 0 || has_reached(lp, piece, context))) {
            is_listed[job] = true;
            order[listed++] = job;
        }
    }
    sb_release(work, is_listed);
    return order;
}

static bool reaches_common_alpha(const SbLpSchedule *lp, int32_t piece, const void *alpha) {
    return sb_share_done(lp, piece) >= *(const double *)alpha;
}

int32_t *sb_alpha_order(SbWork *work, const SbLpSchedule *lp, double alpha) {
    return sb_order_by_points(work, lp, reaches_common_alpha, &alpha);
}

static bool reaches_own_alpha(const SbLpSchedule *lp, int32_t piece, const void *seed) {
    int32_t id = lp->jobs->job[lp->turns.job[piece]].id;
    SbRandom random = sb_random(*(const uint64_t *)seed, (uint64_t)id);
    return sb_share_done(lp, piece) >= log1p(sb_random_unit(&random) * expm1(LARGEST_ALPHA_J));
}

int32_t *sb_random_alpha_j_order(SbWork *work, const SbLpSchedule *lp, uint64_t seed) {
    return sb_order_by_points(work, lp, reaches_own_alpha, &seed);
}
