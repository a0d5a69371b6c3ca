/* A job's share of the LP solution: a convex combination of its placements. */
#ifndef SB_SINGLE_BOUNDS_COLUMNS_H
#define SB_SINGLE_BOUNDS_COLUMNS_H

#include "verify/single/prices.h"

/* The job starts at even marks and stops at odd ones. */
typedef struct SbMark {
    double time;
    int32_t cell;
} SbMark;

typedef struct SbColumn {
    double share;
    double cost; /* at the prices last seen */
    int32_t first_mark;
    int32_t marks;
} SbColumn;

typedef struct SbCombination {
    SbColumn *column;
    SbMark *mark;
    int32_t columns;
    int32_t marks;
    int32_t column_room;
    int32_t mark_room;
    double hint; /* a completion time that is worth a look, or NaN */
} SbCombination;

/* Adds the cheapest placement in a window, with no share yet. False if the run has failed. */
bool sb_columns_add(SbWork *work, SbCombination *convex, const SbPrices *prices,
                    const SbGroupJob *job, const SbWindow *window, const SbPlacement *placement,
                    bool is_preemptive);

/* Forgets the columns that have no share. */
void sb_columns_tidy(SbCombination *convex);

typedef struct SbCellChange {
    int32_t cell;
    double amount;
} SbCellChange;

/* Lists the time that `to` uses less the time that `from` uses, by cell, and returns the length of
 * the list. `from` may have no marks. */
int32_t sb_columns_difference(const SbCombination *convex, const SbColumn *from, const SbColumn *to,
                              const double *edge, SbCellChange *change);

#endif
