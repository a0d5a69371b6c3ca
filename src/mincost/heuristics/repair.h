/* The search for a first schedule: every job is on a machine, and the time warp is to reach zero.
 */
#ifndef SB_MINCOST_HEURISTICS_REPAIR_H
#define SB_MINCOST_HEURISTICS_REPAIR_H

#include "mincost/heuristics/moves.h"
#include "toolkit/effort.h"

/* A random place whose deadline is missed. There must be one. */
SbPlace sb_draw_warped(SbSequences *sequences, SbRandom *random);

/* The penalty must dwarf the costs. `length` is a typical job's. */
void sb_repair(SbSubschedule *part, double length, SbRandom *random, SbEffort *effort);

#endif
