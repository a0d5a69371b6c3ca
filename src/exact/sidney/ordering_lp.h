/* The LP of verify/general/sidney/block.h (Chudak and Hochbaum 1999). Each constraint says that one
 * ordered pair needs another, so a minimum cut solves it, in halves. */
#ifndef SB_EXACT_SIDNEY_ORDERING_LP_H
#define SB_EXACT_SIDNEY_ORDERING_LP_H

#include "toolkit/effort.h"
#include "verify/general/sidney/block.h"

typedef struct SbOrderingLp {
    /* By pair i * count + j. */
    uint8_t *halves; /* of "i before j": 0, 1 or 2 */
    double *price;   /* the sum of the multipliers that touch it */

    double *values; /* of a tree's node, but for the first */
    size_t value_count;
} SbOrderingLp;

/* False if the effort ends first, the LP is too large, or the run has failed. Release the three
 * arrays either way. */
bool sb_solve_ordering_lp(SbWork *work, const SbPosetBlock *block, const SbBlockOrder *order,
                          SbEffort *effort, SbOrderingLp *lp);

#endif
