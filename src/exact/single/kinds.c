#include "exact/replays.h"

const SbProofKind SB_SINGLE_REPLAYS[] = {{.name = NULL}};
