/* When a run starts again: a tiny instance is first tried on one thread, threads that lack memory
 * together give way to fewer, and a team that falls apart to its first member. */
#ifndef SB_RUN_RESTARTS_H
#define SB_RUN_RESTARTS_H

#include "run/attempt.h"

void sb_attempt_until_it_fits(SbSolver *solver);

#endif
