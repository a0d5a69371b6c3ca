/* The inside of an LP. */
#ifndef SB_LP_MODEL_H
#define SB_LP_MODEL_H

#include "lp/guard.h"
#include "lp/lp.h"

struct SbLp {
    SbWork *work;
    SbGuard *guard;
    glp_prob *problem; /* for reading; NULL before the first action, and after a failure */
    int32_t row_count;
    int32_t column_count;
    int64_t steps;

    /* The edits that GLPK has not seen yet, and their terms, which count from 1. */
    struct SbLpEdit *edits;
    int32_t edit_count;
    int *indices;
    double *values;
    int32_t term_count;
    int32_t term_capacity;
};

/* An SbGuardedAction, whose context is the LP. */
void sb_lp_apply_edits(glp_prob *problem, void *context);

#endif
