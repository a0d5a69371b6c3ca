/* The start of a search that a team shares (tasks.h). It goes by the clock, so one member finds it.
 */
#ifndef SB_TOOLKIT_OPENING_H
#define SB_TOOLKIT_OPENING_H

#include "toolkit/tasks.h"

/* Runs the round's one task on the first member, as a team of one, however little time is left, and
 * merges its message on all. The task may change the work's deadline; it is INFINITY afterwards.
 * Returns whether a message came. If none did, the run has failed or is to stop. */
bool sb_run_opening(SbWork *work, const SbRound *round);

/* The message's next part, in memory of its own. NULL if the run has failed. */
void *sb_message_copy(SbWork *work, SbMessage *message, size_t size);

#endif
