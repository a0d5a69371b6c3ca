/* A schedule without preemption: all that matters is each job's machine. */
#ifndef SB_MAKESPAN_ASSIGNMENT_H
#define SB_MAKESPAN_ASSIGNMENT_H

#include "exact/makespan/searches.h"
#include "makespan/bounds/relaxation.h"

/* The largest load; INFINITY if the run has failed. */
double sb_makespan_of(SbWork *work, const SbPlacement *jobs);

/* Section 2: drops the shares longer than the cutoff, scales up the rest, and applies Theorem 1.
 * NULL if the run has failed. */
SbPlacement *sb_round_shares(SbWork *work, const SbRelaxation *relaxation, double cutoff);

/* One piece a job, in the order of a result. NULL if the run has failed. */
SbPiece *sb_assignment_pieces(SbWork *work, const SbPlacement *jobs);

#endif
