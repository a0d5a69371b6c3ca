/* A GLPK environment of our own, in which errors, output and memory concern nobody else. */
#ifndef SB_LP_GUARD_H
#define SB_LP_GUARD_H

#include <glpk.h>

#include "run/work.h"

typedef struct SbGuard SbGuard;

/* It may be abandoned at any GLPK call, so it must own nothing. */
typedef void SbGuardedAction(glp_prob *problem, void *context);

/* With an empty problem. NULL if the run has failed. sb_guard_close takes NULL. */
SbGuard *sb_guard_open(SbWork *work);
void sb_guard_close(SbGuard *guard);

/* Runs the action with GLPK's output caught, its errors turned into a failure of the run, and the
 * memory limit in force. Returns the problem, which glp_get_ calls with valid indices may read
 * until the next action, or NULL if the run has failed. */
glp_prob *sb_guard_run(SbGuard *guard, SbGuardedAction *action, void *context);

#endif
