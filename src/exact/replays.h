/* The kinds of certificate that are verified by running the solver's own search again. A fault in
 * that search would pass its replay, so only the tests against brute force stand behind them. */
#ifndef SB_EXACT_REPLAYS_H
#define SB_EXACT_REPLAYS_H

#include "verify/proofs.h"

/* Each ends with a NULL name. */
extern const SbProofKind SB_SINGLE_REPLAYS[];
extern const SbProofKind SB_MAKESPAN_REPLAYS[];
extern const SbProofKind SB_ORDERS_REPLAYS[];
extern const SbProofKind SB_MINCOST_REPLAYS[];
extern const SbProofKind SB_GENERAL_REPLAYS[];

#endif
