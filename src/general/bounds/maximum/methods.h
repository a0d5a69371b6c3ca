/* Each opens an SbRefuter. */
#ifndef SB_GENERAL_BOUNDS_MAXIMUM_METHODS_H
#define SB_GENERAL_BOUNDS_MAXIMUM_METHODS_H

#include "general/bounds/maximum/refuter.h"

typedef void *SbOpenRefuter(SbWork *work, const SbShop *shop);
SbOpenRefuter sb_open_intervals, sb_open_tours, sb_open_forward, sb_open_backward,
    sb_open_by_machine;

#endif
