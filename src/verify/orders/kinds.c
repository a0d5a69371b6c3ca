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

const SbProofKind SB_ORDERS_PROOFS[] = {{SB_ORDERS_EARLIEST, true, derive_earliest},
                                        {SB_ORDERS_INTERVALS, false, sb_derive_orders_intervals},
                                        {SB_ORDERS_PRICES, false, sb_derive_orders_prices},
                                        {SB_ORDERS_SHARES, false, sb_derive_orders_shares},
                                        {SB_ORDERS_POOLED, false, sb_derive_orders_pooled},
                                        {SB_ORDERS_POSITIONS, false, sb_derive_orders_positions},
                                        {SB_ORDERS_REWARDS, false, sb_derive_orders_rewards},
                                        {SB_ORDERS_EXACT, true, sb_derive_orders_exact},
                                        {.name = NULL}};
