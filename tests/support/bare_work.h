/* A run without a solver, for testing the parts of an algorithm. */
#ifndef TESTS_SUPPORT_BARE_WORK_H
#define TESTS_SUPPORT_BARE_WORK_H

#include <math.h>

#include "check/claims.h"

typedef struct BareWork {
    SbWork work;
    SbRequest request;
    SbPool pool;
} BareWork;

/* The instance may be NULL. */
static inline SbWork *open_work(BareWork *bare, const SbInstance *instance, SbProblem problem) {
    *bare = (BareWork){.work = {.instance = instance,
                                .problem = problem,
                                .request = &bare->request,
                                .deadline = INFINITY,
                                .team = {.size = 1},
                                .pool = &bare->pool}};
    if (instance != NULL) {
        SbUnits units = sb_units(instance, problem, problem != SB_MINCOST);
        bare->work.units = sb_units_as_given(&units);
    }
    return &bare->work;
}

static inline void close_work(BareWork *bare) {
    sb_release_pool(&bare->work, &bare->pool);
    sb_drop_shared(&bare->work);
}

#endif
