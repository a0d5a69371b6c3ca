/* The methods that raise the bound of `general`. */
#ifndef SB_GENERAL_BOUNDS_PROVERS_H
#define SB_GENERAL_BOUNDS_PROVERS_H

#include "exact/general/prover.h"

extern const SbProver SB_ARC_PROVER;
extern const SbProver SB_PRICE_PROVER;

/* All of them, and then NULL. */
extern const SbProver *const SB_PROVERS[];

#endif
