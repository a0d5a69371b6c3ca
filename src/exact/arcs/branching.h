/* What the fractional solution of the path relaxation suggests: a branch, and a schedule. */
#ifndef SB_EXACT_ARCS_BRANCHING_H
#define SB_EXACT_ARCS_BRANCHING_H

#include "exact/arcs/ascent.h"

/* A job's place in an active column. Begins as {0}. */
typedef struct SbVisit {
    const SbCoefficient *entry;
    double weight;
    int32_t column;
    int32_t next;
} SbVisit;

bool sb_next_visit(const SbArcAscent *ascent, SbVisit *visit);

/* Strong branching (Applegate, Bixby, Chvatal and Cook 1995) on the bundle's columns alone. False
 * if every job has only one place left. */
bool sb_choose_branch(SbArcAscent *ascent, const SbArcGraph *graph, SbBranch *branch);

/* Runs the jobs in the order of their mean starts, each on the class that has most of it. There is
 * a piece for each job, with machine -1 if it is left out. Returns the cost, or INFINITY if this
 * breaks a deadline or leaves out too much. */
double sb_round_solution(SbArcAscent *ascent, double period, SbPiece *pieces);

/* How much more the solution's paths would cost with their times in ticks. */
double sb_loss_by_periods(const SbArcAscent *ascent, double period);

#endif
