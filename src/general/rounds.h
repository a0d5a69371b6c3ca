/* Shares the effort of `best` between the search and the provers that suit the shop. */
#ifndef SB_GENERAL_ROUNDS_H
#define SB_GENERAL_ROUNDS_H

#include "general/heuristics/search.h"

void sb_run_shop_rounds(SbIncumbent *incumbent, SbShopSearch *search, SbEffort *effort);

#endif
