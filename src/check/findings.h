/* Where the checker's violations go: all to the caller, and the first into the error as well. */
#ifndef SB_CHECK_FINDINGS_H
#define SB_CHECK_FINDINGS_H

#include <math.h>

#include "schedbound.h"

typedef struct SbFindings {
    const SbInstance *instance;
    const SbPiece *pieces;
    size_t piece_count;
    void (*report)(void *context, const SbViolation *violation); /* may be NULL */
    void *context;
    SbError *error;
    size_t count;
} SbFindings;

void sb_find(SbFindings *findings, SbViolation violation);
void sb_find_in_piece(SbFindings *findings, SbRule rule, size_t piece, double found, double limit);

static inline bool sb_is_interval(const SbPiece *piece) {
    return piece->end >= piece->start && isfinite(piece->start) && isfinite(piece->end);
}

#endif
