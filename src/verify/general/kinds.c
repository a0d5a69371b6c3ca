#include "verify/general/kinds.h"

#include "verify/general/maximum/energy.h"
#include "verify/general/maximum/tours.h"
#include "verify/general/price_model.h"
#include "verify/general/sidney/poset.h"

double sb_earliest_ends_bound(SbWork *work, const double *values, size_t count, double coverage) {
    (void)values, (void)coverage;
    if (count != 0) {
        sb_fail(work, SB_FAULT, "it takes no values");
    }
    const SbShop *shop = sb_whole_shop(work);
    for (int32_t job = 0; shop != NULL && job < shop->job_count; job++) {
        if (shop->earliest_end[job] > shop->deadline[job]) {
            return INFINITY;
        }
    }
    return shop != NULL ? sb_summed_bound(work, shop, sb_shop_cost(shop, shop->earliest_end)) : 0;
}

const SbProofKind SB_GENERAL_PROOFS[] = {
    {SB_EARLIEST_ENDS_PROOF, SB_RECOMPUTED, sb_earliest_ends_bound, true, true},
    {SB_SHOP_PRICES_PROOF, SB_FROM_MULTIPLIERS, sb_shop_price_bound, true, true},
    {SB_SHOP_OVERLOAD_PROOF, SB_FROM_MULTIPLIERS, sb_shop_overload_bound, true, true},
    {SB_ENERGY_PROOF, SB_FROM_MULTIPLIERS, sb_energy_bound, true, true},
    {SB_TOURS_PROOF, SB_FROM_MULTIPLIERS, sb_tours_bound, true, true},
    {SB_SIDNEY_PROOF, SB_FROM_MULTIPLIERS, sb_sidney_bound, false, true},
    {.name = NULL}};
