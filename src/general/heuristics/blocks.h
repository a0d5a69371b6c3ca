/* Draws two blocks of jobs to exchange, where machines are independent. */
#ifndef SB_GENERAL_HEURISTICS_BLOCKS_H
#define SB_GENERAL_HEURISTICS_BLOCKS_H

#include "general/heuristics/cooling.h"
#include "general/heuristics/window.h"

/* A machine after one of its jobs. Place 0 is its start. */
typedef struct SbPlacedJob {
    SbWindowState state;
    SbTally tally; /* so far */
    double slope;  /* of the guide so far, against a delay of each job */
    int32_t job;
    int32_t busy_end; /* the last place that a delay here reaches at once */
    /* For a quick guess at setups, from the shop's table alone. The place after the last has 0s. */
    int32_t row;
    int32_t column;
    float own_setup;
    float setup; /* that it has now */
} SbPlacedJob;

typedef struct SbMachineSequence {
    SbPlacedJob *slots;
    int32_t count;
    SbTally tally;
} SbMachineSequence;

typedef struct SbBlock {
    int32_t machine;
    int32_t first;
    int32_t end;
} SbBlock;

static inline int32_t sb_setup_row(const SbShop *shop, int32_t before) {
    return shop->setups == NULL || before < 0
               ? 0
               : (shop->instance->family[before] + 1) * shop->instance->family_count;
}

/* Fills the last members, for a job that follows the one before it in memory. */
void sb_describe_setups(const SbListWindow *window, int32_t machine, SbPlacedJob *slot);

/* The second may be empty, and they may overlap. `kind` has the random bits of the batch, and
 * `place` each job's place. Returns the number of rivals that it looked at. */
int sb_draw_blocks(const SbListWindow *window, const SbMachineSequence *sequences,
                   const int32_t *place, uint64_t kind, SbRandom *random, SbBlock *blocks);

#endif
