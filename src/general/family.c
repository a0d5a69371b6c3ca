#include "general/best.h"
#include "general/papers/sidney.h"
#include "run/families.h"

const SbAlgorithm SB_GENERAL_ALGORITHMS[] = {
    {.name = "sidney",
     .problem = SB_GENERAL,
     .summary =
         "Sidney's decomposition, for completion time with precedence or orders on one machine",
     .guarantee = "2",
     .takes_ticks = true,
     .takes_identical_machines = true,
     .solve = sb_solve_sidney},
    {.name = "best",
     .problem = SB_GENERAL,
     .summary = "dispatches and anneals, with Lagrangian bounds and branch and bound",
     .guarantee = "none in advance",
     .parameters = {SB_EFFORT_PARAMETER, SB_SEED_PARAMETER},
     .uses_team = true,
     .takes_ticks = true,
     .takes_identical_machines = true,
     .solve = sb_solve_general_best},
    {.name = NULL}};
