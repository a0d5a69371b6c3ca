/* Turns what an algorithm returned into the result that the user gets: in the user's units,
 * checked, scored and judged. */
#ifndef SB_RUN_CONCLUSION_H
#define SB_RUN_CONCLUSION_H

#include "run/work.h"

enum { SB_KIND_NAME_SIZE = 32 };

/* Copies in the user's units. They stand outside the memory limit, so that a search that has used
 * all of it still delivers. */
typedef struct SbConverted {
    SbPiece *pieces;
    double *values;
    char kind[SB_KIND_NAME_SIZE];
} SbConverted;

void sb_converted_free(SbConverted *converted);

/* The work still has the algorithm's instance. False if the run has failed. */
bool sb_conclude(SbWork *work, const SbInstance *given, const SbUnits *units,
                 SbConverted *converted, SbResult *result);

#endif
