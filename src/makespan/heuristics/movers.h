/* The part of an assignment that the search may change: the jobs that can move cheaply, and where
 * to. A pair's reduced cost is its time at the machine's price, less the job's least such cost. */
#ifndef SB_MAKESPAN_HEURISTICS_MOVERS_H
#define SB_MAKESPAN_HEURISTICS_MOVERS_H

#include "makespan/incumbent.h"

enum { SB_MOST_OPTIONS = 250 };

typedef struct SbDestination {
    double time;
    float reduced_cost;
    int32_t machine;
} SbDestination;

typedef struct SbMover {
    const SbDestination *options; /* by rising reduced cost */
    const SbDestination *end;
    const SbDestination *current;
    int32_t job;
    int32_t slot; /* among its machine's members */
} SbMover;

/* A mover on its machine, with what a scan of the machine needs. */
typedef struct SbMember {
    double time;
    float reduced_cost;
    float next_cost; /* the least among its other options; INFINITY while it is in a chain */
    int32_t mover;
} SbMember;

typedef struct SbMachine {
    double load;
    double penalty; /* for each unit of load above the target */
    SbMember *members;
    int32_t member_count;
    double price;
    double fixed_load; /* of the jobs that stay */
} SbMachine;

typedef struct SbMovers {
    SbMover *movers;
    int32_t count;
    SbMachine *machines;
    int32_t machine_count;
    SbDestination *options;
    SbMember *members;
    uint8_t *option_on; /* by machine, then mover: 1 + its option there, or 0. NULL if too large. */
    int32_t *ring_place; /* of each machine, if each mover's options are an arc of a ring */
} SbMovers;

/* From the incumbent's assignment. There are no movers if the effort ends or the run fails. */
SbMovers sb_movers_open(SbBest *best, SbEffort *effort);
void sb_movers_close(SbWork *work, SbMovers *movers);

void sb_move(SbMovers *movers, int32_t index, const SbDestination *option);

/* NULL if the mover may not go there. */
static inline const SbDestination *sb_option_on(const SbMovers *movers, int32_t index,
                                                int32_t machine) {
    const SbMover *mover = &movers->movers[index];
    if (movers->option_on != NULL) {
        uint8_t place = movers->option_on[(int64_t)machine * movers->count + index];
        return place == 0 ? NULL : mover->options + place - 1;
    }
    if (movers->ring_place != NULL) {
        int32_t place = movers->ring_place[machine] - movers->ring_place[mover->options->machine];
        place += place < 0 ? movers->machine_count : 0;
        return place < mover->end - mover->options ? mover->options + place : NULL;
    }
    for (const SbDestination *option = mover->options; option < mover->end; option++) {
        if (option->machine == machine) {
            return option;
        }
    }
    return NULL;
}

#endif
