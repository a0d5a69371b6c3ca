/* Lawler and Labetoulle's timetable: from how long each job runs on each machine, to when. */
#ifndef SB_ROUNDING_TIMETABLE_H
#define SB_ROUNDING_TIMETABLE_H

#include "run/work.h"

/* Ids are any numbers from 0: the cost follows the number of amounts, not the ids. */
typedef struct SbAmount {
    int32_t job;
    int32_t machine;
    double time;
} SbAmount;

/* Pieces from sb_allocate. Start with zeros. */
typedef struct SbPieceList {
    SbPiece *pieces;
    size_t count;
    size_t capacity;
} SbPieceList;

/* False if the run has failed. */
bool sb_append_piece(SbWork *work, SbPieceList *list, SbPiece piece);

/* Appends pieces that give each amount its time, with no machine or job in two at once. None
 * starts before `start`. Returns the time by which all have ended, or NaN if the run has failed.
 *
 * That is `start` plus the largest load of a machine or a job, to within rounding error, so begin
 * the next timetable no earlier than the value returned. Each amount's pieces add up to its time
 * within the checker's tolerance; it is the caller who drops an LP's noise and makes each job's
 * fractions sum to 1. Amounts of time 0 get no piece. A pair may be listed more than once. */
double sb_timetable(SbWork *work, const SbAmount *amounts, size_t count, double start,
                    SbPieceList *list);

#endif
