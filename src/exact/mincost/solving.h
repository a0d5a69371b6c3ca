/* What the searches need of the model and of memory, and a checked bound does not. */
#ifndef SB_EXACT_MINCOST_SOLVING_H
#define SB_EXACT_MINCOST_SOLVING_H

#include "verify/mincost/model.h"

/* How far the checker lets a piece's length be off. */
static inline double sb_time_noise(const SbCostModel *model) {
    return model->in_ticks ? 0 : 4 * DBL_EPSILON * model->horizon;
}

/* How much dearer a step gets when it jumps about among this many items. */
static inline double sb_cache_factor(double items) {
    return items > 16384 ? 1 + 0.7 * ilogb(items / 16384) : 1;
}

#endif
