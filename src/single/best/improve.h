/* Narrows the gap of one group of jobs from both sides. */
#ifndef SB_SINGLE_BEST_IMPROVE_H
#define SB_SINGLE_BEST_IMPROVE_H

#include "single/best/seek.h"

/* One part of the certificate. All zero, it stands for the plain bound. */
typedef struct SbPartProof {
    int32_t cells;
    int32_t width;
    double cutoff;
    double *body; /* with cells: their edges and prices, and the jobs' caps */
} SbPartProof;

typedef struct SbAttempt {
    SbGroup group;
    int32_t *order; /* the best so far */
    double cost;
    double bound;
    SbPartProof
        proof; /* of the bound, if the attempt has raised it; the caller releases the body */
} SbAttempt;

/* Whether nothing is left to gain. */
bool sb_gap_is_closed(const SbGroup *group, double cost, double bound);

/* The exact search without prices: quick, and enough for small groups. */
void sb_try_plain_search(SbWork *work, SbAttempt *attempt, SbEffort *effort);

/* Seeking, prices and searches with them, in growing rounds until the gap or the effort ends. */
void sb_improve(SbWork *work, SbAttempt *attempt, SbEffort *effort, SbRandom *random);

#endif
