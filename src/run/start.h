/* The schedule that a caller gives `best` to start from, with the bound that came with it. */
#ifndef SB_RUN_START_H
#define SB_RUN_START_H

#include "check/claims.h"

/* Its copies stand outside the memory limit, as those of the result do. */
typedef struct SbCheckedStart {
    bool is_set;
    SbResult result; /* in the user's units, with only the claims that were checked */
    SbValue value;
    double bound; /* presolved; 0 without a certificate */
    void *memory; /* of the pieces and the certificate */
} SbCheckedStart;

/* Checks and copies `offer`, which may point into `start`. On failure `start` stays as it was. */
SbCode sb_check_start(const SbInstance *given, const SbUnits *units, const SbRequest *request,
                      const SbResult *offer, SbCheckedStart *start, SbError *error);
void sb_start_free(SbCheckedStart *start);

/* Gives the work the start's pieces, in its own units. */
void sb_presolve_start(SbWork *work, const SbCheckedStart *start);

#endif
