/* Ejection chains for entries, which cannot be pushed aside: a job takes another of its entries,
 * and each job in its way takes its own cheapest entry that is free. */
#ifndef SB_MINCOST_HEURISTICS_CHAINS_H
#define SB_MINCOST_HEURISTICS_CHAINS_H

#include "mincost/heuristics/moves.h"

enum { SB_LONGEST_CHAIN = 4 };

typedef struct SbLink {
    SbSequence *sequence;   /* NULL for a job aside */
    int32_t place;          /* there, or among the jobs aside */
    const SbOption *option; /* its new one, or NULL */
} SbLink;

typedef struct SbChain {
    SbLink links[SB_LONGEST_CHAIN];
    int count;
    double cost; /* the change */
    double covered;
} SbChain;

/* A chain from the first link's job. A job that is displaced pays at most `price` for each unit of
 * its coverage. False if there is none whose entries cost at most `limit` more. */
bool sb_draw_chain(SbSubschedule *part, SbRandom *random, SbLink first, double price, double limit,
                   SbChain *chain);

/* The move that gives the job aside an entry that is free. */
SbMove sb_move_to_entry(const SbSubschedule *part, int32_t taken, const SbOption *option);

#endif
