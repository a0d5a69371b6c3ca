/* Sidney's decomposition (1975): again and again, the closed set of least time for its weight. Some
 * optimal sequence runs these blocks one after another. The flows of the minimum cuts give all
 * nodes of a block the same ratio. */
#ifndef SB_EXACT_SIDNEY_DECOMPOSITION_H
#define SB_EXACT_SIDNEY_DECOMPOSITION_H

#include "toolkit/effort.h"
#include "verify/general/sidney/poset.h"

typedef struct SbDecomposition {
    int32_t *sequence; /* block by block, each node after its predecessors */
    int32_t *block;    /* by node */
    double *flows;     /* by arc */
} SbDecomposition;

/* Look at sb_failed afterwards. */
SbDecomposition sb_decomposition_new(SbWork *work, const SbPoset *poset);

/* False if the effort ends first, or the run has failed. */
bool sb_sidney_decompose(SbWork *work, const SbPoset *poset, SbEffort *effort,
                         const SbDecomposition *parts);

#endif
