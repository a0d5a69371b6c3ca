/* Orders of the jobs by alpha-point, and the candidates for the best alpha. */
#ifndef SB_SINGLE_PAPERS_ALPHA_ORDER_H
#define SB_SINGLE_PAPERS_ALPHA_ORDER_H

#include "single/papers/list_schedule.h"

/* A preemption is named by the piece that it ends. Once alpha has passed it, the job's alpha-point
 * lies in a later piece. Candidate c stands for every alpha in (alpha[c - 1], alpha[c]]. */
typedef struct SbCandidates {
    const SbLpSchedule *lp;
    int32_t preemption_count;
    int32_t *preemption; /* by rising share */
    int32_t *rank;       /* by piece: its place in `preemption`; for a last piece, the count */
    int32_t *previous;   /* by piece: the same job's piece before it, or -1 */
    int32_t *next;       /* and after it */
    int32_t count;
    double *alpha;
    int32_t *passed; /* how many preemptions have shares below the candidate's */
    const long double *cost;
} SbCandidates;

/* With the costs for the run's problem. Shared by the runs of a solver; a team splits the work.
 * NULL if the run has failed. */
const SbCandidates *sb_alpha_candidates(SbWork *work);

/* These return NULL if the run has failed. The second takes the first of the cheapest. */
int32_t *sb_alpha_order(SbWork *work, const SbLpSchedule *lp, double alpha);
int32_t *sb_best_alpha_order(SbWork *work, const SbCandidates *candidates);
int32_t *sb_random_alpha_j_order(SbWork *work, const SbLpSchedule *lp);

/* ---- The two ways to cost all candidates ---- */

/* Fills out[0 .. end - first - 1] with values that do not depend on first and end. */
typedef void SbFillSlice(SbWork *work, const SbCandidates *candidates, int32_t first, int32_t end,
                         long double *out);

SbFillSlice sb_fill_nonpreemptive_costs; /* by candidate */
SbFillSlice sb_fill_savings;             /* by piece, for the next function, which releases them */
long double *sb_preemptive_costs(SbWork *work, const SbCandidates *candidates, long double *saving);

#endif
