/* Fills the parts of a result. */
#ifndef SB_RUN_RESULT_H
#define SB_RUN_RESULT_H

#include "check/checker.h"

/* Without a schedule, and with NaN for every figure. */
SbResult sb_blank_result(SbStatus status);

/* By machine, then by start. */
void sb_sort_pieces(SbPiece *pieces, size_t count);

/* For a result whose schedule the checker has valued in the request's units. */
void sb_set_flow_time(const SbInstance *instance, const SbRequest *request, const SbUnits *units,
                      const SbValue *value, SbResult *result);

#endif
