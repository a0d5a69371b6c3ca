/* The shop as a cost model for `mincost`'s prices (verify/mincost/shop_rules.h), with its costs in
 * the work's units. After the shop's jobs come its orders, each a job of length zero that follows
 * its members. */
#ifndef SB_VERIFY_GENERAL_PRICE_MODEL_H
#define SB_VERIFY_GENERAL_PRICE_MODEL_H

#include "verify/general/whole_shop.h"
#include "verify/mincost/shop_rules.h"

#define SB_SHOP_PRICES_PROOF "general-prices"
#define SB_SHOP_OVERLOAD_PROOF "general-overload-prices"

/* Shared data. Fails the run unless the objective is a sum. */
const SbCostModel *sb_price_model(SbWork *work);

/* What that is for many jobs on identical machines of several classes: one class, with the least
 * setups and closed time of any, on which all jobs may pause. */
const SbCostModel *sb_pooled_price_model(SbWork *work);

double sb_class_open_time(const SbMachineClass *machines, double real_time);

#endif
