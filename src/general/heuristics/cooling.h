/* The temperature in a cycle of annealing, which may span many tasks and windows. */
#ifndef SB_GENERAL_HEURISTICS_COOLING_H
#define SB_GENERAL_HEURISTICS_COOLING_H

#include <math.h>

#include "toolkit/annealing.h"
#include "toolkit/numbers.h"

typedef struct SbCooling {
    SbWork *work;
    SbEffort *effort; /* the task's */
    SbRandom random;
    double hottest;
    double from; /* how far the cycle has come at the task's start, from 0 to 1 */
    double to;
    double temperature;
    double next_look;  /* at the progress, by the effort spent */
    double moves;      /* left for this window */
    double last_moves; /* in which it goes to 0 as well */
} SbCooling;

/* The moves of a batch are of one kind, which lets the processor predict their branches. */
enum { SB_MOVES_A_BATCH = 16 };

/* A cycle cools by this factor, and goes to 0 in its last part. */
static const double SB_COOLING_RANGE = 3.5;
static const double SB_CYCLE_ENDS = 0.1;

/* Charges a batch of moves. Returns whether the window's annealing goes on. */
static inline bool sb_cool(SbCooling *cooling, double units) {
    SbEffort *effort = cooling->effort;
    if (effort->spent >= cooling->next_look) {
        double progress =
            cooling->from + (cooling->to - cooling->from) * sb_effort_progress(effort);
        double root = 1 + (sqrt(SB_COOLING_RANGE) - 1) * progress;
        cooling->temperature =
            cooling->hottest / (root * root) * sb_min((1 - progress) / SB_CYCLE_ENDS, 1);
        cooling->temperature *=
            cooling->moves < cooling->last_moves ? cooling->moves / cooling->last_moves : 1;
        cooling->next_look = effort->spent + SB_UNITS_BETWEEN_LOOKS / 16;
    }
    cooling->moves -= SB_MOVES_A_BATCH;
    return sb_spend(cooling->work, effort, units) && cooling->moves > 0;
}

/* From 1 to `most`, with each doubling about as likely as the next. */
static inline int32_t sb_distance(uint32_t bits, int32_t most) {
    uint32_t doublings = 32U - (uint32_t)__builtin_clz((uint32_t)most | 1U);
    uint32_t top = (uint32_t)most >> ((bits & 0xFFFFU) * doublings >> 16U);
    return 1 + (int32_t)((uint64_t)(bits >> 16U) * top >> 16U);
}

static inline int32_t sb_random_distance(SbRandom *random, int32_t most) {
    return sb_distance((uint32_t)sb_random_bits(random), most);
}

#endif
