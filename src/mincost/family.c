#include "mincost/best.h"

#include "mincost/named.h"
#include "run/families.h"

#define BUDGET_PARAMETER                                                                           \
    {                                                                                              \
        .name = "budget", .help = "cover as much weight as possible at no more than this cost",    \
        .fallback = NAN, .low = 0, .high = INFINITY, .replaces = "phi"                             \
    }

#define PHI_PARAMETER                                                                              \
    {                                                                                              \
        .name = "phi", .help = "the share of the weight to schedule", .fallback = 0.4, .low = 0,   \
        .high = 0.5, .excludes_high = true,                                                        \
        .range_note =                                                                              \
            "the two-phase algorithm is sure of only half the weight, so the guarantee is "        \
            "unbounded at 1/2; --algorithm best takes any phi up to 1"                             \
    }

#define EPSILON_PARAMETER                                                                          \
    {                                                                                              \
        .name = "epsilon", .help = "the bisection's relative tolerance",                           \
        .fallback = SB_MINCOST_DEFAULT_EPSILON, .low = 0, .high = 1, .excludes_low = true          \
    }

const SbAlgorithm SB_MINCOST_ALGORITHMS[] = {
    {.name = "bisect",
     .problem = SB_MINCOST,
     .summary = "bisects on the cost with the two-phase algorithm (Berman, Karpinski)",
     .guarantee = "(1 - phi)/(1 - 2 phi) (1 + epsilon)",
     .parameters = {PHI_PARAMETER, BUDGET_PARAMETER, EPSILON_PARAMETER},
     .uses_team = true,
     .takes_ticks = true,
     .solve = sb_solve_bisect},
    {.name = "trim",
     .problem = SB_MINCOST,
     .summary = "then removes the dearest entries (Berman, Karpinski, Theorem 1)",
     .guarantee = "(phi + delta)(1 - phi)/(1 - 2 phi) (1 + epsilon), delta the heaviest share",
     .parameters = {PHI_PARAMETER, BUDGET_PARAMETER, EPSILON_PARAMETER},
     .uses_team = true,
     .takes_ticks = true,
     .solve = sb_solve_trim},
    {.name = "enumerate",
     .problem = SB_MINCOST,
     .summary = "trims around each entry of the heaviest job (Berman, Karpinski, Theorem 2)",
     .guarantee = "max(1, phi (1 - phi)/(1 - 2 phi)) (1 + epsilon)",
     .parameters = {PHI_PARAMETER, BUDGET_PARAMETER, EPSILON_PARAMETER},
     .uses_team = true,
     .takes_ticks = true,
     .solve = sb_solve_enumerate},
    {.name = "best",
     .problem = SB_MINCOST,
     .summary = "improves the paper's schedules by search, with Lagrangian and exact bounds",
     .guarantee = "the better of trim's and enumerate's where phi < 1/2",
     .parameters = {{.name = "phi",
                     .help = "the share of the weight to schedule; 1 is every job",
                     .fallback = 1,
                     .low = 0,
                     .high = 1},
                    BUDGET_PARAMETER,
                    SB_EFFORT_PARAMETER,
                    SB_SEED_PARAMETER},
     .uses_team = true,
     .takes_ticks = true,
     .takes_identical_machines = true,
     .solve = sb_solve_mincost_best},
    {.name = NULL}};
