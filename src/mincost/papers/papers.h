/* The algorithms of Berman and Karpinski, "Improved Approximations for General Minimum Cost
 * Scheduling". C* is the cost of the cheapest schedule that holds all the weight. */
#ifndef SB_MINCOST_PAPERS_PAPERS_H
#define SB_MINCOST_PAPERS_PAPERS_H

#include "mincost/papers/two_phase.h"

typedef struct SbPapers {
    const SbCostModel *model;
    SbProber *prober;
    double epsilon;
    double loss;           /* the factor paid for skipping starts; 1 if none is skipped */
    double above_any_cost; /* the bisection's first high estimate */
    bool in_team;
    SbResult *traced; /* gets the bisection's steps, or NULL */
} SbPapers;

typedef struct SbOutcome {
    SbSlots schedule;
    bool is_found;     /* the schedule covers phi */
    double relaxation; /* at most C*; INFINITY if no complete schedule exists */
    double guarantee;
} SbOutcome;

typedef void SbPaperAlgorithm(SbWork *work, const SbPapers *papers, double phi, SbOutcome *outcome);

/* The caller frees the prober. */
SbPapers sb_papers_new(SbWork *work, const SbCostModel *model, double epsilon);

SbPaperAlgorithm sb_bisect;
SbPaperAlgorithm sb_trim;
SbPaperAlgorithm sb_enumerate;

/* Runs the algorithm for phi, or bisects on phi for the greatest coverage within the budget. */
void sb_pursue_goal(SbWork *work, const SbPapers *papers, SbPaperAlgorithm *algorithm, SbGoal goal,
                    SbOutcome *outcome);

/* ---- For Theorem 2 ---- */

/* The jobs that an exclusion leaves, and the weight wanted of them. */
typedef struct SbResidual {
    SbExclusion exclusion;
    double total_weight;
    double wanted;
} SbResidual;

void sb_trim_residual(SbWork *work, const SbPapers *papers, const SbResidual *residual,
                      SbOutcome *outcome);

#endif
