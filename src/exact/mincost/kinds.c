#include "exact/replays.h"

const SbProofKind SB_MINCOST_REPLAYS[] = {{.name = NULL}};
