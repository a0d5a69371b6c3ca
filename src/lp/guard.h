/* The inside of an LP, and the guard around each GLPK call that can fail. */
#ifndef SB_LP_GUARD_H
#define SB_LP_GUARD_H

#include <glpk.h>
#include <setjmp.h>

#include "lp/lp.h"

struct SbLp {
    SbWork *work;
    glp_prob *problem; /* NULL once GLPK has been shut down */
    bool started_glpk;
    int32_t row_count;
    int32_t column_count;
    int64_t steps;

    /* GLPK's arguments, which count from 1. */
    int *indices;
    double *values;
    int32_t capacity;

    jmp_buf escape;
    char complaint[160]; /* the first line of GLPK's error message */
};

typedef void SbLpAction(SbLp *lp, void *context);

static inline bool sb_lp_is_alive(const SbLp *lp) {
    return lp != NULL && lp->problem != NULL && !sb_failed(lp->work);
}

/* Runs the action with GLPK's output caught, its errors turned into a failure of the run, and the
 * memory limit in force. The action may be abandoned at any GLPK call, so it must own nothing. */
bool sb_lp_guard(SbLp *lp, SbLpAction *action, void *context);

#endif
