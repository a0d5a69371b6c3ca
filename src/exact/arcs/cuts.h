/* Finds the precedence cuts (verify/arcs/precedence.h) that the fractional solution violates. */
#ifndef SB_EXACT_ARCS_CUTS_H
#define SB_EXACT_ARCS_CUTS_H

#include "exact/arcs/ascent.h"

/* Takes the cuts whose multiplier is 0 out of the stage. */
void sb_drop_idle_cuts(const SbArcProblem *problem, double *stage);

/* If any are violated, the worst replace the idle cuts of the best stage, and the ascent must
 * resume. */
bool sb_separate_cuts(SbArcAscent *ascent, const SbArcGraph *graph);

#endif
