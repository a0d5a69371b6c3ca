/* The branch that the fractional solution of the path relaxation suggests. */
#ifndef SB_EXACT_ARCS_BRANCHING_H
#define SB_EXACT_ARCS_BRANCHING_H

#include "exact/arcs/ascent.h"

/* Strong branching (Applegate, Bixby, Chvatal and Cook 1995) on the bundle's columns alone. False
 * if every job has only one place left. */
bool sb_choose_branch(SbArcAscent *ascent, const SbArcGraph *graph, SbBranch *branch);

#endif
