/* Ejection chains: a job moves to another machine and pushes a job off it, which does the same,
 * until one stays without pushing or takes the first one's place. */
#ifndef SB_MAKESPAN_HEURISTICS_CHAIN_H
#define SB_MAKESPAN_HEURISTICS_CHAIN_H

#include "makespan/heuristics/movers.h"

enum { SB_LONGEST_CHAIN = 12 };

typedef struct SbLink {
    int32_t mover;
    const SbDestination *to;
} SbLink;

typedef struct SbChain {
    SbLink links[SB_LONGEST_CHAIN + 1];
    int32_t length; /* 0 if there is none */
    int64_t looks;  /* at options and members, while searching */
} SbChain;

/* A chain from this mover that lowers the sum of the reduced costs and the penalties for load above
 * the target. The depth is below SB_LONGEST_CHAIN. Leaves the movers as they were. */
SbChain sb_find_chain(SbMovers *movers, int32_t first, double target, int32_t depth);

/* A random move or swap that costs nothing, if the first one drawn is such. */
SbChain sb_draw_free_chain(const SbMovers *movers, SbRandom *random, double target);

#endif
