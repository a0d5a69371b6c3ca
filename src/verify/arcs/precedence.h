/* Precedence in the path relaxation: cuts with multipliers, and windows that narrow each other. */
#ifndef SB_VERIFY_ARCS_PRECEDENCE_H
#define SB_VERIFY_ARCS_PRECEDENCE_H

#include "verify/arcs/graph.h"

/* A job ends no later than its successor starts, and so also with both times clamped to a range.
 * That is the sum over the range of the time-indexed inequalities of Christofides, Alvarez-Valdes
 * and Tamarit (1987). A cut is four values. */
enum { SB_CUT_PRECEDENCE, SB_CUT_FROM, SB_CUT_TO, SB_CUT_MULTIPLIER, SB_CUT_VALUES };
enum { SB_MOST_CUTS = 256 };

/* Adds the cuts' terms to the nodes' costs. `cuts` is their count and then their values. False if
 * they are out of range. */
bool sb_price_cuts(const SbArcGraph *graph, const double *cuts, int64_t *cost);

/* Gives the cost SB_NO_PATH to the places that start before a predecessor can end, or end after a
 * successor must start. */
void sb_propagate(const SbArcGraph *graph, int64_t *cost);

#endif
