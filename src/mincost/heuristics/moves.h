/* The moves of the local search. They may leave jobs out, at a price for the coverage missed. */
#ifndef SB_MINCOST_HEURISTICS_MOVES_H
#define SB_MINCOST_HEURISTICS_MOVES_H

#include "mincost/heuristics/plan.h"
#include "toolkit/random.h"

typedef struct SbMover {
    SbPlan plan;
    SbRandom *random;
    bool counts_jobs; /* coverage is the number of jobs, not their weight */
    double covered;
    double wanted;
    double price; /* for each unit of coverage missed */
} SbMover;

static inline double sb_mover_energy(const SbMover *mover) {
    return mover->plan.cost + mover->price * sb_max(0, mover->wanted - mover->covered);
}

/* Prices a swap or shift within the job's machine; INFINITY if there is none or it does not fit. */
double sb_price_reorder(SbMover *mover, int32_t job, SbEdit *edit);

/* Moves the job elsewhere, in or out, and finds new places for the jobs that it displaces. The
 * caller settles or takes back the changes, and restores `covered` with them. */
bool sb_relocate(SbMover *mover, int32_t job);

/* Inserts a job that is left out at the best of a few places, if that lowers the energy. */
void sb_insert_greedily(SbMover *mover, int32_t job, SbSlot vacated);

#endif
