/* A job's share of the LP solution: a convex combination of its placements. */
#ifndef SB_SINGLE_BEST_MIX_H
#define SB_SINGLE_BEST_MIX_H

#include "verify/single/prices.h"

/* The job starts at even marks and stops at odd ones. */
typedef struct SbMark {
    double time;
    int32_t cell;
} SbMark;

typedef struct SbPattern {
    double share;
    double cost; /* at the prices last seen */
    int32_t first_mark;
    int32_t marks;
} SbPattern;

typedef struct SbMix {
    SbPattern *pattern;
    SbMark *mark;
    int32_t patterns;
    int32_t marks;
    int32_t pattern_room;
    int32_t mark_room;
    double lead; /* a completion time that is worth a look, or NaN */
} SbMix;

/* Adds the cheapest placement in a window, with no share yet. False if the run has failed. */
bool sb_mix_add(SbWork *work, SbMix *mix, const SbPrices *prices, const SbGroupJob *job,
                const SbWindow *window, const SbPlacement *placement, bool is_preemptive);

/* Forgets the patterns that have no share. */
void sb_mix_tidy(SbMix *mix);

typedef struct SbCellChange {
    int32_t cell;
    double amount;
} SbCellChange;

/* Lists the time that `to` uses less the time that `from` uses, by cell, and returns the length of
 * the list. `from` may have no marks. */
int32_t sb_mix_difference(const SbMix *mix, const SbPattern *from, const SbPattern *to,
                          const double *edge, SbCellChange *change);

#endif
