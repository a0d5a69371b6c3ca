#include "verify/orders/exact.h"
#include "verify/orders/intervals.h"
#include "verify/orders/pooled.h"
#include "verify/orders/positions.h"
#include "verify/orders/prices.h"
#include "verify/orders/smith.h"
#include "verify/proofs.h"

static double derive_earliest(SbWork *work, const double *values, size_t count, double coverage) {
    (void)values;
    (void)count;
    (void)coverage;
    const SbOrderBook *book = sb_order_book(work);
    return book == NULL ? 0 : sb_orders_earliest_bound(book);
}

const SbProofKind SB_ORDERS_PROOFS[] = {
    {.name = SB_ORDERS_EARLIEST, .basis = SB_RECOMPUTED, .derive = derive_earliest},
    {.name = SB_ORDERS_INTERVALS,
     .basis = SB_FROM_MULTIPLIERS,
     .derive = sb_derive_orders_intervals},
    {.name = SB_ORDERS_PRICES, .basis = SB_FROM_MULTIPLIERS, .derive = sb_derive_orders_prices},
    {.name = SB_ORDERS_SHARES, .basis = SB_FROM_MULTIPLIERS, .derive = sb_derive_orders_shares},
    {.name = SB_ORDERS_POOLED, .basis = SB_FROM_MULTIPLIERS, .derive = sb_derive_orders_pooled},
    {.name = SB_ORDERS_POSITIONS,
     .basis = SB_FROM_MULTIPLIERS,
     .derive = sb_derive_orders_positions},
    {.name = SB_ORDERS_REWARDS, .basis = SB_FROM_MULTIPLIERS, .derive = sb_derive_orders_rewards},
    {.name = SB_ORDERS_EXACT, .basis = SB_REPLAYED, .derive = sb_derive_orders_exact},
    {.name = NULL}};

void sb_orders_figures(SbWork *work, double certified, SbFigures *figures) {
    (void)work;
    (void)certified;
    figures->relaxation = figures->guarantee = sb_underived(0, INFINITY);
}
