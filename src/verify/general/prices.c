#include "verify/mincost/prices.h"
#include "verify/general/kinds.h"
#include "verify/general/price_model.h"

/* The values are the arcs' cells, their width and their rates, and then mincost's triples. */
static double derive(SbWork *work, const double *values, size_t count, bool ignores_costs) {
    const SbCostModel *model = sb_price_model(work);
    if (model == NULL) {
        return 0;
    }
    double cells = count >= 2 ? values[0] : -1;
    if (cells < 0 || cells > SB_MOST_CELLS || fmod(cells, SB_FEWEST_CELLS) != 0 || values[1] < 1 ||
        values[1] != floor(values[1]) || values[1] > SB_EXACT_LIMIT / sb_max(cells, 1) ||
        cells * model->rules->arc_count > (double)count - 2) {
        return sb_fail(work, SB_FAULT, "its arcs' cells are out of range");
    }
    SbPrices prices = {.ignores_costs = ignores_costs,
                       .arcs = sb_arc_prices(work, model, (int32_t)cells, values[1])};
    size_t rates = (size_t)cells * (size_t)model->rules->arc_count;
    for (size_t k = 0; k < rates && !sb_failed(work); k++) {
        prices.arcs.rates[k] = values[2 + k];
        if (values[2 + k] < 0 || values[2 + k] > SB_LARGEST_RATE) {
            sb_fail(work, SB_FAULT, "the arcs' rate %zu is out of range", k);
        }
    }
    double bound =
        sb_derive_from_triples(work, model, values + 2 + rates, count - 2 - rates, 1, prices);
    SB_RELEASE(work, prices.arcs.rates, prices.arcs.sums);
    return bound;
}

double sb_shop_price_bound(SbWork *work, const double *values, size_t count, double coverage) {
    (void)coverage;
    return derive(work, values, count, false);
}

double sb_shop_overload_bound(SbWork *work, const double *values, size_t count, double coverage) {
    (void)coverage;
    return derive(work, values, count, true);
}
