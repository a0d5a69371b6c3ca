/* Each problem family declares its algorithms and generators in its own `family.c`. A new
 * algorithm is a file and a row there; `list`, help, validation and grids follow from the row. */
#ifndef SB_RUN_FAMILIES_H
#define SB_RUN_FAMILIES_H

#include <math.h>

#include "schedbound.h"

extern const SbAlgorithm SB_SINGLE_ALGORITHMS[];
extern const SbAlgorithm SB_MAKESPAN_ALGORITHMS[];
extern const SbAlgorithm SB_ORDERS_ALGORITHMS[];
extern const SbAlgorithm SB_MINCOST_ALGORITHMS[];
extern const SbAlgorithm SB_GENERAL_ALGORITHMS[];

extern const SbGenerator SB_SINGLE_GENERATORS[];
extern const SbGenerator SB_MAKESPAN_GENERATORS[];
extern const SbGenerator SB_ORDERS_GENERATORS[];
extern const SbGenerator SB_MINCOST_GENERATORS[];
extern const SbGenerator SB_GENERAL_GENERATORS[];

/* Seeds travel as doubles, which are exact up to 2^53. */
#define SB_SEED_PARAMETER                                                                          \
    {                                                                                              \
        .name = "seed", .help = "the start of the random sequence", .fallback = 1, .low = 0,       \
        .high = 9007199254740992.0, .whole = true                                                  \
    }

#define SB_EFFORT_PARAMETER                                                                        \
    {                                                                                              \
        .name = "effort", .help = "scales the search; 0 keeps the papers' schedules and bounds",   \
        .fallback = 1, .low = 0, .high = 1e6                                                       \
    }

#endif
