/* The two neighbourhoods of a window. */
#ifndef SB_GENERAL_HEURISTICS_ANNEALING_H
#define SB_GENERAL_HEURISTICS_ANNEALING_H

#include "general/heuristics/cooling.h"
#include "general/heuristics/window.h"

/* Where no machine waits for another, and no order joins them. */
void sb_anneal_machines(SbListWindow *window, SbCooling *cooling);

/* For any window. */
void sb_anneal_list(SbListWindow *window, SbCooling *cooling);

#endif
