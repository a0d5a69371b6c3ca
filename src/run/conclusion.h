/* Turns what an algorithm returned into the result that the user gets: in the user's units,
 * checked, scored and judged. */
#ifndef SB_RUN_CONCLUSION_H
#define SB_RUN_CONCLUSION_H

#include "run/result.h"
#include "run/start.h"

enum { SB_KIND_NAME_SIZE = 32 };

/* Copies in the user's units. They stand outside the memory limit, so that a search that has used
 * all of it still delivers. */
typedef struct SbConverted {
    SbPiece *pieces;
    double *values;
    char kind[SB_KIND_NAME_SIZE];
} SbConverted;

void sb_converted_free(SbConverted *converted);

/* The work still has the algorithm's instance. The start's schedule and bound replace worse ones; a
 * result with the status SB_TIMEOUT has neither. False if the run has failed. */
bool sb_conclude(SbWork *work, const SbInstance *given, const SbUnits *units,
                 const SbCheckedStart *start, SbConverted *converted, SbResult *result);

#endif
