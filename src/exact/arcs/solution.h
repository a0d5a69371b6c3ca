/* The fractional solution of the path relaxation, and its rounding. */
#ifndef SB_EXACT_ARCS_SOLUTION_H
#define SB_EXACT_ARCS_SOLUTION_H

#include "exact/arcs/ascent.h"

/* A job's place in an active column. Begins as {0}. */
typedef struct SbVisit {
    const SbCoefficient *entry;
    double weight;
    int32_t column;
    int32_t next;
} SbVisit;

bool sb_next_visit(const SbArcAscent *ascent, SbVisit *visit);

/* How the solution spreads a job. */
typedef struct SbSpread {
    double mass; /* on machines */
    double left_out;
    double mean_start;
    double deviation; /* the mass times the mean distance from that */
    double early_mass;
    double mean_cost;
    double cost_deviation;
    int32_t window; /* the one with most of the job */
    double window_mass;
    int32_t before; /* on its machine, in its heaviest column; -1 at the start */
    double heaviest;
} SbSpread;

/* By job. NULL if the run has failed. */
SbSpread *sb_find_spreads(SbArcAscent *ascent, double period);

/* Runs the jobs in the order of their mean starts, each on the class that has most of it. There is
 * a piece for each job, with machine -1 if it is left out. Returns the cost, or INFINITY if this
 * breaks a deadline or leaves out too much. */
double sb_round_solution(SbArcAscent *ascent, double period, SbPiece *pieces);

/* How much more the solution's paths would cost with their times in ticks. */
double sb_loss_by_periods(const SbArcAscent *ascent, double period);

#endif
