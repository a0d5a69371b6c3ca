/* Runs an algorithm on a team of threads, inside a team of processes if the request has one.
 *
 * Each thread is a member with its own work. They read one instance and one copy of the shared
 * data, and have one memory limit. The caller's thread is the first member, and alone calls the
 * request's callbacks. It starts the others only when the run turns out to need them. */
#ifndef SB_RUN_THREADS_H
#define SB_RUN_THREADS_H

#include "run/work.h"

typedef struct SbThreads SbThreads;

/* What each member says before an exchange (run/team.c). An SbCode other than SB_OK refuses it. */
typedef uint32_t SbRollCall;

/* At least 1. All members of the request's team call it, and get the same answer. */
int sb_threads_to_use(const SbRequest *request);

/* Takes a presolved work, and returns when it has left its team and the threads have ended. The
 * result and the work's shared data may point into what is returned. NULL if the run has failed. */
SbThreads *sb_solve_with_threads(SbWork *work, int count, SbResult *result);

/* Whether the run was cut short, since the memory or the system did not allow so many threads. All
 * members of the team call it, and get the same answer. */
bool sb_threads_were_crowded(const SbThreads *threads, const SbTeam *team);

void sb_threads_free(SbThreads *threads);

#endif
