#include "verify/orders/bounds.h"
#include "verify/proofs.h"

#define WITH_MODEL(name)                                                                           \
    static double name(SbWork *work, const double *values, size_t count, double coverage) {        \
        (void)coverage;                                                                            \
        const SbOrdersModel *model = sb_orders_model(work);                                        \
        return model == NULL ? 0 : sb_derive_orders_##name(work, model, values, count);            \
    }

WITH_MODEL(earliest)
WITH_MODEL(busy_time)
WITH_MODEL(intervals)
WITH_MODEL(prices)
WITH_MODEL(shares)
WITH_MODEL(pooled)
WITH_MODEL(positions)
WITH_MODEL(knapsacks)
WITH_MODEL(prefixes)
WITH_MODEL(parabolas)
WITH_MODEL(ends)

const SbProofKind SB_ORDERS_PROOFS[] = {
    {SB_ORDERS_EARLIEST, SB_RECOMPUTED, earliest, .takes_identical_machines = true},
    {SB_ORDERS_BUSY_TIME, SB_RECOMPUTED, busy_time, .takes_identical_machines = true},
    {SB_ORDERS_SHARES, .derive = shares, .takes_identical_machines = true},
    {SB_ORDERS_POSITIONS, .derive = positions, .takes_identical_machines = true},
    {SB_ORDERS_PREFIXES, .derive = prefixes, .takes_identical_machines = true},
    {SB_ORDERS_PARABOLAS, .derive = parabolas, .takes_identical_machines = true},
    {SB_ORDERS_ENDS, .derive = ends, .takes_identical_machines = true},
    {SB_ORDERS_INTERVALS, .derive = intervals},
    {SB_ORDERS_INTERVALS SB_BY_CLASS, .derive = intervals, .takes_identical_machines = true},
    {SB_ORDERS_PRICES, .derive = prices},
    {SB_ORDERS_PRICES SB_BY_CLASS, .derive = prices, .takes_identical_machines = true},
    {SB_ORDERS_POOLED, .derive = pooled},
    {SB_ORDERS_POOLED SB_BY_CLASS, .derive = pooled, .takes_identical_machines = true},
    {SB_ORDERS_KNAPSACKS, .derive = knapsacks},
    {SB_ORDERS_KNAPSACKS SB_BY_CLASS, .derive = knapsacks, .takes_identical_machines = true},
    {.name = NULL}};
