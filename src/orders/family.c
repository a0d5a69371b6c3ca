#include "orders/algorithms.h"
#include "orders/generator.h"
#include "run/families.h"
#include "verify/orders/intervals.h"

#define BETA_PARAMETER(default_value)                                                              \
    {                                                                                              \
        .name = "beta", .help = "parts later than beta times the order's LP value are dropped",    \
        .fallback = (default_value), .low = 1, .high = 1e6, .excludes_low = true                   \
    }

#define WHOLE_PARAMETER(its_name, its_help, default_value, least, most)                            \
    {                                                                                              \
        .name = (its_name), .help = (its_help), .fallback = (default_value), .low = (least),       \
        .high = (most), .whole = true                                                              \
    }

const SbAlgorithm SB_ORDERS_ALGORITHMS[] = {
    {.name = "greedy-lp",
     .problem = SB_ORDERS,
     .summary = "rounds the interval-indexed LP [HSSW] (Correa, Skutella and Verschae)",
     .guarantee = "beta alpha (beta/(beta-1) + alpha/(alpha-1)), plus beta alpha with release "
                  "dates and alpha > 2",
     .parameters = {{.name = "alpha",
                     .help = "each interval ends alpha times later than the one before",
                     .fallback = SB_DEFAULT_ALPHA,
                     .low = 1,
                     .high = 1e6,
                     .excludes_low = true},
                    BETA_PARAMETER(SB_DEFAULT_BETA)},
     .solve = sb_solve_greedy_lp},
    {.name = "best",
     .problem = SB_ORDERS,
     .summary = "search from greedy-lp and list schedules, with Lagrangian bounds",
     .guarantee = "13.5, where there is time for [HSSW]",
     .parameters = {SB_EFFORT_PARAMETER, SB_SEED_PARAMETER},
     .takes_ticks = true,
     .takes_identical_machines = true,
     .uses_team = true,
     .solve = sb_solve_best_orders},
    {.name = "greedy-lp",
     .problem = SB_ORDERS_PMTN,
     .summary = "rounds the interval-indexed LP [DW] (Correa, Skutella and Verschae)",
     .guarantee = "max(beta/(beta-1), 1+epsilon) beta (1+epsilon)",
     .parameters = {{.name = "epsilon",
                     .help = "each interval ends 1 + epsilon times later than the one before",
                     .fallback = SB_DEFAULT_EPSILON,
                     .low = 0,
                     .high = 1e6,
                     .excludes_low = true},
                    BETA_PARAMETER(SB_DEFAULT_PREEMPTIVE_BETA)},
     .solve = sb_solve_greedy_preemptive_lp},
    {.name = "best",
     .problem = SB_ORDERS_PMTN,
     .summary = "search from greedy-lp and list schedules, with Lagrangian bounds",
     .guarantee = "5, where there is time for [DW]",
     .parameters = {SB_EFFORT_PARAMETER, SB_SEED_PARAMETER},
     .takes_ticks = true,
     .takes_identical_machines = true,
     .uses_team = true,
     .solve = sb_solve_best_orders},
    {.name = NULL}};

const SbGenerator SB_ORDERS_GENERATORS[] =
    {{.name = "orders",
      .problem = SB_ORDERS,
      .summary = "orders on unrelated machines, with uniform whole times, releases and weights",
      .parameters =
          {[SB_ORDERS_JOBS] = WHOLE_PARAMETER("n", "jobs", 200, 1, SB_MAX_JOBS),
           [SB_ORDERS_MACHINES] = WHOLE_PARAMETER("m", "machines", 10, 1, SB_MAX_MACHINES),
           [SB_ORDERS_ORDERS] = WHOLE_PARAMETER(
               "orders", "orders, at most n; with 0 each job is its own", 40, 0, SB_MAX_JOBS),
           [SB_ORDERS_SPREAD] = {.name = "spread",
                                 .help = "the latest release date, as a multiple of a machine's "
                                         "expected load",
                                 .fallback = 0.5,
                                 .high = 1e3},
           [SB_ORDERS_SHARING] = {.name = "sharing",
                                  .help = "the chance that a job is in a second order",
                                  .fallback = 0.1,
                                  .high = 1},
           [SB_ORDERS_FORBIDDEN] = {.name = "forbidden",
                                    .help = "the chance that a job cannot use a machine; it always "
                                            "keeps one",
                                    .fallback = 0,
                                    .high = 1},
           [SB_ORDERS_LONGEST] = WHOLE_PARAMETER("p_max", "the longest time", 100, 1, 1e12),
           [SB_ORDERS_HEAVIEST] = WHOLE_PARAMETER("w_max", "the largest weight", 10, 1, 1e12),
           [SB_ORDERS_SEED] = SB_SEED_PARAMETER},
      .fill = sb_generate_orders},
     {.name = NULL}};
