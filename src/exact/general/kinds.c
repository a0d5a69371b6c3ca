#include "exact/replays.h"

const SbProofKind SB_GENERAL_REPLAYS[] = {{.name = NULL}};
