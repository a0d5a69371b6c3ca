#include "verify/mincost/prices.h"
#include "verify/proofs.h"

const SbProofKind SB_MINCOST_PROOFS[] = {{SB_CHEAPEST_PROOF, true, sb_derive_cheapest},
                                         {SB_PRICES_PROOF, false, sb_derive_prices},
                                         {SB_OVERLOAD_PROOF, false, sb_derive_overload},
                                         {.name = NULL}};
