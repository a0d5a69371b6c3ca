#include "general/bounds/maximum/methods.h"

const SbProver SB_MAXIMUM_PROVERS[] = {
    {"energy", sb_open_intervals, sb_refuter_prepare, sb_refuter_run, sb_refuter_merge},
    {"tours", sb_open_tours, sb_refuter_prepare, sb_refuter_run, sb_refuter_merge},
    {"forward", sb_open_forward, sb_refuter_prepare, sb_refuter_run, sb_refuter_merge},
    {"backward", sb_open_backward, sb_refuter_prepare, sb_refuter_run, sb_refuter_merge},
    {"by-machine", sb_open_by_machine, sb_refuter_prepare, sb_refuter_run, sb_refuter_merge},
    {.name = NULL}};
