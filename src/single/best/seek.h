/* The heuristics that look for a cheaper order, and how they share their time. */
#ifndef SB_SINGLE_BEST_SEEK_H
#define SB_SINGLE_BEST_SEEK_H

#include "single/best/sequence.h"

/* Improves the order for about this many units of the effort: by beam searches if there is no
 * preemption, and by annealing. Returns the new cost, which is never above the old one. */
double sb_seek(SbWork *work, const SbGroup *group, int32_t *order, double cost, SbEffort *effort,
               double units, SbRandom *random);

/* Under a time limit, an estimate. */
double sb_units_left(const SbEffort *effort);

/* Like sb_effort_part, for about this many units. */
SbEffort sb_units_part(const SbEffort *effort, double units);

#endif
