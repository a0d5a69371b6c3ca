/* A beam search for any schedule that keeps tight windows on one class of machines. */
#ifndef SB_MINCOST_HEURISTICS_BEAM_H
#define SB_MINCOST_HEURISTICS_BEAM_H

#include "mincost/heuristics/incumbent.h"

/* Offers the schedule, if it finds one. The instance must suit sb_roll_out. Returns its work. */
double sb_search_beam(SbWork *work, SbCostIncumbent *incumbent, int32_t width);

#endif
