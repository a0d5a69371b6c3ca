/* How a team improves the start of `best`. */
#ifndef SB_MAKESPAN_ROUNDS_H
#define SB_MAKESPAN_ROUNDS_H

#include "makespan/incumbent.h"
#include "toolkit/opening.h"

/* Until schedule and bound meet, or the effort is spent. */
void sb_improve_in_rounds(SbBest *best, SbEffort *effort, bool has_solved_lp);

/* What a task's own copy has that the common one lacks. */
void sb_send_gains(const SbBest *own, const SbBest *common, SbMessage *message);
void sb_merge_gains(SbBest *best, SbMessage *message);

#endif
