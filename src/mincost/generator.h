/* The generator family `mincost`. */
#ifndef SB_MINCOST_GENERATOR_H
#define SB_MINCOST_GENERATOR_H

#include "schedbound.h"

/* The order of its parameters. */
enum {
    SB_MINCOST_JOBS,
    SB_MINCOST_MACHINES,
    SB_MINCOST_ENTRIES,
    SB_MINCOST_P_MAX,
    SB_MINCOST_W_MAX,
    SB_MINCOST_TARDINESS,
    SB_MINCOST_DUE_RANGE,
    SB_MINCOST_SPREAD,
    SB_MINCOST_EARLINESS,
    SB_MINCOST_SEED
};

SbCode sb_generate_mincost(SbBuilder *builder, const double *values, uint64_t index,
                           SbError *error);

#endif
