#include "verify/orders/intervals.h"
#include "verify/proofs.h"

const SbProofKind SB_ORDERS_PROOFS[] = {{SB_ORDERS_INTERVALS, false, sb_derive_orders_intervals},
                                        {.name = NULL}};
