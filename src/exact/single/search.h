/* The exact search: a forward dynamic program over the set of jobs that complete first, in the
 * manner of Held and Karp 1962, with dominance rules and Lagrangian bounds.
 *
 * Layer k holds the states with k jobs done. A state is dropped if another with the same set is at
 * least as good, or if its bound reaches the cutoff. A layer that is still wider than `width` loses
 * its worst states, and the least of their bounds then limits what is proved. So any cutoff, width
 * and prices give a valid bound, and the same arguments give the same one. */
#ifndef SB_EXACT_SINGLE_SEARCH_H
#define SB_EXACT_SINGLE_SEARCH_H

#include "exact/single/states.h"
#include "toolkit/effort.h"
#include "verify/single/proofs.h"

typedef struct SbSearchOutcome {
    double bound;       /* as proved; 0 if the effort ran out or the run failed */
    bool found;         /* a schedule below the cutoff */
    bool is_exhaustive; /* the width cost nothing, so only rounding can leave a gap */
} SbSearchOutcome;

/* Without prices, a layer that is too wide ends the search. `order` may be NULL, or gets the jobs
 * by completion if a schedule is found. */
SbSearchOutcome sb_search(SbWork *work, const SbPart *part, SbEffort *effort, int32_t *order);

#endif
