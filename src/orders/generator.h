/* Random orders on unrelated machines. */
#ifndef SB_ORDERS_GENERATOR_H
#define SB_ORDERS_GENERATOR_H

#include "schedbound.h"

/* The places of the family's parameters. */
enum {
    SB_ORDERS_JOBS,
    SB_ORDERS_MACHINES,
    SB_ORDERS_ORDERS,
    SB_ORDERS_SPREAD,
    SB_ORDERS_SHARING,
    SB_ORDERS_FORBIDDEN,
    SB_ORDERS_LONGEST,
    SB_ORDERS_HEAVIEST,
    SB_ORDERS_SEED
};

SbCode sb_generate_orders(SbBuilder *builder, const double *values, uint64_t index, SbError *error);

#endif
