#include "exact/replays.h"

const SbProofKind SB_ORDERS_REPLAYS[] = {{.name = NULL}};
