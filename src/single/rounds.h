/* Narrows one group's gap in rounds of tasks: by Lagrangian prices on machine time, by a dynamic
 * program that those prices guide and prune, and by the primal heuristics. */
#ifndef SB_SINGLE_ROUNDS_H
#define SB_SINGLE_ROUNDS_H

#include "single/bounds/decomposition.h"
#include "single/bounds/multipliers.h"
#include "toolkit/random.h"

typedef struct SbGroupRounds {
    SbAttempt *attempt;
    bool is_alone; /* inside a task, where it runs its own tasks in turn */
    SbRandom random;

    /* For rounds.c alone. */
    int count;
    double units; /* of a task */
    double cells_a_job;
    SbMultipliers method; /* task 0's */
    double *part;         /* its best prices, as a certificate has them */
    int32_t width;        /* of this round's search, or 0 */
    int32_t widest;
    double units_a_width; /* a guess, and then as last measured */
    bool only_searches;
    bool prices_have_settled;
} SbGroupRounds;

/* One round of the heuristics alone, with these units for each task. */
void sb_run_heuristics(SbGroupRounds *rounds, SbEffort *effort, double units);

/* The next round, which is longer than the last. Returns whether another could follow. */
bool sb_run_group_round(SbGroupRounds *rounds, SbEffort *effort);
void sb_group_rounds_release(SbGroupRounds *rounds);

/* `part` has the prices, if any. */
void sb_run_search(SbAttempt *attempt, SbPart part, int32_t width, SbEffort *effort);

#endif
