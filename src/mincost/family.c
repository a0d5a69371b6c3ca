#include "mincost/best.h"
#include "mincost/generator.h"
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
     .takes_ticks = true,
     .takes_identical_machines = true,
     .solve = sb_solve_mincost_best},
    {.name = NULL}};

#define COUNT(label, text, usual, least, most)                                                     \
    {                                                                                              \
        .name = (label), .help = (text), .fallback = (usual), .low = (least), .high = (most),      \
        .whole = true                                                                              \
    }

const SbGenerator SB_MINCOST_GENERATORS[] =
    {{.name = "mincost",
      .problem = SB_MINCOST,
      .summary = "due dates in the manner of the OR-Library, or random entries",
      .parameters =
          {[SB_MINCOST_JOBS] = COUNT("n", "jobs", 100, 1, SB_MAX_JOBS),
           [SB_MINCOST_MACHINES] = COUNT("m", "unrelated machines", 1, 1, SB_MAX_MACHINES),
           [SB_MINCOST_ENTRIES] =
               COUNT("entries", "entries a job; 0 gives due dates instead", 0, 0, SB_MAX_PAIRS),
           [SB_MINCOST_P_MAX] = COUNT("p_max", "processing times lie in 1 .. p_max", 100, 1, 1e15),
           [SB_MINCOST_W_MAX] = COUNT("w_max", "weights lie in 1 .. w_max", 10, 1, 1e15),
           [SB_MINCOST_TARDINESS] = {.name = "tardiness",
                                     .help =
                                         "due dates centre on 1 - tardiness times a machine's work",
                                     .fallback = 0.6,
                                     .high = 1},
           [SB_MINCOST_DUE_RANGE] = {.name = "due_range",
                                     .help = "the width of the due dates, as a share of that work",
                                     .fallback = 0.6,
                                     .high = 2},
           [SB_MINCOST_SPREAD] =
               {.name = "spread",
                .help = "release dates lie in 0 .. spread times that work, and delay the due dates",
                .high = 1e6},
           [SB_MINCOST_EARLINESS] = COUNT("earliness", "1 adds earliness weights", 0, 0, 1),
           [SB_MINCOST_SEED] = SB_SEED_PARAMETER},
      .fill = sb_generate_mincost},
     {.name = NULL}};
