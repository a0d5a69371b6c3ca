/* Spreads a search over a team, in rounds of tasks.
 *
 * Every member runs the same code on its own copy of the search's state. In a round each task runs
 * on one member, and writes what it found into a message. All members then merge all messages in
 * the tasks' order, so their copies stay equal, and at a fixed effort equal to a lone solver's.
 *
 * - A task must leave the common state as it is. What it keeps for itself, it may keep under its
 *   number: task k always runs on the same member.
 * - Only a task may look at the clock or spend effort. Between rounds the effort's answers (whether
 *   it is over, what is left, its progress) are the same on all members.
 * - At a fixed effort, the tasks must not depend on the team's size.
 * - Members that fall out of step all the same, as when one alone lacks memory, end the search. */
#ifndef SB_TOOLKIT_TASKS_H
#define SB_TOOLKIT_TASKS_H

#include "toolkit/effort.h"

/* Written by one task, and read in the same order by the merge. */
typedef struct SbMessage {
    unsigned char *bytes;
    size_t size;
    size_t capacity;
    size_t read;
} SbMessage;

/* Room for `size` more bytes, aligned for doubles and good until the next call. NULL if the run has
 * failed. */
void *sb_message_room(SbWork *work, SbMessage *message, size_t size);
void sb_message_write(SbWork *work, SbMessage *message, const void *bytes, size_t size);
/* The next part as it was written, good until the merge returns. NULL at the message's end. */
const void *sb_message_read(SbMessage *message, size_t size);

typedef struct SbRound {
    int count;
    double units; /* the effort of each task, or less if the whole has less left */
    void (*run)(void *context, int task, SbEffort *effort, SbMessage *message);
    /* Not called for an empty message, nor for a task that ran out of memory. */
    void (*merge)(void *context, int task, SbMessage *message);
    void *context;
} SbRound;

/* Makes an effort common to the team: call it on a new one, before anything depends on it. */
void sb_effort_agree(SbWork *work, SbEffort *effort);

/* sb_effort_join for a part of a common effort. */
void sb_effort_rejoin(SbWork *work, SbEffort *whole, const SbEffort *part);

/* How many tasks the next round should have: a power of two from 2 on. It grows with the effort, so
 * that a long run can use a large team, and under a time limit is a multiple of the team's size. */
int sb_task_count(const SbWork *work, const SbEffort *effort);

/* Runs and merges the tasks, and charges them to the effort. Under a time limit the units are a
 * slice of time. Returns whether the search may go on; a task that ran out of memory ends it, but
 * does not fail the run. */
bool sb_run_round(SbWork *work, SbEffort *effort, const SbRound *round);

#endif
