/* The builder's predecessors, families, setups and closed periods. */
#ifndef SB_MODEL_BUILDER_SHOP_H
#define SB_MODEL_BUILDER_SHOP_H

#include "model/draft.h"

/* For an instance that has its counts. The times join the builder's values. */
void sb_lay_out_shop(SbBuilder *builder, SbInstance *instance);

#endif
