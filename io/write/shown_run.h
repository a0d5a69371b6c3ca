#ifndef IO_WRITE_SHOWN_RUN_H
#define IO_WRITE_SHOWN_RUN_H

#include <stdio.h>

#include "store/stored.h"

/* A run with all that it takes to show it. Its pieces name jobs and machines of its instance. */
typedef struct ShownRun {
    const char *name; /* the instance's */
    const SbInstance *instance;
    const SbRequest *request;
    const SbResult *result;
} ShownRun;

/* A flag for each job that has a piece; the caller frees them. NULL if out of memory. */
bool *scheduled_jobs(const ShownRun *run);

/* "beta=0.5 seed=1", or "". */
typedef struct ParameterText {
    char text[SB_MAX_PARAMETERS * 48];
} ParameterText;

ParameterText parameter_text(const SbRequest *request);

/* "optimal", or "within 0.3% of optimal". The figure is objective / bound - 1, rounded up, so it
 * holds whichever of the two a reader takes the share of. */
typedef struct NearnessText {
    char text[48];
} NearnessText;

NearnessText nearness_text(const SbResult *result);

#endif
