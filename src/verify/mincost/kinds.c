#include "verify/mincost/paths.h"
#include "verify/mincost/prices.h"
#include "verify/mincost/subsets.h"
#include "verify/proofs.h"

const SbProofKind SB_MINCOST_PROOFS[] = {{SB_CHEAPEST_PROOF, true, sb_derive_cheapest},
                                         {SB_PRICES_PROOF, false, sb_derive_prices},
                                         {SB_SLOPED_PROOF, false, sb_derive_sloped},
                                         {SB_OVERLOAD_PROOF, false, sb_derive_overload},
                                         {SB_PATHS_PROOF, false, sb_derive_paths},
                                         {SB_SUBSETS_PROOF, true, sb_derive_subsets},
                                         {.name = NULL}};
