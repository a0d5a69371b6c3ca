#ifndef IO_READ_SHOP_MISFITS_H
#define IO_READ_SHOP_MISFITS_H

#include "read/parse.h"

/* Names the first job that cannot pause and fits no open period: before its deadline, or before the
 * last of several closed periods. */
void warn_of_misfits(const Parse *parse, const SbInstance *instance);

#endif
