/* The order by alpha-points changes only where alpha passes a share at which the LP schedule
 * preempts a job. These shares and 1 are the candidates; there are at most n.
 *
 * Goemans, Wein and Williamson 2000, section 3. */
#ifndef SB_SINGLE_ALPHA_CANDIDATES_H
#define SB_SINGLE_ALPHA_CANDIDATES_H

#include "single/lp_schedule.h"

/* A preemption is named by the piece that it ends. Once alpha has passed it, the job's alpha-point
 * lies in a later piece. Candidate c stands for every alpha in (alpha[c - 1], alpha[c]]. */
typedef struct SbCandidates {
    const SbLpSchedule *lp;
    int32_t preemption_count;
    const int32_t *preemption; /* by rising share */
    const int32_t *rank;     /* by piece: its place in `preemption`; for a last piece, the count */
    const int32_t *previous; /* by piece: the same job's piece before it, or -1 */
    const int32_t *next;     /* and after it */
    int32_t count;
    const double *alpha;
    const int32_t *passed; /* how many preemptions have shares below the candidate's */
    const long double *cost;
} SbCandidates;

/* With the costs for the run's problem. Shared by the runs of a solver; a team splits the work.
 * NULL if the run has failed. */
const SbCandidates *sb_alpha_candidates(SbWork *work);

/* The first of the cheapest. */
int32_t sb_cheapest_candidate(const SbCandidates *candidates);

int32_t *sb_candidate_order(SbWork *work, const SbCandidates *candidates, int32_t candidate);

/* ---- The two ways to cost all candidates ---- */

/* Fills out[0 .. end - first - 1] with values that do not depend on first and end. */
typedef void SbFillSlice(SbWork *work, const SbCandidates *candidates, int32_t first, int32_t end,
                         long double *out);

/* Has each member of the team fill a slice of `count` values, and gives all to everyone. */
long double *sb_fill_in_team(SbWork *work, const SbCandidates *candidates, int32_t count,
                             SbFillSlice *fill);

long double *sb_preemptive_costs(SbWork *work, const SbCandidates *candidates);
long double *sb_nonpreemptive_costs(SbWork *work, const SbCandidates *candidates);

#endif
