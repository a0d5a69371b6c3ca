/* How long `best` searches. Without a time limit it counts its own steps, so results repeat; with
 * one it uses the time given. A unit of work is about a nanosecond on a current core. */
#ifndef SB_TOOLKIT_EFFORT_H
#define SB_TOOLKIT_EFFORT_H

#include "run/work.h"

#define SB_UNITS_A_SECOND 1e9
#define SB_UNITS_BETWEEN_LOOKS 2e5 /* at the clock, which takes 30 */

typedef struct SbEffort {
    double allowed; /* units; INFINITY under a time limit */
    double spent;
    double next_look; /* at the clock */
    double started;
    double deadline;
    bool is_over;
    /* A team goes by its first member's clock, as it stood at the last exchange (tasks.h). */
    bool is_agreed;
    double agreed_now; /* seconds from the start */
    double agreed_end;
} SbEffort;

/* The allowance of a whole run. `units` is what effort = 1 buys on this instance. A time limit
 * replaces the count, less `reserve` seconds for finishing and checking; effort = 0 buys nothing.
 */
SbEffort sb_effort(const SbWork *work, double effort, double units, double reserve);

/* A share of what is left, for one phase. Hand it back with sb_effort_join. */
SbEffort sb_effort_part(const SbEffort *whole, double share);
void sb_effort_join(SbWork *work, SbEffort *whole, const SbEffort *part);

/* The units that are left. Under a time limit this is an estimate from the clock. */
double sb_effort_left(const SbEffort *effort);

/* The share of the allowance that is used, from 0 to 1, for cooling schedules. */
double sb_effort_progress(const SbEffort *effort);

void sb_effort_look(SbWork *work, SbEffort *effort);

/* Counts work done. Returns whether the search may go on. */
static inline bool sb_spend(SbWork *work, SbEffort *effort, double units) {
    effort->spent += units;
    if (effort->spent >= effort->next_look) {
        sb_effort_look(work, effort);
    }
    return !effort->is_over;
}

#endif
