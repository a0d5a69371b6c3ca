/* A schedule without preemption: all that matters is each job's machine. */
#ifndef SB_MAKESPAN_ASSIGNMENT_H
#define SB_MAKESPAN_ASSIGNMENT_H

#include "makespan/relax/relaxation.h"

typedef struct SbPlacement {
    int32_t machine;
    double time;
} SbPlacement;

typedef struct SbAssignment {
    SbPlacement *jobs; /* NULL if the run has failed */
    double makespan;
} SbAssignment;

/* Sets the makespan from the placements. */
void sb_measure_assignment(SbWork *work, SbAssignment *assignment);

/* Section 2: drops the shares longer than the cutoff, scales up the rest, and applies Theorem 1. */
SbAssignment sb_round_shares(SbWork *work, const SbRelaxation *relaxation, double cutoff);

/* One piece a job, in the order of a result. NULL if the run has failed. */
SbPiece *sb_assignment_pieces(SbWork *work, const SbAssignment *assignment);

#endif
