#ifndef IO_WRITE_SHOWN_RUN_H
#define IO_WRITE_SHOWN_RUN_H

#include <stdio.h>

#include "store/stored.h"

/* A run with all that it takes to show it. Its pieces name jobs and machines of its instance. */
typedef struct ShownRun {
    const char *name; /* the instance's */
    const SbInstance *instance;
    const Legend *legend;
    const SbRequest *request;
    const SbResult *result;
} ShownRun;

/* As for minimised_name. */
const char *minimised_in(const ShownRun *run);

/* "single (1 | r_j | sum w_j C_j)", or "mincost (tardiness)". */
typedef struct ProblemText {
    char text[96];
} ProblemText;

ProblemText problem_text(const ShownRun *run);

/* "beta=0.5 seed=1", or "". */
typedef struct ParameterText {
    char text[SB_MAX_PARAMETERS * 48];
} ParameterText;

ParameterText parameter_text(const SbRequest *request);

/* "optimal", or "within 0.3% of optimal". The figure is objective / bound - 1, rounded up, so it
 * holds whichever of the two a reader takes the share of. Where an offset flatters it, the figure
 * in flow time follows. */
typedef struct NearnessText {
    char text[160];
} NearnessText;

NearnessText nearness_text(const ShownRun *run);

/* How far apart the objective and the bound must read: 0 unless the status is `feasible`. */
double proved_distance(const SbResult *result);

#endif
