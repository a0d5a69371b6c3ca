#include "verify/mincost/paths.h"
#include "verify/mincost/prices.h"
#include "verify/mincost/subsets.h"
#include "verify/proofs.h"

const SbProofKind SB_MINCOST_PROOFS[] = {
    {.name = SB_CHEAPEST_PROOF,
     .basis = SB_RECOMPUTED,
     .derive = sb_derive_cheapest,
     .proves_infeasibility = true},
    {.name = SB_PRICES_PROOF,
     .basis = SB_FROM_MULTIPLIERS,
     .derive = sb_derive_prices,
     .proves_infeasibility = true},
    {.name = SB_SLOPED_PROOF, .basis = SB_FROM_MULTIPLIERS, .derive = sb_derive_sloped},
    {.name = SB_OVERLOAD_PROOF,
     .basis = SB_FROM_MULTIPLIERS,
     .derive = sb_derive_overload,
     .proves_infeasibility = true},
    {.name = SB_PATHS_PROOF,
     .basis = SB_REPLAYED,
     .derive = sb_derive_paths,
     .proves_infeasibility = true},
    {.name = SB_SUBSETS_PROOF,
     .basis = SB_REPLAYED,
     .derive = sb_derive_subsets,
     .proves_infeasibility = true},
    {.name = NULL}};

void sb_mincost_figures(SbWork *work, double certified, SbFigures *figures) {
    (void)work;
    (void)certified;
    figures->relaxation = figures->guarantee = sb_underived(0, INFINITY);
}
