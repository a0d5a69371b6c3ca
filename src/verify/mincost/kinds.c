#include "verify/mincost/prices.h"
#include "verify/proofs.h"

const SbProofKind SB_MINCOST_PROOFS[] = {
    {SB_CHEAPEST_PROOF, SB_RECOMPUTED, sb_derive_cheapest, .proves_infeasibility = true,
     .takes_identical_machines = true},
    {SB_PRICES_PROOF, SB_FROM_MULTIPLIERS, sb_derive_prices, .proves_infeasibility = true,
     .takes_identical_machines = true},
    {SB_SLOPED_PROOF, SB_FROM_MULTIPLIERS, sb_derive_sloped, .takes_identical_machines = true},
    {SB_OVERLOAD_PROOF, SB_FROM_MULTIPLIERS, sb_derive_overload, .proves_infeasibility = true,
     .takes_identical_machines = true},
    {.name = NULL}};
